import { isObject, owned, spare } from '../declare/owned.js';
import { nameOf } from '../link/faults.js';
import type { GraphNode } from '../link/node.js';
import type { Frame } from './frame.js';
import { whenOwned } from './sharing.js';
import type { Attempt, Disposal, Store } from './store.js';

// Where a runtime lacks these symbols, compilers agree on the registered ones.
const symbols = Symbol as { asyncDispose?: symbol; dispose?: symbol };
export const ASYNC_DISPOSE = symbols.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE = symbols.dispose ?? Symbol.for('Symbol.dispose');

/** Notes how to close what `node` has just made, and says whether there was anything to note. */
export function track(frame: Frame, node: GraphNode, value: unknown): boolean {
  const { recipe, kind } = node.binding;
  const hook = recipe?.onDispose;
  if (hook !== undefined) {
    spare(value);
    if (hook) keep(frame, node, hook, () => hook(value));
    return true;
  }
  if (!isObject(value) || (kind !== 'class' && owned.has(value))) return false;
  const disposer = disposerOf(value);
  if (disposer === undefined) return false;
  if (kind === 'class' && node.slot >= 0 && frame.store.isScope) {
    // Its slot tells that it has an owner, and that is cheaper for a request than `owned`.
    keep(frame, node, disposer, () => disposer.call(value));
  } else if (!isHeldIn(frame.store, value)) {
    owned.add(value);
    // A pool may hand the same object out again, to a new owner.
    keep(frame, node, disposer, () => (owned.delete(value), disposer.call(value)));
  }
  return true;
}

/** Quicker than `value[key]` on a class that the engine has not seen there, as in a cold start. */
const read: (value: object, key: PropertyKey) => unknown = Reflect.get;

function disposerOf(value: object): (() => unknown) | undefined {
  try {
    const found = read(value, ASYNC_DISPOSE) ?? read(value, DISPOSE);
    if (typeof found === 'function') return found as () => unknown;
    // As in tsyringe, a dispose that takes arguments is some other method.
    const dispose = read(value, 'dispose');
    return typeof dispose === 'function' && dispose.length === 0
      ? (dispose as () => unknown)
      : undefined;
  } catch {
    // Strict proxies, such as validated configuration, throw on unknown members.
    return undefined;
  }
}

/** Whether `value` is this store or one above, or is bound or scoped there. */
function isHeldIn(store: Store | undefined, value: unknown): boolean {
  return (
    !!store &&
    (store.front === value || store.slots.includes(value) || isHeldIn(store.parent, value))
  );
}

function keep(frame: Frame, node: GraphNode, disposer: unknown, close: () => unknown): void {
  const { requester, build, attempt, job } = frame;
  const disposal = { node, close, awaits: isAsyncFunction(disposer) };
  if (job?.abandoned) closeLate(disposal);
  else if (!requester) adopt(frame.store, disposal, attempt);
  else {
    whenOwned(frame, () => {
      // If it has gone to a child, what it rests on is to be read from the child's graph.
      const { graph } = build!.home;
      const own = graph === node.graph ? node : graph.linked(graph.nodeOf(node.binding));
      adopt(build!.home, { ...disposal, node: own }, attempt);
    });
  }
}

function adopt(store: Store, disposal: Disposal, by: Attempt | undefined): void {
  if (store.within('closed')) return closeLate(disposal);
  store.record(disposal.node, by, disposal);
  if ((store.disposals ??= []).push(disposal) === 1) store.updateRetention();
}

export function isAsyncFunction(fn: unknown): boolean {
  return (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}

/** Closes what was finished after its owner gave up on it. No caller is left to throw to. */
function closeLate({ node, close }: Disposal): void {
  Promise.resolve()
    .then(close)
    .catch((error: unknown) => {
      console.error(`unthread could not dispose ${nameOf(node.binding.token)}:`, error);
    });
}
