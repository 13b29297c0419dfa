// Works out which items of a new list are which items of the old one, so that each keeps its text.
import { fingerprint, isObject } from '../values/data.js';

/** For each new item, the index of the old item that it is or was made from, or `undefined`. */
export function matchItems(
  old: readonly unknown[],
  items: readonly unknown[],
): (number | undefined)[] {
  const matching = new Matching(old.length, items.length);
  matchEqual(matching, old.map(fingerprint), items.map(fingerprint));
  matchAlike(matching, old, items);
  matchInPlace(matching);
  return matching.origins;
}

class Matching {
  readonly origins: (number | undefined)[];
  readonly #taken: Uint8Array;

  constructor(oldCount: number, newCount: number) {
    this.origins = new Array<undefined>(newCount).fill(undefined);
    this.#taken = new Uint8Array(oldCount);
  }

  isFree(oldIndex: number): boolean {
    return this.#taken[oldIndex] === 0;
  }

  isOpen(index: number): boolean {
    return index < this.origins.length && this.origins[index] === undefined;
  }

  pair(index: number, oldIndex: number): void {
    this.origins[index] = oldIndex;
    this.#taken[oldIndex] = 1;
  }
}

/** Equal items. Among several that are equal, those that did not move come first. */
function matchEqual(matching: Matching, old: readonly string[], items: readonly string[]): void {
  const shift = old.length - items.length;
  for (const [index, item] of items.entries()) {
    if (item === old[index]) matching.pair(index, index);
    else if (shift) break;
  }
  for (let index = items.length - 1; index >= 0 && matching.isOpen(index); index--) {
    if (items[index] !== old[index + shift] || !matching.isFree(index + shift)) break;
    matching.pair(index, index + shift);
  }
  // A chain through the free old items that are equal, from the first to the last.
  const first = new Map<string, number | undefined>();
  const next = new Array<number | undefined>(old.length);
  for (let index = old.length - 1; index >= 0; index--) {
    if (!matching.isFree(index)) continue;
    next[index] = first.get(old[index]!);
    first.set(old[index]!, index);
  }
  for (const [index, item] of items.entries()) {
    const origin = matching.isOpen(index) ? first.get(item) : undefined;
    if (origin === undefined) continue;
    matching.pair(index, origin);
    first.set(item, next[origin]);
  }
}

/** Changed objects and lists, by the parts that only one old item has, such as a name or an id. */
function matchAlike(matching: Matching, old: readonly unknown[], items: readonly unknown[]): void {
  const open = [...items.keys()].filter((index) => matching.isOpen(index));
  if (!open.length) return;
  const owners = new Map<string, number>();
  for (const [index, item] of old.entries()) {
    for (const trait of traitsOf(item)) {
      owners.set(trait, (owners.get(trait) ?? index) === index ? index : -1);
    }
  }
  const candidates = open.flatMap((index) => {
    const shared = new Map<number, number>();
    for (const trait of traitsOf(items[index])) {
      const owner = owners.get(trait) ?? -1;
      if (matching.isFree(owner)) shared.set(owner, (shared.get(owner) ?? 0) + 1);
    }
    return [...shared].map(([origin, count]) => ({ index, origin, count }));
  });
  const moved = ({ index, origin }: (typeof candidates)[number]) => Math.abs(index - origin);
  candidates.sort((a, b) => b.count - a.count || moved(a) - moved(b));
  for (const { index, origin } of candidates) {
    if (matching.isOpen(index) && matching.isFree(origin)) matching.pair(index, origin);
  }
}

/** Each scalar within an object or a list, with the start of its key. */
function traitsOf(item: unknown): string[] {
  const within = (value: unknown, key: string): string[] => {
    if (Array.isArray(value)) return value.flatMap((each) => within(each, key));
    if (!isObject(value)) return [key + fingerprint(value)];
    return Object.entries(value).flatMap(([name, each]) => within(each, name.slice(0, 40)));
  };
  return typeof item === 'object' ? within(item, '') : [];
}

/** A run of new items that stands where a run of as many old items stood. */
function matchInPlace(matching: Matching): void {
  const { origins } = matching;
  for (let index = 0; index < origins.length; index++) {
    if (!matching.isOpen(index)) continue;
    const from = index ? origins[index - 1]! + 1 : 0;
    let length = 0;
    while (matching.isOpen(index + length)) length++;
    let free = 0;
    while (free <= length && matching.isFree(from + free)) free++;
    if (free === length) for (let i = 0; i < length; i++) matching.pair(index + i, from + i);
    index += length;
  }
}
