// The ways to resolve other than `resolve` itself: resolveAsync and invoke.
import type { Query } from '../declare/dependency.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { currentContext } from '../resolve/ambient.js';
import { refuseIfDisposed, request } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';
import type { Store } from '../resolve/store.js';
import { Job } from '../resolve/waiting/job.js';
import { waitFor } from '../resolve/waiting/jobs.js';

export async function resolveAsync(store: Store, dep: unknown): Promise<unknown> {
  const asked = request(store, dep);
  const frame = { ...asked, task: { ...asked.task, canWait: true } };
  const result = enter(frame);
  if (!Job.is(result)) return result;
  await waitFor(result, frame);
  refuseIfDisposed(store, frame.caller?.frame ?? currentContext());
  return result.value;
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
