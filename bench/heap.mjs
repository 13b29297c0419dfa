// The heap after 1,000,000 scopes, beside the heap after 100,000. Needs --expose-gc.
import { CLASSES, writeClasses } from './classes.mjs';
import works from './libraries/unthread.mjs';
import { verdict } from './report.mjs';

writeClasses();
const classes = await import(CLASSES);

function heap() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

console.log('Heap growth from 100,000 to 1,000,000 scopes');
for (const [label, work] of [
  ['dropped', 'request'],
  ['disposed', 'disposal'],
]) {
  const request = works[work](classes);
  const heapAfter = async (count) => {
    for (let id = 0; id < count; id++) await request({ id });
    return heap();
  };
  const before = await heapAfter(100_000);
  const after = await heapAfter(900_000);
  // The container is used once more, so that it was alive for both readings.
  await request({});
  verdict(label, (after - before) / 1e6, { atMost: 2, unit: ' MB' });
}
