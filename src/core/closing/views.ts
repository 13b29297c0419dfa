// Tells a view from a new object. A view is a proxy over a dependency, or inherits from one, so its
// disposer is really that dependency's.
import { builtIn } from '../../shared/built-in.js';
import { isObject } from '../../shared/collections.js';
import type { Binding } from '../bind/binding.js';
import { entryOf } from '../bind/owners.js';

/** A `view` is left open. So is a `likelyView`, with a warning. A `possibleView` is closed, with one. */
type Kind = 'view' | 'likelyView' | 'possibleView';

type Types = { isProxy?: (value: object) => boolean };

// A browser has no `isProxy`, so there any object may be one.
const { isProxy } = builtIn<{ types: Types }>('node:util')?.types ?? {};
const mayBeProxy = isProxy ?? (() => true);

/** The object behind each view. A view of a view is compared with that. */
const viewed = new WeakMap<object, object>();

/** Whether it is a proxy, or inherits from a proxy or from anything but a class. */
export function mayBeView(value: object): boolean {
  for (let at: object | null = value; at; at = Reflect.getPrototypeOf(at)) {
    if (mayBeProxy(at) || (at !== value && !Object.hasOwn(at, 'constructor'))) return true;
  }
  return false;
}

/** How `value` stands to the dependency that it is most likely a view of. `key` names its disposer. */
export function relationOf(value: object, key: PropertyKey, deps: Map<unknown, Binding>) {
  let best: { kind: Kind; to: Binding } | undefined;
  for (const [each, to] of deps) {
    const dep = viewed.get(each as object) ?? each;
    const kind = hasMethod(dep, key) && attempt(() => relationTo(value, dep, key));
    if (kind === 'view') return (viewed.set(value, dep as object), { kind, to });
    if (kind && best?.kind !== 'likelyView') best = { kind, to };
  }
  return best;
}

function relationTo(value: object, dep: object, key: PropertyKey): Kind | undefined {
  const isSame = memberOf(value, key) === memberOf(dep, key);
  const isHeir = Object.prototype.isPrototypeOf.call(dep, value);
  if (isHeir && isSame) return 'view';
  // A proxy may refuse to undo a write, as Vue's `readonly` does, so it is only ever read.
  if (mayBeProxy(dep)) return likenessOf(value, dep, key);
  const isRead = readsFrom(value, dep, key);
  if (isRead === undefined) return isHeir ? undefined : 'possibleView';
  // Any other method shows whether the proxy wraps them all, and whether it keeps its wrappers.
  const other = memberOf(value, 'valueOf');
  const wrapsAll = [dep, Reflect.getPrototypeOf(value)].every(
    (it) => memberOf(it, 'valueOf') !== other,
  );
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
  for (const name of Reflect.ownKeys(dep)) {
    // A descriptor holds the member as it is, where a read may give a proxy over it.
    const read = Object.hasOwn(value, name) ? ownValueOf : memberOf;
    const member = read(dep, name);
    if (Object.is(member, read(value, name))) sharesObject ||= isObject(member);
    else differs ||= read === ownValueOf || typeof member !== 'function';
  }
  if (differs) return sharesObject ? 'possibleView' : undefined;
  // With private fields there is nothing to compare, and a view has to wrap each method.
  return sharesObject ? 'view' : isSame ? 'possibleView' : 'likelyView';
}

/** Whether `value` may be a view of `other`, which is no dependency and so is only read. */
export function looksLike(value: object, other: unknown, key: PropertyKey): boolean {
  const kind = hasMethod(other, key) && attempt(() => likenessOf(value, other, key));
  return kind === 'view' || !!(kind && isProxy);
}

/** A copy, as in `{ ...client }`, has the very same function as a member of its own. */
export function isCopyOf(value: object, dep: unknown, key: PropertyKey): boolean {
  return mayRead(dep) && ownValueOf(dep, key) === memberOf(value, key);
}

/** Whether it is a proxy that gives a disposer of its own in the place of that of its class. */
export function replacesDisposer(value: object, key: PropertyKey): boolean {
  const isOfClass = memberOf(value, key) === memberOf(classOf(value), key);
  return !isOfClass && !Object.hasOwn(value, key) && !wrapsLikeOthers(value, key);
}

/** Whether its method `key` is a wrapper with the same code as that around another method. */
function wrapsLikeOthers(value: object, key: PropertyKey): boolean {
  const [one, other] = [memberOf(value, key), memberOf(value, 'valueOf')];
  const codeOf = (method: unknown) => Function.prototype.toString.call(method);
  return typeof other === 'function' && codeOf(one) === codeOf(other);
}

/** The prototype of its class. An object literal, a function and an heir have none. */
export function classOf(value: unknown): object | undefined {
  const type =
    mayRead(value) && typeof value === 'object' && attempt(() => Reflect.getPrototypeOf(value));
  const isClass = type && Object.hasOwn(type, 'constructor') && Reflect.getPrototypeOf(type);
  return isClass ? type : undefined;
}

function mayRead(value: unknown): value is object {
  return isObject(value) && entryOf(value) !== 'untouchable';
}

function hasMethod(dep: unknown, key: PropertyKey): dep is object {
  return mayRead(dep) && typeof memberOf(dep, key) === 'function';
}

function ownValueOf(holder: object, key: PropertyKey): unknown {
  return attempt(() => Reflect.getOwnPropertyDescriptor(holder, key)?.value as unknown);
}

function memberOf(holder: object | null | undefined, key: PropertyKey): unknown {
  return attempt(() => (holder as Record<PropertyKey, unknown>)[key]);
}

/** A proxy may throw at any look, as validated configuration does for an unknown member. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
