import { turn } from './providers.js';

/** The same cases on every run, unless SEED or RUNS asks for others. */
export const runs = (count) => ({
  seed: Number(process.env.SEED ?? 20261220),
  numRuns: Number(process.env.RUNS ?? count),
});

/** Lets a fast-check scheduler release all that it holds, and says whether `promise` then settled. */
export async function settles(scheduler, promise) {
  let settled = false;
  const note = () => (settled = true);
  promise.then(note, note);
  for (await turn(); scheduler.count(); await turn()) await scheduler.waitNext(1);
  return settled;
}
