// State that every copy of the package in a process shares.
import { UnthreadError } from '../errors/unthread-error.js';

/** Raise this when the shape of anything kept through `processWide`, or a frame, changes. */
const LAYOUT = 4;

const host = globalThis as { [key: symbol]: Record<string, unknown> | undefined };
const state = (host[Symbol.for('unthread')] ??= { layout: LAYOUT });

if (state.layout !== LAYOUT) {
  throw new UnthreadError(
    'INCOMPATIBLE_COPY',
    'Two incompatible versions of unthread are loaded.',
    {
      fix: 'Find them with `npm ls unthread` and keep one.',
    },
  );
}

/** One value for every copy of the package in the process, so that copies agree with each other. */
export function processWide<T>(name: string, value: T): T {
  return (state[name] ??= value) as T;
}
