// Tests of the placement app, through child containers and as a program.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContainer } from 'unthread';
import { FileSystem } from './files.js';
import { NODES, placement, Planner } from './placement.js';

const dir = mkdtempSync(join(tmpdir(), 'placement-'));
mkdirSync(join(dir, 'sub'));
writeFileSync(join(dir, 'a.txt'), 'abc');
writeFileSync(join(dir, 'sub', 'b.txt'), 'defgh');
afterAll(() => rmSync(dir, { recursive: true }));

const app = createContainer({
  modules: [placement],
  values: { dir, nodes: ['only'] },
  strict: true,
});

const hundredFiles = {
  list: () => Array.from({ length: 100 }, (_, i) => ({ name: `file-${i}`, bytes: 10 })),
};
const totalsOn = (nodes: string[]) =>
  app
    .createChildContainer()
    .bind(NODES, nodes)
    .bind(FileSystem, hundredFiles)
    .resolve(Planner)
    .totals();

test('a child container swaps the node list and the file system', () => {
  const totals = totalsOn(['x', 'y']);
  expect([...totals.keys()]).toEqual(['x', 'y']);
  expect(totals.get('x')!.bytes + totals.get('y')!.bytes).toBe(1000);
  expect(totals.get('x')!.files).toBeGreaterThan(30);
  expect(totals.get('y')!.files).toBeGreaterThan(30);
});

test('a new node takes files from the others and gives them none', () => {
  const [before, after] = [totalsOn(['x', 'y']), totalsOn(['x', 'y', 'z'])];
  for (const node of ['x', 'y']) {
    expect(after.get(node)!.files).toBeLessThan(before.get(node)!.files);
  }
});

test('the app still walks the real folder with its own nodes', () => {
  expect([...app.resolve(Planner).totals()]).toEqual([['only', { files: 2, bytes: 8 }]]);
});

describe('as the program behind npm start', () => {
  const root = join(__dirname, '..', '..');
  const run = (args: string[], env = {}) =>
    spawnSync(process.execPath, ['build/examples/placement/main.js', ...args], {
      cwd: root,
      env,
      encoding: 'utf8',
    });

  test('it takes flags and variables', () => {
    const { status, stdout, stderr } = run(['--dir', dir, '--verbose'], {
      PLACEMENT_NODES: 'only',
    });
    expect(status).toBe(0);
    expect(stdout).toMatch(/^node +files +bytes\nonly +2 +8\n$/);
    expect(stderr).toContain('[Planner] sub/b.txt -> only');
  });

  test('it places src on a, b and c by default, quietly', () => {
    const { stdout } = run(['--dir', 'src', '--nodes', 'a,b,c', '--verbose']);
    expect(stdout).toMatch(/\na .*\nb .*\nc .*\n$/);
    expect(run([])).toMatchObject({ status: 0, stdout, stderr: '' });
  });

  test('it explains itself, and a mistyped flag', () => {
    expect(run(['--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('[default: a,b,c] [env: PLACEMENT_NODES]'),
    });
    expect(run(['--node', 'a'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean --nodes?'),
    });
  });
});
