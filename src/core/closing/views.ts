// Tells a view from a new object. A view is a proxy over a dependency, or inherits from one, so its
// disposer is really that dependency's.
import { attempt } from '../../shared/attempt.js';
import { builtIn } from '../../shared/built-in.js';
import { isObject } from '../../shared/collections.js';
import type { Binding } from '../bind/binding.js';
import { sourceOf } from '../declare/class-source.js';

/** A `view` is left open. So is a `likelyView`, with a warning. A `possibleView` is closed, with one. */
type Kind = 'view' | 'likelyView' | 'possibleView';

// A browser has no `isProxy`, so there any object may be one.
const { isProxy } =
  builtIn<{ types: { isProxy?: (it: object) => boolean } }>('node:util')?.types ?? {};
const mayBeProxy = isProxy ?? (() => true);

/** Whether it is a proxy, or inherits from a proxy or from anything but a class. */
export function mayBeView(value: object): boolean {
  for (let at: object | null = value; at; at = Reflect.getPrototypeOf(at)) {
    if (mayBeProxy(at) || (at !== value && !Object.hasOwn(at, 'constructor'))) return true;
  }
  return false;
}

/** The dependency that `value` is most likely a view of, if any. `key` names its disposer. */
export function findView(value: object, key: PropertyKey, deps: Map<unknown, Binding>) {
  let best: { kind: Kind; of: Binding } | undefined;
  for (const [dep, of] of deps) {
    const kind = hasMethod(dep, key) && attempt(() => relationTo(value, dep, key));
    if (kind === 'view') return { kind, of };
    if (kind && best?.kind !== 'likelyView') best = { kind, of };
  }
  return best;
}

function relationTo(value: object, dep: object, key: PropertyKey): Kind | undefined {
  const isSame = memberOf(value, key) === memberOf(dep, key);
  const isHeir = inherits(value, dep);
  if (isHeir && isSame) return 'view';
  // A proxy may refuse to undo a write, as Vue's `readonly` does, so it is only ever read.
  if (mayBeProxy(dep)) return likenessOf(value, dep, key);
  const isRead = readsFrom(value, dep, key);
  if (isRead === undefined) return isHeir ? undefined : 'possibleView';
  // Any other method shows whether the proxy wraps them all, and whether it keeps its wrappers.
  const other = memberOf(value, 'valueOf');
  const wrapsAll = ![dep, classOf(value)].some((it) => memberOf(it, 'valueOf') === other);
  if (isRead) return isSame || wrapsAll ? 'view' : 'possibleView';
  return wrapsAll && other === memberOf(value, 'valueOf') ? 'possibleView' : undefined;
}

/**
 * Whether a read of `key` on `value` reaches `dep`, which has a getter there for that one read.
 * It is `undefined` if `dep` can take no getter, as when it is frozen.
 */
function readsFrom(value: object, dep: object, key: PropertyKey): boolean | undefined {
  const [method, before] = [memberOf(dep, key), Reflect.getOwnPropertyDescriptor(dep, key)];
  let isRead = false;
  const get = () => ((isRead = true), method);
  if (!Reflect.defineProperty(dep, key, { configurable: true, get })) return undefined;
  memberOf(value, key);
  if (before) Reflect.defineProperty(dep, key, before);
  else Reflect.deleteProperty(dep, key);
  return isRead;
}

/** Judges by reading alone. A view has the class and the members of `dep`, and its disposer, perhaps wrapped. */
function likenessOf(value: object, dep: object, key: PropertyKey): Kind | undefined {
  if (classOf(value) && classOf(value) !== classOf(dep)) return undefined;
  const isSame = memberOf(value, key) === memberOf(dep, key);
  if (!isSame && !wrapsLikeOthers(value, key)) return undefined;
  let [sharesObject, differs] = [false, false];
  const names = Reflect.ownKeys(dep);
  for (const name of names) {
    // A descriptor holds the member as it is, where a read may give a proxy over it.
    const read = Object.hasOwn(value, name) ? ownValueOf : memberOf;
    const member = read(dep, name);
    if (Object.is(member, read(value, name))) sharesObject ||= isObject(member);
    else differs ||= read === ownValueOf || typeof member !== 'function';
  }
  if (differs) return sharesObject ? 'possibleView' : undefined;
  if (sharesObject) return 'view';
  // Equal numbers and strings, or methods that are wrapped for private fields, are only a hint.
  return isSame && !names.length ? 'possibleView' : 'likelyView';
}

/** Whether `value` may be a view or a copy of `other`, as far as reading the two can tell. */
export function looksLike(value: object, other: unknown, key: PropertyKey): boolean {
  const kind = hasMethod(other, key) && attempt(() => likenessOf(value, other, key));
  return kind === 'view' || !!(kind && isProxy);
}

/** Whether it is an instance of a class, and no proxy gives it a disposer that the class lacks. */
export function closesAsItsClass(value: object, key: PropertyKey): boolean {
  const type = classOf(value);
  const isOfClass = memberOf(value, key) === memberOf(type, key);
  return !!type && (isOfClass || Object.hasOwn(value, key) || wrapsLikeOthers(value, key));
}

/** Whether one of the two is an instance of the other's class. */
export function areOfOneClass(one: unknown, other: unknown): boolean {
  const [ours, theirs] = [classOf(one), classOf(other)];
  return !!ours && !!theirs && (inherits(one, theirs) || inherits(other, ours));
}

function inherits(value: unknown, from: object): boolean {
  return Object.prototype.isPrototypeOf.call(from, value as object);
}

/** Whether its method `key` is a wrapper with the same code as that around another method. */
function wrapsLikeOthers(value: object, key: PropertyKey): boolean {
  const [one, other] = [memberOf(value, key), memberOf(value, 'valueOf')];

  return typeof other === 'function' && sourceOf(one) === sourceOf(other);
}

/** The prototype of its class. An object literal, a function and an heir have none. */
function classOf(value: unknown): object | undefined {
  const type = typeof value === 'object' && attempt(() => Reflect.getPrototypeOf(value!));
  const isClass = type && Object.hasOwn(type, 'constructor') && Reflect.getPrototypeOf(type);
  return isClass ? type : undefined;
}

function hasMethod(dep: unknown, key: PropertyKey): dep is object {
  return typeof memberOf(dep, key) === 'function';
}

function ownValueOf(holder: object, key: PropertyKey): unknown {
  return Reflect.getOwnPropertyDescriptor(holder, key)?.value;
}

/** A proxy may throw at any look, as validated configuration does for an unknown member. */
function memberOf(holder: unknown, key: PropertyKey): unknown {
  return attempt(() => (holder as Record<PropertyKey, unknown> | undefined)?.[key]);
}
