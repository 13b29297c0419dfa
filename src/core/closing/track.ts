// Decides, once for each new instance, whether its provider owns it, and notes what to call at its end.
import { isObject, NONE } from '../../shared/collections.js';
import { warn } from '../../shared/warn.js';
import type { Binding } from '../bind/binding.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { linked } from '../link/link.js';
import { reach, usesOf } from '../link/walk.js';
import type { Frame } from '../store/frame.js';
import { bindHook } from '../store/hooks.js';
import { keptValue, type Disposal, type StartLog, type Store } from '../store/store.js';
import { closeLate } from './close.js';
import { disposerOf } from './disposer.js';
import { entryOf, hasOwner, isHeldIn, record } from './owners.js';
import { relationOf } from './views.js';

/** `args` are those that the constructor or factory was called with. */
export function trackDisposer(
  frame: Frame,
  node: GraphNode,
  instance: unknown,
  args: readonly unknown[] = NONE,
): void {
  const { binding } = node;
  const { onStop, onDispose } = binding.options;
  const stop = onStop ? bindHook(onStop, instance) : undefined;
  let close = onDispose && onDispose !== true ? bindHook(onDispose, instance) : undefined;
  let isRecorded = false;
  if (isObject(instance) && (binding.kind === 'class' || !hasOwner(instance))) {
    const disposer =
      onDispose === undefined || onDispose === true ? disposerOf(instance) : undefined;
    if (!disposer && onDispose === undefined && !stop) return;
    // Other providers find a scope's instance in its slot, unless they have opened that scope.
    const isInSlot =
      node.slot >= 0 && frame.store.isScope && !frame.caller && isMadeBy(binding, instance);
    isRecorded = !isInSlot && takeOwnership(frame, node, instance, disposer?.key, args);
    if (disposer && (isInSlot || isRecorded)) close = disposer;
  }
  if (!stop && !close) return;
  const disposal = { node, instance, stop, close, isRecorded, previous: undefined };
  const { owner, store, waiting } = frame;
  if (waiting.future?.abandoned) closeLate(disposal);
  else if (owner === store) addDisposal(store, disposal, waiting.start);
  else addOnceOwned(frame, disposal);
}

/** Its closure would cost `trackDisposer` an allocation on every call, so it stands apart. */
function addOnceOwned({ owner, waiting }: Frame, disposal: Disposal): void {
  owner.afterwards((home) => addDisposal(home, inGraphOf(home, disposal), waiting.start));
}

/** Whether `instance` is a direct instance of the binding's class, and so no view of anything. */
function isMadeBy({ kind, target }: Binding, instance: object): boolean {
  return kind === 'class' && Object.getPrototypeOf(instance) === target.prototype;
}

/**
 * Records the provider as the owner of `instance`, and says so, unless it has only passed that on.
 * `key` names the instance's own disposer, where the provider has not said how to close it.
 */
function takeOwnership(
  frame: Frame,
  node: GraphNode,
  instance: object,
  key: PropertyKey | undefined,
  args: readonly unknown[],
): boolean {
  if (hasOwner(instance)) return false;
  const { binding } = node;
  const entry = entryOf(instance);
  if (!isMadeBy(binding, instance)) {
    if (isHeldIn(frame.store, instance)) return false;
    const held = () => dependenciesHeld(frame, node, args);
    if (typeof entry === 'object' && entry.by !== binding) {
      if (key !== undefined && !held().includes(instance)) warnOfOwner(binding, LENT);
      return false;
    }
    const relation = key === undefined ? 'own' : relationOf(instance, key, args, held);
    if (relation === 'view') return !record(instance);
    if (relation === 'unclear') warnOfOwner(binding, MAY_BE_VIEW);
  }
  if (entry === 'closedByRoot' && key !== undefined) {
    const message = `The provider of ${nameOf(binding.token)} gave an object that a container has already closed. Make a new one each time, or give it onDispose: false if it is not the container's to close.`;
    warn({ code: 'USED_AFTER_CLOSE', message, oncePer: binding });
  }
  return !!record(instance);
}

const LENT = 'that other code has bound or passed to a factory() function, so it is left open';
const MAY_BE_VIEW = 'whose disposer may be that of a dependency, so closing it may close that too';

function warnOfOwner(binding: Binding, doubt: string): void {
  const message = `The provider of ${nameOf(binding.token)} gave an object ${doubt}. Say how to close it with onDispose, or give it onDispose: false.`;
  warn({ code: 'UNCLEAR_OWNER', message, oncePer: binding });
}

/** Every value that the provider was given or has asked for, directly or not, as far as it is kept. */
function dependenciesHeld(frame: Frame, node: GraphNode, args: readonly unknown[]): unknown[] {
  const { store } = frame;
  const used = reach(usesOf(node), usesOf);
  const held = new Set([...args, ...(frame.args?.values() ?? NONE)]);
  for (const each of used.keys()) held.add(keptValue(store, each));
  const bindings = new Set(Array.from(used.keys(), ({ binding }) => binding));
  for (let at: Store | undefined = store; at; at = at.parent) {
    for (const { node, instance } of at.disposals ?? NONE) {
      if (bindings.has(node.binding)) held.add(instance);
    }
  }
  return [...held];
}

function addDisposal(store: Store, disposal: Disposal, by: StartLog | undefined): void {
  if (store.isClosed) return closeLate(disposal);
  store.logForRollback(disposal.node, by, disposal);
  if (store.disposals) store.disposals.push(disposal);
  else store.disposals = [disposal];
  if (store.disposals.length === 1) store.updateRetention();
}

/** If the instance has gone to a child, what it depends on is to be read from the child's graph. */
function inGraphOf({ graph }: Store, disposal: Disposal): Disposal {
  const { node } = disposal;
  return graph === node.graph
    ? disposal
    : { ...disposal, node: linked(graph.nodeOf(node.binding)) };
}
