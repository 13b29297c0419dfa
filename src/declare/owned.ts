import { processWide } from './process-wide.js';

/** Objects that already have an owner. A factory that returns one is only handing it on. */
export const owned = processWide('owned', new WeakSet<object>());

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/** Marks a value that no factory's container may close, such as a bound one. */
export function spare<T>(value: T): T {
  if (isObject(value)) owned.add(value);
  return value;
}
