// The ways to resolve other than `resolve` itself: resolveAsync and invoke.
import type { Query } from '../declare/query.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { enterAsync } from '../resolve/enter-async.js';
import { request } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';
import type { Store } from '../store/store.js';

export function resolveAsync(store: Store, dep: unknown): Promise<unknown> {
  return enterAsync(enter, store, dep);
}

export function invoke(store: Store, fn: unknown, deps: readonly unknown[]): unknown {
  if (typeof fn !== 'function' || !Array.isArray(deps)) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'invoke() takes a function and an array of its dependencies.',
    );
  }
  const args = enter(request(store, { query: 'call', deps, fn: Array.of } satisfies Query));
  return (fn as (...args: unknown[]) => unknown)(...(args as unknown[]));
}
