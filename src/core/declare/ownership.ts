// Which objects already have someone to close them.
import { isObject } from '../../shared/collections.js';
import { processWide } from './process-wide.js';

/** A factory that returns an `owned` object is only passing it on, and does not get it closed. */
export const ownership = processWide('ownership', new WeakMap<object, 'owned' | 'closed'>());

/** Marks a value that no factory's container may close, such as a bound one. */
export function markOwned<T>(value: T): T {
  if (isObject(value)) ownership.set(value, 'owned');
  return value;
}
