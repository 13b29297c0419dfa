// Notes, for each new instance, what to call at the end of its life.
import { isObject, NONE } from '../../shared/collections.js';
import { hasOwner } from '../bind/owners.js';
import type { RawOptions } from '../declare/options.js';
import { nameOf } from '../declare/token.js';
import { invalidInput } from '../errors/fault.js';
import type { GraphNode } from '../link/graph.js';
import { linked } from '../link/link.js';
import { failure } from '../store/errors.js';
import type { Frame } from '../store/frame.js';
import { bindHook, type BoundHook } from '../store/hooks.js';
import type { Disposal } from '../store/state.js';
import type { Start, Store } from '../store/store.js';
import { closeLate } from './close.js';
import { openDisposals } from './dependencies.js';
import { disposerOf } from './disposer.js';
import { isMadeBy, takeOwnership } from './owners.js';

/** `args` are those that the constructor or factory was called with. */
export function trackDisposer(
  frame: Frame,
  node: GraphNode,
  instance: unknown,
  args: readonly unknown[] = NONE,
): void {
  const disposal = disposalOf(frame, node, instance, args, node.binding.options);
  if (!disposal) return;
  const { owner, store, waiting } = frame;
  if (waiting.future?.abandoned) closeLate(disposal);
  else if (owner === store) addDisposal(store, disposal, waiting.start);
  else addOnceOwned(frame, disposal);
}

/** What has to be called for `instance`, if anything. It records the provider as the owner, if it is. */
export function disposalOf(
  frame: Frame,
  node: GraphNode,
  instance: unknown,
  args: readonly unknown[],
  { onStop, onDispose }: RawOptions,
): Disposal | undefined {
  const { binding } = node;
  const stop = onStop ? bindHook(onStop, instance) : undefined;
  let close = onDispose && onDispose !== true ? bindHook(onDispose, instance) : undefined;
  if (onDispose === true) close = requireDisposer(frame, node, instance);
  let isRecorded = false;
  let isInSlot = false;
  if (isObject(instance) && (binding.kind === 'class' || !hasOwner(instance))) {
    const disposer = onDispose === undefined ? disposerOf(instance) : undefined;
    if (!disposer && onDispose === undefined && !stop) return undefined;
    // An instance that a scope keeps needs no record: other providers find it in the scope's slot.
    // A provider that has opened the scope does not look there.
    isInSlot =
      node.slot >= 0 && frame.store.isScope && !frame.caller && isMadeBy(binding, instance);
    isRecorded = !isInSlot && takeOwnership({ frame, node, args, instance, key: disposer?.key });
    if (disposer && (isInSlot || isRecorded)) close = disposer;
  }
  // Unlike a hook, which always runs, `true` does not close an instance for a second time.
  const isShared = onDispose === true && !isInSlot && !isRecorded;
  if (isShared && isToBeClosed(frame.store, instance)) close = undefined;
  if (!stop && !close) return undefined;
  return { node, instance, stop, close, isRecorded, isClosed: false };
}

function requireDisposer(frame: Frame, node: GraphNode, instance: unknown): BoundHook {
  const disposer = isObject(instance) && disposerOf(instance);
  if (disposer) return disposer;
  const summary = `The provider of ${nameOf(node.binding.token)} has onDispose: true, but its value has no disposer.`;
  const fix = "Name the method that closes it, as in onDispose: 'close'.";
  throw failure(invalidInput(summary, fix), frame, node);
}

function isToBeClosed(store: Store, value: unknown): boolean {
  return openDisposals(store).some(({ instance, close }) => instance === value && close);
}

/** For a singleton that may yet go to a child. Inside `trackDisposer`, its closure would slow every call. */
function addOnceOwned({ owner, waiting }: Frame, disposal: Disposal): void {
  owner.afterwards((home) => {
    // What it depends on is to be read from the graph of the container that gets it.
    const { graph, binding } = disposal.node;
    const node = graph === home.graph ? disposal.node : linked(home.graph.nodeOf(binding));
    addDisposal(home, { ...disposal, node }, waiting.start);
  });
}

function addDisposal(store: Store, disposal: Disposal, by: Start | undefined): void {
  if (store.isClosed) closeLate(disposal);
  else store.addDisposal(disposal, by);
}
