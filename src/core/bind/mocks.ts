// A registry that answers every token with a mock, on which `isolate` in unthread/testing rests.
import { NONE, remember } from '../../shared/collections.js';
import { isClass } from '../declare/class-record.js';
import { isBuiltIn } from '../declare/parameters.js';
import { hasDefault } from '../declare/token.js';
import { createBinding, type Binding } from './binding.js';
import type { Registry } from './table.js';

export type MockMaker = (token: unknown, key: string | undefined) => unknown;

export function mockRegistry(mock: MockMaker): Registry {
  const made = new Map<unknown, Map<string | undefined, Binding>>();
  const find = (token: unknown, key?: string) => {
    // A type such as `String` is what a compiler emits for a parameter that has no token.
    if (hasDefault(token) || (isClass(token) && isBuiltIn(token))) return undefined;
    const byKey = remember(made, token, () => new Map<string | undefined, Binding>());
    return remember(byKey, key, () => createBinding('value', mock(token, key), token));
  };
  return {
    find: (_, token, key) => find(token, key),
    findAll: (table, token) => (table.keyed.has(token) ? NONE : [find(token) ?? NONE].flat()),
  };
}
