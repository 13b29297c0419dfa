import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bin, example, output, refusal, root, run } from './command.js';

const read = (path) => readFileSync(join(root, path), 'utf8');

test("the package's bin runs by itself and prints the package's version", async () => {
  const manifest = JSON.parse(read('package.json'));
  expect(join(root, manifest.bin.unthread)).toBe(bin);
  expect(await run(bin, ['--version'])).toEqual({
    code: 0,
    stdout: `${manifest.version}\n`,
    stderr: '',
  });
});

test.each(['--help', '-h', 'graph --help'])('%s prints the usage in the manual', async (line) => {
  const help = await output(...line.split(' '));
  expect(help).toContain('unthread why <token> <file>');
  expect(read('docs/cli.md')).toContain(help);
});

test.each([
  ['', 'No command was given. Choose one of: check, why, graph.'],
  ['chekc app.js', 'There is no command chekc. Did you mean check?'],
  ['constructor app.js', 'There is no command constructor. Choose one of'],
  ['check', 'Expected: unthread check <file>'],
  ['check a.js b.js', 'Expected: unthread check <file>'],
  ['why app.js', 'Expected: unthread why <token> <file>'],
  ['check app.js --jsno', 'There is no option --jsno. Did you mean --json?'],
  ['graph app.js --json', '--json is an option of check, not of graph.'],
  ['graph app.js --format', "'--format <value>' argument missing"],
  ['graph app.js --format svg', 'There is no format svg. Choose one of: mermaid, dot, json, html.'],
  ['graph app.js --out graph.png', 'Cannot tell the format from the name graph.png.'],
  ['why A app.js --limit 0', '--limit takes a number from 1 up, not 0.'],
  ['why A app.js --limit many', '--limit takes a number from 1 up, not many.'],
])('"unthread %s" is refused with the reason', async (line, reason) => {
  const message = await refusal(...line.split(' ').filter(Boolean));
  expect(message).toContain(reason);
  expect(message).toContain('unthread --help');
});

test('why with its operands swapped says so', async () => {
  expect(await refusal('why', example, 'Ring')).toContain('The token comes first');
});

test('the core does not carry the layout library, and the page carries its licence', () => {
  for (const file of ['index.js', 'core.js', 'cli.js']) {
    expect(read(`dist/${file}`)).not.toMatch(/dagre|rankdir: /);
  }
  expect(read('dist/cli/page.js')).toContain(read('node_modules/@dagrejs/dagre/LICENSE'));
});
