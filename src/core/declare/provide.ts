// provide() and wrap(), with the types that check a spec against its token.
import { isDecorated } from './class-record.js';
import type { AppContainer } from './container.js';
import type {
  Dependencies,
  DependencyList,
  EitherArguments,
  NamedDependencies,
  Resolved,
  ResolvedAll,
} from './dependency.js';
import type { TakesDeps } from './deps-check.js';
import { declared } from './observer.js';
import { recipeOf } from './options.js';
import {
  isTokenProvider,
  type Provider,
  type ProviderOptions,
  type TokenProvider,
} from './provider.js';
import type { AbstractClass, Class, InjectionToken, Token } from './token.js';

/** A factory receives the values of its `deps`, or the container if it has none. */
export type FactoryArguments<Deps> = Deps extends undefined
  ? [container: AppContainer]
  : Deps extends readonly unknown[]
    ? ResolvedAll<Deps>
    : [deps: Resolved<Deps>];

/** The ways to make a `T`. */
export type Ways<T, Deps, C> = {
  /** The value itself. */
  readonly useValue: NoInfer<T>;
  /** A class to construct. */
  readonly useClass: C & TakesDeps<C, Deps>;
  /** A function that makes the value. */
  readonly useFactory: NoInfer<(...args: FactoryArguments<Deps>) => T>;
  /** A function that makes the value, and is awaited. */
  readonly useAsyncFactory: NoInfer<(...args: FactoryArguments<Deps>) => T | PromiseLike<T>>;
  /** Another token, whose value this one shares. */
  readonly useToken: NoInfer<InjectionToken<T>>;
};

/** The same as {@link Class}, under a name that says in the compiler's message which option is wrong. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any, @typescript-eslint/no-unused-vars
export type ClassFor<_Option, T> = { new (...args: any[]): T; readonly prototype: unknown };

export type Way = keyof Ways<unknown, unknown, unknown>;

export type SpecKey = Way | keyof ProviderOptions<unknown> | 'deps';

/**
 * The options of `provide`. `Keys` are those that were written: with a `use…` member among them, it
 * says how to make the value, and without one the token's own class `Own` is constructed.
 */
export type ProviderSpec<T, Deps, C, Own, Keys extends SpecKey> = NoInfer<ProviderOptions<T>> & {
  /** The dependencies of the class or factory: a list, or an object of named ones. */
  readonly deps?: Deps;
} & { readonly [Key in Keys]?: unknown } & {
  // The compiler infers `C` from here, as it cannot from the undecided type below.
  readonly useClass?: C | undefined;
} & ([Keys & Way] extends [never]
    ? Constructible<Own, { readonly deps?: TakesDeps<Own, Deps> }>
    : { [Key in Way]: Pick<Ways<T, Deps, C>, Key> }[Keys & Way]);

/** `Then` if `Own` is a class that can be constructed. A {@link Token} only has the type of one. */
export type Constructible<Own, Then = unknown> = [Own] extends [never]
  ? NeedsWay
  : [Own] extends [Class]
    ? 'prototype' extends keyof Own
      ? Then
      : [Own] extends [Token]
        ? NeedsWay
        : Then
    : NeedsWay;

export type NeedsWay = {
  'this token cannot be constructed, so give useValue, useClass, useFactory, useAsyncFactory or useToken': never;
};

/** Provides a class by constructing it, as listing the class itself does. */
export function provide<C>(type: C & Constructible<C>): TokenProvider<Resolved<C>>;
/**
 * Says how to make the value of `token`. A class needs no `use…` member to provide itself. Faults
 * in the options are reported by `createContainer`.
 *
 * @example
 * provide(POOL, { useAsyncFactory: connect, deps: [URL], lifecycle: Lifecycle.Singleton });
 * provide(Copier, { deps: { source: SOURCE_DIR, target: TARGET_DIR } });
 */
export function provide<
  T,
  const Deps extends Dependencies | undefined = undefined,
  C extends ClassFor<'useClass', T> = Class<T>,
  Own extends AbstractClass = never,
  Keys extends SpecKey = SpecKey,
>(token: InjectionToken<T> | Own, options: ProviderSpec<T, Deps, C, Own, Keys>): TokenProvider<T>;
export function provide(token: InjectionToken, options: object = {}): TokenProvider {
  return declared({ token, '~recipe': recipeOf(token, options) });
}

/**
 * Decorates the binding that `token` already has. The result lives as long as what it wraps.
 * A wrap that its module keeps private applies to that module alone.
 *
 * @example
 * wrap(STORE, [Metrics], (store, metrics) => new TimedStore(store, metrics));
 */
export function wrap<
  T,
  const List extends DependencyList,
  const Named extends NamedDependencies = NamedDependencies,
>(
  token: InjectionToken<T>,
  deps: List | Named,
  wrapper: NoInfer<(inner: T, ...deps: EitherArguments<List, Named>) => T>,
  options?: Omit<ProviderOptions<NoInfer<T>>, 'lifecycle' | 'key' | 'override'>,
): TokenProvider<T> {
  return declared({ token, '~recipe': { ...options, deps, useWrapper: wrapper } });
}

/** Whether `value` is the result of `provide` or `wrap`, or a decorated class. */
export function isProvider(value: unknown): value is Provider {
  return typeof value === 'function' ? isDecorated(value as Class) : isTokenProvider(value);
}
