// Finds how to close an instance, and tells its owner.
import { isObject } from '../../shared/collections.js';
import { isAsyncFunction } from '../bind/recipes.js';
import { markOwned, ownership } from '../declare/ownership.js';
import type { GraphNode } from '../link/graph.js';
import type { Frame } from './frame.js';
import { closeLate, type Store } from './store.js';

// Where a runtime lacks these symbols, compilers agree on the registered ones.
const symbols = Symbol as { asyncDispose?: symbol; dispose?: symbol };
export const ASYNC_DISPOSE = symbols.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE = symbols.dispose ?? Symbol.for('Symbol.dispose');

/** Notes how to close what `node` has just made, if anything does. */
export function trackDisposer(frame: Frame, node: GraphNode, value: unknown): void {
  const { options, kind } = node.binding;
  const { onDispose } = options;
  if (onDispose !== undefined) {
    markOwned(value);
    if (onDispose) add(frame, node, onDispose, () => onDispose(value));
    return;
  }
  if (!isObject(value) || (kind !== 'class' && ownership.get(value) === 'owned')) return;
  const disposer = disposerOf(value);
  if (disposer === undefined) return;
  if (kind === 'class' && node.slot >= 0 && frame.store.isScope) {
    // Its slot tells that it has an owner, and that is cheaper for a request than marking it.
    add(frame, node, disposer, () => disposer.call(value));
  } else if (!isHeldIn(frame.store, value)) {
    markOwned(value);
    add(frame, node, disposer, () => {
      // A pool may hand the same object out again, to a new owner.
      ownership.set(value, 'closed');
      return disposer.call(value);
    });
  }
}

/** Quicker than `value[key]` on a class that the engine has not seen there, as at start-up. */
const read: (value: object, key: PropertyKey) => unknown = Reflect.get;

export function disposerOf(value: object): (() => unknown) | undefined {
  try {
    const found = read(value, ASYNC_DISPOSE) ?? read(value, DISPOSE);
    if (typeof found === 'function') return found as () => unknown;
    // A dispose that takes arguments is some other method.
    const dispose = read(value, 'dispose');
    return typeof dispose === 'function' && dispose.length === 0
      ? (dispose as () => unknown)
      : undefined;
  } catch {
    // Strict proxies, such as validated configuration, throw on unknown members.
    return undefined;
  }
}

/** Whether `value` is this container or one above, or is bound or scoped there. */
function isHeldIn(store: Store | undefined, value: unknown): boolean {
  return (
    !!store &&
    (store.container === value || store.slots.includes(value) || isHeldIn(store.parent, value))
  );
}

function add({ owner, task }: Frame, node: GraphNode, disposer: unknown, close: () => unknown) {
  const disposal = { node, close, isAsync: isAsyncFunction(disposer) };
  if (task.job?.abandoned) closeLate(disposal);
  else owner.addDisposal(disposal, task.attempt);
}
