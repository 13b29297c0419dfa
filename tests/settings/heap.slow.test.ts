import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { file } from './fixtures/app.js';

const shapes: Record<string, (count: number) => string> = require('./fixtures/shapes.cjs');

/** What becomes of each file, in one process with that heap. An abort fails the call. */
function outcomes(megabytes: number, action: 'read' | 'save', counts: [string, number][]) {
  const files = counts.map(([name, count]) => file(name, shapes[name](count)));
  const program = join(__dirname, 'fixtures/within-heap.cjs');
  const args = [`--max-old-space-size=${megabytes}`, program, action, ...files];
  return execFileSync(process.execPath, args, { encoding: 'utf8' }).trim().split('\n');
}

test('a YAML list of 300,000 items is refused under a heap of 256 MB', () => {
  expect(outcomes(256, 'read', [['list.yaml', 300_000]])).toEqual(['TOO_LARGE']);
});

test('the limit grows with the heap', () => {
  expect(outcomes(56, 'read', [['list.yaml', 20_000]])).toEqual(['TOO_LARGE']);
  expect(outcomes(72, 'read', [['list.yaml', 20_000]])).toEqual(['done']);
});

test('whatever its shape, a file that a small heap cannot hold is refused', () => {
  const sized = Object.entries(shapes)
    .filter(([name]) => name !== 'commas.env')
    .map(([name, make]): [string, number] => [name, Math.ceil(7e5 / (make(1000).length / 1000))]);
  expect(outcomes(40, 'read', sized)).toEqual(sized.map(() => 'TOO_LARGE'));
});

test('keys that are numbers take no more room than others', () => {
  expect(outcomes(64, 'save', [['numbered.json', 4000]])).toEqual(['done']);
});
