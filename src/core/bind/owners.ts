// The record of which objects have an owner. It lies beside the bindings because binding a value
// is the first thing that enters it. closing/owners.ts decides by it who closes an instance.
import { isObject } from '../../shared/collections.js';
import { processWide } from '../declare/process-wide.js';
import { tokenOptions } from '../declare/token.js';

/**
 * - `taken`: it has an owner, or is nobody's to close.
 * - `untouchable`: the same, and even reading a member of it has an effect.
 * - `closed`: a scope or child has closed it. A pool may hand it out again.
 * - `closedByRoot`: a root container has closed it, likely for good.
 * - `{ by }`: it is lent. The provider whose binding is `by` passed it on, and may still return it.
 */
type Entry = 'taken' | 'untouchable' | 'closed' | 'closedByRoot' | { readonly by: unknown };

const entries = processWide('owners', new WeakMap<object, Entry>());

let defaultsSeen = 0;

export function entryOf(value: object): Entry | undefined {
  // A token's default is nobody's to close, even before any container has linked it.
  if (defaultsSeen !== tokenOptions.size) {
    for (const options of [...tokenOptions.values()].slice(defaultsSeen)) record(options.default);
    defaultsSeen = tokenOptions.size;
  }
  return entries.get(value);
}

export function hasOwner(value: object): boolean {
  const entry = entryOf(value);
  return entry === 'taken' || entry === 'untouchable';
}

export function record<T>(value: T, entry: Entry = 'taken'): T {
  if (isObject(value)) entries.set(value, entry);
  return value;
}

/** Whether a container has closed it, and no provider has given it since. */
export function wasClosed(value: unknown): boolean {
  const entry = isObject(value) && entryOf(value);
  return entry === 'closed' || entry === 'closedByRoot';
}

/** Whether it is an object that has neither an owner nor a lender. */
export function isUnclaimed(value: unknown): value is object {
  return isObject(value) && (!entryOf(value) || wasClosed(value));
}

let newlyBound: object[] | undefined;

/** Records a bound value as nobody's to close, unless it has an owner or a lender already. */
export function recordBound(value: unknown): void {
  if (!isUnclaimed(value)) return;
  record(value);
  newlyBound?.push(value);
}

/** Calls `bind`, and adds to `list` each object that `recordBound` records meanwhile. */
export function listingBound<T>(list: object[], bind: () => T): T {
  const outer = newlyBound;
  newlyBound = list;
  try {
    return bind();
  } finally {
    newlyBound = outer;
  }
}
