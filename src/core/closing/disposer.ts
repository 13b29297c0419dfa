// Finds the method by which an object closes itself.
import { isAsyncFunction } from '../bind/specs.js';
import type { BoundHook } from '../store/hooks.js';
import { flushFirst } from './flush.js';

// Where a runtime lacks these symbols, compilers agree on the registered ones.
const symbols = Symbol as { asyncDispose?: symbol; dispose?: symbol };
// It is typed as unique, because tsc 5.4 to 5.7 refuse any other symbol as a name in a declaration file.
export const ASYNC_DISPOSE: unique symbol = (symbols.asyncDispose ??
  Symbol.for('Symbol.asyncDispose')) as never;
const DISPOSE = symbols.dispose ?? Symbol.for('Symbol.dispose');

// Before version 24, Node's own objects use symbols of its own, which a sandbox such as jsdom hides.
const { process: node } = globalThis as { process?: { versions?: { node?: string } } };
const ofNode = (name: string) =>
  parseInt(node?.versions?.node ?? '') < 24 ? [Symbol.for(`nodejs.${name}`)] : [];

/** The names of the methods that close an object. The first that it has is used. */
export const DISPOSE_KEYS: readonly PropertyKey[] = [
  ...new Set([ASYNC_DISPOSE, ...ofNode('asyncDispose'), DISPOSE, ...ofNode('dispose'), 'dispose']),
];

const hasMoreKeys = DISPOSE_KEYS.length > 3;

/** A quick look, for code that runs for each instance. `disposerOf` has the last word. */
export function mayHaveDisposer(value: object): boolean {
  const members = value as Record<PropertyKey, unknown>;
  try {
    return hasMoreKeys || !!(members.dispose || members[ASYNC_DISPOSE] || members[DISPOSE]);
  } catch {
    return true;
  }
}

/** The method by which an object closes itself. */
export interface Disposer extends BoundHook {
  readonly key: PropertyKey;
}

export function disposerOf(value: object): Disposer | undefined {
  for (let index = 0; index < DISPOSE_KEYS.length; index++) {
    const key = DISPOSE_KEYS[index]!;
    try {
      // Quicker than `value[key]` on a class that the engine has not seen here, as at start-up.
      const found: unknown = Reflect.get(value, key);
      // A dispose that takes arguments is some other method.
      if (typeof found !== 'function' || (key === 'dispose' && found.length > 0)) continue;
      if (!isMadeUp(value, key)) return bindDisposer(value, key, found as () => unknown);
    } catch {
      // A strict proxy, such as validated configuration, throws for each member that it lacks.
    }
  }
  return undefined;
}

function bindDisposer(value: object, key: PropertyKey, own: () => unknown): Disposer {
  const method = (key !== 'dispose' && flushFirst(value, key, own)) || own;
  return { call: () => method.call(value), isAsync: isAsyncFunction(method), key };
}

/** Whether `value` is a proxy that answers every key, as RPC clients do, and has no real `key`. */
export function isMadeUp(value: object, key: PropertyKey): boolean {
  const members = value as { unthreadUnknownMember?: unknown };
  try {
    if (members.unthreadUnknownMember === undefined) return false;
  } catch {
    return false;
  }
  const isReal = (holder: object | null) =>
    holder !== null && key in holder && !('unthreadUnknownMember' in holder);
  return !isReal(value) && !isReal(Reflect.getPrototypeOf(value));
}
