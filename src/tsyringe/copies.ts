// Finds the other copies of tsyringe that the process has loaded, as when a library needs another
// version. Their decorators register in containers of their own, so that a class with their
// @singleton() would otherwise be transient. A bundle has no list of its files, and so shows none.
import { afterThisCall } from '../shared/timers.js';
import { GLOBAL_CONTAINER_FILE, setLoadedCopies } from './internals.js';

const seen = new WeakSet<object>();

/** Nothing can have been loaded since the last search. */
let isUpToDate = false;

export function findCopies(): void {
  const loaded =
    (typeof module === 'object' && typeof require === 'function' && require.cache) || {};
  const files = Object.keys(loaded).filter((file) => GLOBAL_CONTAINER_FILE.test(file));
  setLoadedCopies(files.map((file): unknown => loaded[file]?.exports));
  isUpToDate = true;
  afterThisCall(mayHaveLoadedMore);
}

/** For a class that has none of our decorators. A search is too slow to make for every one. */
export function findCopiesFor(target: object): void {
  if (seen.has(target)) return;
  seen.add(target);
  if (!isUpToDate) findCopies();
}

/** The app's code has run since the last search. */
export function mayHaveLoadedMore(): void {
  isUpToDate = false;
}
