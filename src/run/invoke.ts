import type { Want } from '../declare/dependency.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { enter } from '../plan/produce.js';
import { request } from '../plan/request.js';
import type { Store } from '../plan/store.js';

export function invoke(store: Store, fn: unknown, deps: readonly unknown[]): unknown {
  if (typeof fn !== 'function' || !Array.isArray(deps)) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'invoke() takes a function and an array of its dependencies.',
    );
  }
  const args = enter(request(store, { want: 'each', deps } satisfies Want)) as unknown[];
  return (fn as (...args: unknown[]) => unknown)(...args);
}
