// The ways to resolve other than `resolve` itself: resolveAsync and invoke.
import { isObject } from '../../shared/collections.js';
import { warn } from '../../shared/warn.js';
import { isMadeUp } from '../closing/disposer.js';
import { currentContext } from '../context/ambient.js';
import { refuseIfDisposed } from '../context/context.js';
import type { Query } from '../declare/query.js';
import { nameOf } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { request } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';
import { waitFor } from '../resolve/waiting/futures.js';
import { Future } from '../store/future.js';
import type { Store } from '../store/store.js';

export async function resolveAsync(store: Store, dep: unknown): Promise<unknown> {
  const asked = request(store, dep);
  const frame = { ...asked, waiting: { ...asked.waiting, canWait: true } };
  const result = enter(frame);
  if (!Future.is(result)) return awaited(result, dep);
  await waitFor(result, frame);
  refuseIfDisposed(store, frame.caller?.frame ?? currentContext());
  return awaited(result.value, dep);
}

/** A promise cannot hold what has a `then`, and a proxy that answers every key may never call back. */
function awaited(value: unknown, dep: unknown): unknown {
  if (!isObject(value) || typeof (value as PromiseLike<unknown>).then !== 'function') return value;
  if (!isMadeUp(value, 'then')) return value;
  const timer = setTimeout(() => {
    const message = `resolveAsync(${nameOf(dep)}) is still waiting. The value is a proxy that answers every key, so it passes for a promise. Make it give undefined for then, or use resolve().`;
    warn({ code: 'STILL_WAITING', message });
  }, 1000);
  return Promise.resolve(value).finally(() => clearTimeout(timer));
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
