// Notes, for a new instance, what its owner has to call at the end: onStop, and then its disposer.
import { isObject } from '../../shared/collections.js';
import { isAsyncFunction } from '../bind/recipes.js';
import { markOwned, ownership } from '../declare/ownership.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { defaultDisposerOf } from './default-disposer.js';
import { closeLate } from './disposal.js';
import type { Frame } from './frame.js';
import { bindHook, type BoundHook } from './hooks.js';
import type { Store } from './store.js';

export function hasCloseHook({ binding: { options } }: GraphNode): boolean {
  return options.onDispose !== undefined || !!options.onStop;
}

export function trackDisposer(frame: Frame, node: GraphNode, value: unknown): void {
  const { onStop, onDispose } = node.binding.options;
  const stop = onStop && bindHook(onStop, value);
  const close =
    onDispose === undefined
      ? ownDisposer(frame.store, node, value)
      : (markOwned(value), onDispose && bindHook(onDispose, value));
  if (!stop && !close) return;
  const disposal = { node, stop: stop || undefined, close: close || undefined };
  if (frame.task.job?.abandoned) closeLate(disposal);
  else frame.owner.addDisposal(disposal, frame.task.attempt);
}

/** The instance's own way to close, unless it has none or is someone else's to close. */
function ownDisposer(store: Store, node: GraphNode, value: unknown): BoundHook | undefined {
  const isClass = node.binding.kind === 'class';
  if (!isObject(value) || (!isClass && ownership.get(value) === 'owned')) return undefined;
  const method = defaultDisposerOf(value);
  if (method === undefined) return undefined;
  const isAsync = isAsyncFunction(method);
  // Its slot tells that it has an owner, and that is cheaper for a request than marking it.
  if (isClass && node.slot >= 0 && store.isScope) {
    return { call: () => method.call(value), isAsync };
  }
  if (isHeldIn(store, value)) return undefined;

  if (closedByRoot.delete(value)) warnOfClosed(node);
  markOwned(value);
  const call = () => {
    // A pool may hand the same object out again, to a new owner.
    ownership.set(value, 'closed');
    if (!store.parent) closedByRoot.add(value);
    return method.call(value);
  };
  return { call, isAsync };
}

/** A scope or child may give an object back to a pool. What a root has closed is likely gone for good. */
const closedByRoot = new WeakSet<object>();

function warnOfClosed({ binding }: GraphNode): void {
  console.warn(
    `The provider of ${nameOf(binding.token)} gave an object that a container has already closed. Make a new one each time, or give it onDispose: false if it is not the container's to close.`,
  );
}

/** Whether `value` is this container or one above, or is bound or scoped there. */
function isHeldIn(store: Store | undefined, value: unknown): boolean {
  return (
    !!store &&
    (store.container === value || store.slots.includes(value) || isHeldIn(store.parent, value))
  );
}
