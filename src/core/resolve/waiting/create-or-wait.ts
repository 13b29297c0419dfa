// Makes a node's value where something may be asynchronous: at once if it can, and otherwise as a future.
import { isAsync, makesInstance } from '../../bind/binding.js';
import { trackDisposer } from '../../closing/track.js';
import { countConstruction, runInContext } from '../../context/ambient.js';
import type { GraphNode } from '../../link/graph.js';
import { isSingleton } from '../../link/walk.js';
import { explain, notStarted } from '../../store/errors.js';
import type { Frame, Step } from '../../store/frame.js';
import { bindHook, startEvent } from '../../store/hooks.js';
import { Future } from '../../store/future.js';
import { factoryOf } from '../factories.js';
import { callOnInit } from '../initialise.js';
import { cacheKeyOf, keep } from '../instances.js';
import { join, refuseIfUnwanted, startFuture, waitFor } from './futures.js';

export function mayHaveToWait(node: GraphNode, { waiting, store }: Frame): boolean {
  return waiting.canWait || node.pending || store.pending !== undefined || isAsync(node.binding);
}

/** The resolver's `create`, made able to wait. */
export function creatorThatWaits(
  argumentsOf: (...step: Parameters<Step>) => unknown[],
  create: (...step: [...Parameters<Step>, args: unknown[]]) => unknown,
): Step {
  return function createOrWait(node, frame, consumer) {
    const underWay = futureToJoin(node, frame);
    if (underWay) return underWay;
    const args = argumentsOf(node, frame, consumer);
    if (isAsync(node.binding) || args.some(Future.is)) return postpone(node, frame, consumer, args);
    return create(node, frame, consumer, args);
  };
}

/** The future that is making this very instance already. It throws if the frame cannot get one at all. */
function futureToJoin(node: GraphNode, frame: Frame): Future | undefined {
  const key = cacheKeyOf(node, frame);
  const underWay = key && frame.store.pending?.get(key);
  if (underWay) return join(underWay, node, frame);
  // Within a future the dependencies go first, as one of them may turn out to close a cycle.
  const { canWait, future } = frame.waiting;
  if (isAsync(node.binding) && !canWait && !future) throw notStarted(frame, node);
  return undefined;
}

function postpone(node: GraphNode, frame: Frame, consumer: GraphNode | undefined, args: unknown[]) {
  if (!frame.waiting.canWait) throw notStarted(frame, node);
  const future = createLater(node, frame, consumer, args);
  const key = cacheKeyOf(node, frame);
  if (key) keepWhenDone(future, key, frame);
  return future;
}

/** Constructs `node` once the futures among `args` are done, and awaits its factory and `onStart`. */
function createLater(
  node: GraphNode,
  outer: Frame,
  consumer: GraphNode | undefined,
  args: unknown[],
): Future {
  const { promise, onInit, onStart } = node.binding.options;
  return startFuture(node, outer, consumer, async (future, frame, holder) => {
    await Promise.all(args.filter(Future.is).map((arg) => waitFor(arg, frame)));
    refuseIfUnwanted(frame);
    const values = args.map((arg) => (Future.is(arg) ? arg.value : arg));
    future.running = true;
    countConstruction(frame.store, 1);
    const endEvent = isAsync(node.binding) ? startEvent('start', node) : undefined;
    try {
      future.value = runInContext(holder, () => factoryOf(node, frame, holder)(...values));
      if (promise === 'awaited') future.value = await future.value;
      try {
        if (onInit) runInContext(holder, () => callOnInit(frame, node, future.value));
        if (onStart) {
          refuseIfUnwanted(frame);
          await runInContext(holder, bindHook(onStart, future.value).call);
        }
      } finally {
        // Only now, so that it is closed before whatever `onStart` asked for.
        if (makesInstance(node.binding)) trackDisposer(frame, node, future.value, values);
      }
      endEvent?.();
    } catch (error) {
      endEvent?.({ error });
      throw explain(error, frame);
    } finally {
      countConstruction(frame.store, -1);
    }
  });
}

/** Until then, other callers find the future and wait for it too. */
function keepWhenDone(future: Future, key: object, frame: Frame): void {
  const { node } = future;
  const { store } = frame;
  (store.pending ??= new Map()).set(key, future);
  node.pending = isSingleton(node);
  future.onSettled((succeeded) => {
    node.pending = false;
    store.pending!.delete(key);
    if (!store.pending!.size) store.pending = undefined;
    if (succeeded) keep(node, frame, future.value);
  });
}
