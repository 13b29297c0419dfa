// Enters a frame that may wait, as `resolveAsync` and the function from `currentAsync` do.
import { isObject } from '../../shared/collections.js';
import { warn } from '../../shared/warn.js';
import { isMadeUp } from '../closing/disposer.js';
import { currentContext } from '../context/ambient.js';
import { refuseIfDisposed } from '../context/context.js';
import { nameOf } from '../declare/token.js';
import type { Frame } from '../store/frame.js';
import { Future } from '../store/future.js';
import { request } from './request.js';
import { waitFor } from './waiting/futures.js';

/** Resolves `dep` in `store`, and waits for all that is asynchronous in it. */
export async function enterAsync(
  enter: (frame: Frame) => unknown,
  ...[store, dep, ...rest]: Parameters<typeof request>
): Promise<unknown> {
  const asked = request(store, dep, ...rest);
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
