// Decides whether a provider owns the object that it gave. What it makes is its own, what it is
// given stays the giver's, and lending an object does not change that.
import { warn } from '../../shared/warn.js';
import type { Binding } from '../bind/binding.js';
import { entryOf, isUnclaimed, listingBound, record } from '../bind/owners.js';
import { currentContext } from '../context/ambient.js';
import { constructionOf } from '../context/context.js';
import { nameOf } from '../declare/token.js';
import type { Store } from '../store/store.js';
import { dependenciesOf, type Result } from './dependencies.js';
import { warnIfUnclear, warnOf } from './doubts.js';
import { findView, mayBeView } from './views.js';

/** Records the provider as the owner of its result, and says so, unless it has only passed that on. */
export function takeOwnership(result: Result): boolean {
  const { frame, node, instance, key } = result;
  const entry = entryOf(instance);
  if (entry === 'taken' || entry === 'untouchable') return false;
  if (!isMadeBy(node.binding, instance)) {
    if (isHeldIn(frame.store, instance)) return false;
    if (typeof entry === 'object' && entry.by !== node.binding) {
      if (key && !dependenciesOf(result).has(instance)) warnOf(node, 'lent');
      return false;
    }
    const view = key && mayBeView(instance) && findView(instance, key, dependenciesOf(result));
    if (view && view.kind !== 'view') warnOf(node, view.kind, view.of);
    if (view && view.kind !== 'possibleView') return !record(instance);
    if (key && !view) warnIfUnclear(result, key);
  }
  if (entry === 'closedByRoot' && key) {
    const message = `The provider of ${nameOf(node.binding.token)} gave an object that a container has already closed. Make a new one each time, or give it onDispose: false if it is not the container's to close.`;
    warn({ code: 'USED_AFTER_CLOSE', message, oncePer: node.binding });
  }
  return !!record(instance);
}

/** Whether `instance` is a direct instance of the binding's class, and so no view of anything. */
export function isMadeBy({ kind, target }: Binding, instance: object): boolean {
  return kind === 'class' && Object.getPrototypeOf(instance) === target.prototype;
}

/** Calls `bind`. If a provider is running, the objects that are bound are only lent by it. */
export function lending<T>(bind: () => T): T {
  const values: object[] = [];
  const result = listingBound(values, bind);
  values.forEach(recordLent);
  return result;
}

/** An argument of a `factory()` function is lent, even where no provider is running. */
export function recordGiven(value: unknown): void {
  if (!isUnclaimed(value)) return;
  if (!entryOf(value)) record(value, { by: undefined });
  recordLent(value);
}

function recordLent(value: object): void {
  const lender = constructionOf(currentContext());
  if (lender?.node && !isHeldIn(lender.store, value)) record(value, { by: lender.node.binding });
}

/**
 * Whether `value` is this container or one above, or is bound or scoped there. For those objects
 * the store itself is the record, because an entry for each would slow every request.
 */
function isHeldIn(store: Store | undefined, value: unknown): boolean {
  if (!store) return false;
  return store.container === value || store.slots.includes(value) || isHeldIn(store.parent, value);
}
