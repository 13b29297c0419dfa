import type { Lifecycle } from 'tsyringe';
import { isDecorated } from './class-record.js';
import type { Container } from './container.js';
import type { TakesDeps } from './decorators.js';
import type { Dependency, ResolvedAll } from './dependency.js';
import type { Class, InjectionToken } from './token.js';

/** What {@link provide} and {@link wrap} return. */
export interface TokenProvider<T = unknown> {
  /** The token that it provides or wraps. */
  readonly token: InjectionToken<T>;
  /** Private to unthread. */
  readonly '~recipe': object;
}

/** An entry of `providers`: a class, which provides itself, or the result of `provide` or `wrap`. */
export type Provider = Class | TokenProvider;

/** How long an instance lives, and what happens at either end. */
export interface ProviderOptions<T> {
  /** By default a class follows its decorator, and anything else is transient. */
  readonly lifecycle?: Lifecycle;
  /** Finishes before any dependent gets the instance. It makes the provider asynchronous. */
  readonly onStart?: (instance: T) => unknown;
  /** Closes the instance in place of its own dispose method. `false` leaves it open. */
  readonly onDispose?: ((instance: T) => unknown) | false;
}

/** A factory receives the values of its `deps`, or the container if it has none. */
export type FactoryArguments<Deps> = Deps extends readonly unknown[]
  ? ResolvedAll<Deps>
  : [container: Container];

/** The ways to make a `T`. Exactly one of the `use…` members is given. */
export type Recipe<T, Deps = undefined, C extends Class<T> = Class<T>> = NoInfer<
  ProviderOptions<T>
> & {
  /** The dependencies of the class or factory. */
  readonly deps?: Deps;
} & (
    | { readonly useValue: NoInfer<T> }
    | { readonly useClass: C & TakesDeps<C, Deps> }
    | { readonly useFactory: NoInfer<(...args: FactoryArguments<Deps>) => T> }
    | {
        readonly useAsyncFactory: NoInfer<(...args: FactoryArguments<Deps>) => T | PromiseLike<T>>;
      }
    | { readonly useToken: NoInfer<InjectionToken<T>> }
  );

/** A recipe as the linker reads it, before anything in it is trusted. */
export interface RawRecipe extends ProviderOptions<unknown> {
  readonly deps?: readonly unknown[];
  readonly useValue?: unknown;
  readonly useClass?: unknown;
  readonly useFactory?: unknown;
  readonly useAsyncFactory?: unknown;
  readonly useToken?: unknown;
  readonly useWrapper?: unknown;
}

/**
 * Says how to make the value of `token`. Faults in it are reported by `createContainer`.
 *
 * @example
 * provide(POOL, { useAsyncFactory: connect, deps: [URL], lifecycle: Lifecycle.Singleton });
 */
export function provide<
  T,
  const Deps extends readonly Dependency[] | undefined = undefined,
  C extends Class<T> = Class<T>,
>(token: InjectionToken<T>, recipe: Recipe<T, Deps, C>): TokenProvider<T> {
  return { token, '~recipe': { ...recipe } };
}

/**
 * Decorates the binding that `token` already has. The result lives as long as what it wraps.
 * A wrap that its module keeps private applies to that module alone.
 *
 * @example
 * wrap(STORE, [Metrics], (store, metrics) => new TimedStore(store, metrics));
 */
export function wrap<T, const Deps extends readonly Dependency[]>(
  token: InjectionToken<T>,
  deps: Deps,
  wrapper: NoInfer<(inner: T, ...deps: ResolvedAll<Deps>) => T>,
  options?: Omit<ProviderOptions<NoInfer<T>>, 'lifecycle'>,
): TokenProvider<T> {
  return { token, '~recipe': { ...options, deps, useWrapper: wrapper } };
}

/** Whether `value` is the result of `provide` or `wrap`, or a decorated class. */
export function isProvider(value: unknown): value is Provider {
  return typeof value === 'function' ? isDecorated(value as Class) : isTokenProvider(value);
}

export function isTokenProvider(value: unknown): value is TokenProvider {
  return typeof value === 'object' && value !== null && '~recipe' in value;
}
