// What the decorators said of each class, and which class's record holds for a wrapped one.
import type { Fault } from '../errors/fault.js';
import { wrapsItsBase } from './class-source.js';
import { NO_OPTIONS } from './options.js';
import { processWide } from './process-wide.js';
import type { RawOptions } from './provider.js';
import { installed } from './reader.js';
import { nameOf, type AbstractClass } from './token.js';

export interface ClassRecord extends RawOptions {
  /** One dependency for each constructor parameter. */
  readonly deps: readonly unknown[];
}

export const classRecords = processWide('classes', new WeakMap<object, ClassRecord>());

export function isClass(value: unknown): value is AbstractClass {
  return typeof value === 'function' && value !== Function.prototype;
}

/** Whether a decorator was put on this very class. */
export function hasDecorator(target: AbstractClass): boolean {
  const { reader } = installed;
  return classRecords.has(target) || !!(reader?.recorded(target) ?? reader?.lifecycleOf(target));
}

/** Whether it has a decorator, or is what another decorator put in the place of such a class. */
export function isDecorated(target: AbstractClass): boolean {
  const wrapped = hasDecorator(target) ? target : wrappedClass(target);
  return isClass(wrapped) && (wrapped === target || isDecorated(wrapped));
}

/** The class behind a proxy, or behind a function that has taken over its prototype. */
export function originalOf(target: AbstractClass): AbstractClass {
  const prototype: unknown = target.prototype;
  const original = (prototype as object | undefined)?.constructor;
  return isClass(original) && original.prototype === prototype ? original : target;
}

/** The lifecycle and other options that its decorators gave the class, or why that is not certain. */
export function optionsOf(target: AbstractClass): RawOptions | Fault {
  const record = classRecords.get(target);
  if (record?.lifecycle !== undefined) return record;
  const lifecycle = installed.reader?.lifecycleOf(target);
  const own = record ?? inheritedHooks(target);
  if (lifecycle !== undefined) return { ...own, lifecycle };
  // An explicit @injectable() on a subclass means that it is transient.
  if (hasDecorator(target)) return own;
  const wrapped = wrappedClass(target);
  if (wrapped !== 'unsure') return wrapped ? optionsOf(wrapped) : own;
  const inherited = optionsOf(Object.getPrototypeOf(target) as AbstractClass);
  return 'code' in inherited || inherited.lifecycle ? unsureOfLifecycle(target) : own;
}

/** A subclass has the hooks of its nearest decorated base, as it has that base's methods. */
export function inheritedHooks(target: AbstractClass): RawOptions {
  const base: unknown = Object.getPrototypeOf(target);
  if (!isClass(base)) return NO_OPTIONS;
  const { onStart, onReady, onStop, onDispose } = classRecords.get(base) ?? inheritedHooks(base);
  return { onStart, onReady, onStop, onDispose };
}

/** The class that `target` was put in the place of, as by `@traced` above `@singleton()`. */
function wrappedClass(target: AbstractClass): AbstractClass | 'unsure' | undefined {
  const original = originalOf(target);
  if (original !== target) return original;
  const base: unknown = Object.getPrototypeOf(target);
  if (!isClass(base) || !isDecorated(base)) return undefined;
  const wraps = wrapsItsBase(target, base);
  return wraps === undefined ? 'unsure' : wraps ? base : undefined;
}

function unsureOfLifecycle(target: AbstractClass): Fault {
  return {
    code: 'UNKNOWN_PARAMETER',
    summary: `${nameOf(target)} is minified and has no decorator, so it is not certain whether it has the lifecycle of its base.`,
    fix: 'Give the subclass a decorator. If another decorator made it, put @singleton() or @scoped() above that one.',
  };
}
