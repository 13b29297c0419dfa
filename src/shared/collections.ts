// Helpers for the maps and lists that indexes are made of.

/** A shared empty list. Never add to it. */
export const NONE = [] as never[];

/** The entry for `key`, which `create` makes the first time. */
export function remember<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/** Adds `value` to the list under `key`. */
export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/** The keys of all the maps, in their order. */
export function keysOf(maps: readonly { keys(): Iterable<unknown> }[]): unknown[] {
  return maps.flatMap((map) => [...map.keys()]);
}

/** Numbers the keys in the order in which they are first asked for. */
export function numberIn(numbers: Map<unknown, number>, key: unknown): number {
  return remember(numbers, key, () => numbers.size);
}
