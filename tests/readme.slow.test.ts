// The README's mistake, made in its example, and what the command then prints.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(__dirname, '..');
const read = (path) => readFileSync(join(root, path), 'utf8');
const source = read('examples/readme/app.mts');
const [, command, shown] = /^```console\n\$ npx unthread (.+)\n([^]*?)^```$/m.exec(
  read('README.md'),
);

/** Runs the README's command on `text`, in a project of its own. */
function check(text) {
  const cwd = join(root, 'build', 'readme');
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, 'tsconfig.json'), '{}');
  writeFileSync(join(cwd, 'app.mts'), text);
  const args = [join(root, 'dist/cli.js'), ...command.split(' ')];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}

test('the example has no fault', () => {
  expect(check(source)).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^No faults/),
    stderr: '',
  });
});

test('without the provider of NODES, the command prints what the README shows', () => {
  const mistaken = source.replace(/^ *provide\(NODES.*\n/m, '');
  expect(check(mistaken)).toEqual({ status: 1, stdout: shown, stderr: '' });
});
