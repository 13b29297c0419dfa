// The options that specs and class decorators share: merging them, and finding what is wrong.
import { invalidInput, wrongType, type Fault } from '../errors/fault.js';
import { Lifecycle } from './lifecycle.js';
import type { Hooks, SingletonOptions } from './provider.js';

export type AnyHook = ((instance: unknown, ...args: unknown[]) => unknown) | string | symbol;

/** The options of a provider or decorator, whatever the type of its instance. */
export interface RawOptions extends Hooks<AnyHook>, SingletonOptions<AnyHook> {
  readonly lifecycle?: Lifecycle;
  readonly key?: string;
  readonly override?: boolean;
  /** The warning to give, where something about a class had to be guessed. */
  readonly guess?: Fault;
}

/** A provider's options before anything in it is trusted. */
export interface RawSpec extends RawOptions {
  readonly deps?: object;
  readonly useValue?: unknown;
  readonly useClass?: unknown;
  readonly useFactory?: unknown;
  readonly useAsyncFactory?: unknown;
  readonly useToken?: unknown;
  readonly useWrapper?: unknown;
  /** Its value is one object whatever a container does, so that not even `fresh` rebuilds it. */
  readonly '~fixed'?: boolean;
}

export const HOOKS = ['onInit', 'onStart', 'onReady', 'onRun', 'onStop', 'onDispose'] as const;
export const OPTIONS = [...HOOKS, 'eager', 'shared'] as const;
const SINGLETON_ONLY = ['onReady', 'onRun', 'onStop', 'eager', 'shared'] as const;

export const NO_OPTIONS: RawOptions = {};

/**
 * A copy of what `provide` was given. A class with no `use…` member provides itself, but only if
 * `options` are options: `provide(Base, Impl)` has to stay a fault.
 */
export function recipeOf(token: unknown, options: object): object {
  const providesItself =
    typeof token === 'function' &&
    isPlainObject(options) &&
    !Object.keys(options).some((key) => key.startsWith('use'));
  return providesItself ? { ...options, useClass: token } : { ...options };
}

/** Whether it is an object literal or a namespace, from this realm or another. */
export function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || !value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** Each option of `own`, or else that of `base`. */
export function mergeOptions(own: RawOptions, base: RawOptions): RawOptions {
  return {
    lifecycle: own.lifecycle ?? base.lifecycle,
    onInit: own.onInit ?? base.onInit,
    onStart: own.onStart ?? base.onStart,
    onReady: own.onReady ?? base.onReady,
    onRun: own.onRun ?? base.onRun,
    onStop: own.onStop ?? base.onStop,
    onDispose: own.onDispose ?? base.onDispose,
    eager: own.eager ?? base.eager,
    shared: own.shared ?? base.shared,
  };
}

/** An option of the wrong type. `subject` says where the options stand. */
export function faultInTypes(options: RawOptions, subject: () => string): Fault | undefined {
  const key = OPTIONS.find((key) => {
    const value = options[key];
    if (
      value === undefined ||
      value === false ||
      (key === 'onDispose' && (!value || value === true))
    ) {
      return false;
    }
    if (key === 'eager' || key === 'shared') return typeof value !== 'boolean';
    return !value || !['function', 'string', 'symbol'].includes(typeof value);
  });
  if (!key) return undefined;
  const expected = key.startsWith('on') ? 'a function or the name of a method' : 'true or false';
  return wrongType(`In ${subject()}, ${key}`, options[key], expected);
}

/** An option that only a singleton can honour, on something of another lifecycle. */
export function faultForLifecycle(
  options: RawOptions,
  lifecycle: Lifecycle | undefined,
  subject: () => string,
): Fault | undefined {
  const key = lifecycle !== Lifecycle.Singleton && SINGLETON_ONLY.find((key) => options[key]);
  if (!key) return undefined;
  const summary = `In ${subject()}, ${key} cannot take effect, because it is not a singleton.`;
  return invalidInput(summary, `Use @singleton() or Lifecycle.Singleton, or remove ${key}.`);
}
