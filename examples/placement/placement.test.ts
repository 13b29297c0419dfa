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

const app = createContainer({ modules: [placement], values: { dir, nodes: ['only'] } });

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
