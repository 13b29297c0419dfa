// The two forms of `deps`: a list, or an object whose members all go into one argument.
import { invalidInput, wrongType, type Fault } from '../errors/fault.js';
import { isPlainObject } from './options.js';
import type { Query } from './query.js';

/** What is wrong with the form of `deps`. Its members are judged when they are linked. */
export function faultInDeps(deps: unknown, where: () => string): Fault | undefined {
  if (Array.isArray(deps)) return undefined;
  if (!isPlainObject(deps) || '~resolves' in deps) {
    return wrongType(where(), deps, 'an array of dependencies, or a plain object of them');
  }
  const [symbol] = Object.getOwnPropertySymbols({ ...deps });
  return symbol && invalidInput(`${where()} has the key ${String(symbol)}.`, 'Use a string.');
}

/** One dependency for each argument. */
export function asList(deps: object): readonly unknown[] {
  if (Array.isArray(deps)) return deps;
  return [{ query: 'named', keys: Object.keys(deps), deps: Object.values(deps) } satisfies Query];
}
