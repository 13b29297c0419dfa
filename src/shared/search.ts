// A breadth-first search through anything that is linked: nodes, modules or futures.

/** What can be reached from `starts`, nearest first, each with the one that led to it. */
export function reach<T>(
  starts: Iterable<T>,
  next: (at: T) => Iterable<T>,
  from = new Map<T, T | undefined>(),
): Map<T, T | undefined> {
  const queue = [...starts].filter((start) => !from.has(start));
  for (const start of queue) from.set(start, undefined);
  for (const at of queue) {
    for (const found of next(at)) {
      if (from.has(found)) continue;
      from.set(found, at);
      queue.push(found);
    }
  }
  return from;
}

/** The same as a list, where the ways do not matter. */
export function reachable<T>(starts: Iterable<T>, next: (at: T) => Iterable<T>): T[] {
  return [...reach(starts, next).keys()];
}

/** The steps from the start of a {@link reach} to `end`. */
export function trail<T>(from: Map<T, T | undefined>, end: T): T[] {
  const steps: T[] = [];
  for (let at: T | undefined = end; at; at = from.get(at)) steps.push(at);
  return steps.reverse();
}
