// The ways to resolve other than `resolve` itself: resolveAsync and invoke.
import { asList, faultInDeps } from '../declare/deps.js';
import type { Query } from '../declare/query.js';
import { errorOf, wrongType } from '../errors/fault.js';
import { enterAsync } from '../resolve/enter-async.js';
import { request } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';
import type { Store } from '../store/store.js';

export function resolveAsync(store: Store, dep: unknown): Promise<unknown> {
  return enterAsync(enter, store, dep);
}

export function invoke(store: Store, fn: unknown, deps: object): unknown {
  const fault =
    typeof fn === 'function'
      ? faultInDeps(deps, () => 'The second argument of invoke()')
      : wrongType('The first argument of invoke()', fn, 'a function');
  if (fault) throw errorOf(fault);
  const query: Query = { query: 'call', deps: asList(deps), fn: Array.of };
  const args = enter(request(store, query));
  return (fn as (...args: unknown[]) => unknown)(...(args as unknown[]));
}
