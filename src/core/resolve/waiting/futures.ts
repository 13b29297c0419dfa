// Starting a future from a frame, and waiting for one without waiting for oneself.
import { endConstruction, type ContextHolder } from '../../context/context.js';
import type { GraphNode } from '../../link/graph.js';
import { cycleFailure, DISPOSED, failure, notStarted } from '../../store/errors.js';
import { pathTo, pinnedFrame, type Frame } from '../../store/frame.js';
import { Future } from '../../store/future.js';
import { pendingOwnerOf } from '../children/pending-owner.js';

/** Runs `work`, which sets the future's value, in a frame that is pinned to `node`. */
export function startFuture(
  node: GraphNode,
  outer: Frame,
  consumer: GraphNode | undefined,
  work: (future: Future, frame: Frame, holder: ContextHolder) => Promise<void>,
): Future {
  // A child that is disposed has to know of the futures that its parent runs for it, too.
  const stores = [outer.store, pendingOwnerOf(outer)?.child ?? outer.store];
  const onEnd = () => stores.forEach((store) => store.removeFuture(future));
  const future: Future = new Future(node, () => pathTo(frame), onEnd);
  const frame = pinnedFrame(outer, node, consumer, { ...outer.waiting, future });
  for (const store of stores) store.addFuture(future, frame.owner);
  outer.waiting.start?.futures.add(future);

  const holder = { context: frame };
  const end = (succeeded: boolean) => (error?: unknown) => {
    future.stopRunning();
    future.settle(succeeded, error);
    endConstruction(holder);
  };
  work(future, frame, holder).then(end(true), end(false));
  return future;
}

/** The promise of `future`, unless the future of `frame` would wait on it for ever. */
export function waitFor(future: Future, frame: Frame): Promise<void> {
  const waiter = frame.waiting.future;
  if (waiter && !waiter.settled && !future.settled) {
    const cycle = waiter.wayFrom(future);
    if (cycle) throw cycleFailure(waiter.path(), waiter.node, cycle);
    future.waiters.add(waiter);
  }
  return future.promise;
}

/** `future`, which another caller began for `node`, if `frame` may wait for it. */
export function join(future: Future, node: GraphNode, frame: Frame): Future {
  if (frame.waiting.canWait) return future;
  const cycle = frame.waiting.future?.wayFrom(future);
  throw cycle ? cycleFailure(pathTo(frame, node), node, cycle.slice(1)) : notStarted(frame, node);
}

/** No new asynchronous work begins for a start that has failed or a store that is closing. */
export function refuseIfUnwanted(frame: Frame): void {
  const { future, start } = frame.waiting;
  const { home } = frame.owner;
  const reason =
    future?.abandoned ?? (start && home.isUnder(start.store) ? start.failure : undefined);
  if (reason) throw reason;
  if (!home.isOpen) throw failure(DISPOSED, frame);
}
