// provide() and wrap(), with the types that check a spec against its token.
import { isDecorated } from './class-record.js';
import type { AppContainer } from './container.js';
import type { TakesDeps } from './decorator-types.js';
import type { Dependency, ResolvedAll } from './dependency.js';
import { declared } from './observer.js';
import {
  isTokenProvider,
  type Provider,
  type ProviderOptions,
  type TokenProvider,
} from './provider.js';
import type { Class, InjectionToken } from './token.js';

/** A factory receives the values of its `deps`, or the container if it has none. */
export type FactoryArguments<Deps> = Deps extends readonly unknown[]
  ? ResolvedAll<Deps>
  : [container: AppContainer];

/** The ways to make a `T`. Exactly one of the `use…` members is given. */
export type ProviderSpec<T, Deps = undefined, C extends Class<T> = Class<T>> = NoInfer<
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
>(token: InjectionToken<T>, options: ProviderSpec<T, Deps, C>): TokenProvider<T> {
  return declared({ token, '~recipe': { ...options } });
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
  options?: Omit<ProviderOptions<NoInfer<T>>, 'lifecycle' | 'key'>,
): TokenProvider<T> {
  return declared({ token, '~recipe': { ...options, deps, useWrapper: wrapper } });
}

/** Whether `value` is the result of `provide` or `wrap`, or a decorated class. */
export function isProvider(value: unknown): value is Provider {
  return typeof value === 'function' ? isDecorated(value as Class) : isTokenProvider(value);
}
