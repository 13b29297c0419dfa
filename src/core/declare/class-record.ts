// What the decorators said of each class, and which class's record holds for a wrapped one.
import type { Fault } from '../errors/fault.js';
import { derivationOf } from './class-source.js';
import { NO_OPTIONS, type RawOptions } from './options.js';
import { processWide } from './process-wide.js';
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
  if (hasDecorator(target)) return true;
  const original = originalOf(target);
  if (original !== target) return isDecorated(original);
  const base = decoratedBaseOf(target);
  return !!base && !!derivationOf(target, base).wraps;
}

/** The class behind a proxy, or behind a function that has taken over its prototype. */
export function originalOf(target: AbstractClass): AbstractClass {
  const prototype: unknown = target.prototype;
  const original = (prototype as object | undefined)?.constructor;
  return isClass(original) && original.prototype === prototype ? original : target;
}

/** The class that `target` extends, if any. */
export function baseOf(target: AbstractClass): AbstractClass | undefined {
  const base: unknown = Object.getPrototypeOf(target);
  return isClass(base) ? base : undefined;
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
  // Jest and Vitest both mark their mock functions so.
  if (Object.hasOwn(target, '_isMockFunction')) return { ...own, guess: mockedClass(target) };
  const original = originalOf(target);
  if (original !== target) return optionsOf(original);
  const base = decoratedBaseOf(target);
  if (!base) return own;

  // It is either a plain subclass, or what `@traced` above `@singleton()` put in its base's place.
  const { wraps, isGuess } = derivationOf(target, base);
  const inherited = optionsOf(base);
  if ('code' in inherited) return wraps === false ? own : inherited;
  const chosen = wraps ? inherited : own;
  if (!inherited.lifecycle || !isGuess) return chosen;
  if (wraps === undefined) return unsureOfLifecycle(target);
  return { ...chosen, guess: guessedLifecycle(target, base, wraps) };
}

/** A subclass has the hooks of its nearest decorated base, as it has that base's methods. */
export function inheritedHooks(target: AbstractClass): RawOptions {
  const base = baseOf(target);
  if (!base) return NO_OPTIONS;
  const { onInit, onStart, onReady, onRun, onStop, onDispose } =
    classRecords.get(base) ?? inheritedHooks(base);
  return { onInit, onStart, onReady, onRun, onStop, onDispose };
}

function decoratedBaseOf(target: AbstractClass): AbstractClass | undefined {
  const base = baseOf(target);
  return base && isDecorated(base) ? base : undefined;
}

const STATE_IT =
  'Give the subclass a decorator. If another decorator made it, put @singleton() or @scoped() above that one.';

function unsureOfLifecycle(target: AbstractClass): Fault {
  const summary = `${nameOf(target)} is minified and has no decorator, so it is not certain whether it has the lifecycle of its base.`;
  return { code: 'UNKNOWN_PARAMETER', summary, fix: STATE_IT };
}

function guessedLifecycle(target: AbstractClass, base: AbstractClass, wraps: boolean): Fault {
  const guess = wraps
    ? `it was taken for a decorator's wrapper around ${nameOf(base)}, and has the same lifecycle`
    : `it was taken for a plain subclass of ${nameOf(base)}, and is transient`;
  const summary = `${nameOf(target)} has no decorator. From its source text ${guess}. Another build may decide otherwise.`;
  return { code: 'GUESSED_LIFECYCLE', summary, fix: STATE_IT };
}

function mockedClass(target: AbstractClass): Fault {
  const name = nameOf(target);
  const summary = `${name} is a mock and has no decorator, so it is transient.`;
  const fix = `Call singleton()(${name}) first, or injectable()(${name}) if that is what you mean.`;
  return { code: 'GUESSED_LIFECYCLE', summary, fix };
}
