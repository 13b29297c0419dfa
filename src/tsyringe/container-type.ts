// The type of the default entry point's container, and what it adds to the core's types.
import type {
  delay,
  DependencyContainer,
  Frequency,
  InjectionToken as TsyringeToken,
  RegistrationOptions,
} from 'tsyringe';
import type { Container as CoreContainer, Limits } from '../core/index.js';
import type { ChildOptions, Dependency, InjectionToken, Module } from '../core/index.js';
import type { Class } from '../core/seams.js';

declare module '../core/declare/additions.js' {
  interface AddedTokens<T> {
    delayed: ReturnType<typeof delay<T>>;
  }
  interface AddedTypes {
    container: Container;
  }
}

/** The providers that tsyringe's `register` takes. */
export type Registrable<T> =
  | Class<T>
  | { useValue: T }
  | { useClass: Exclude<InjectionToken<T>, string | symbol> }
  | { useToken: InjectionToken<T> }
  | { useFactory: (container: Container) => T };

/** A root or child container. It can stand wherever tsyringe's `DependencyContainer` is wanted. */
export interface Container extends CoreContainer, DependencyContainer {
  /** Returns the value of a token, building what it needs. */
  resolve<T>(token: Dependency<T>): T;
  /** Returns the value of every provider of a token. Having none is an error; see `all`. */
  resolveAll<T>(token: InjectionToken<T>): T[];
  /** Shuts down within limits: `onStop` hooks, the work in progress, then children, scopes and instances. */
  dispose(limits: Limits): Promise<void>;
  /** The same with no limit, but for 8 seconds on the work in progress. */
  dispose(): Promise<void>;
  /** Makes a container that rebuilds the singletons its overrides affect, and shares all others. */
  createChildContainer<const Modules extends readonly Module[] = []>(
    options?: ChildOptions<Modules>,
  ): Container;
  /** Whether this container provides a token or, with `recursive`, one of its parents does. */
  isRegistered<T>(token: InjectionToken<T>, recursive?: boolean): boolean;
  /** Adds a provider. The last one serves `resolve`, and all serve `resolveAll`. */
  register<T>(
    token: InjectionToken<T>,
    provider: NoInfer<Registrable<T>>,
    options?: RegistrationOptions & { shared?: boolean },
  ): this;
  /** Adds a singleton: the class or token `to`, or the class `from` itself. */
  registerSingleton<T>(from: InjectionToken<T>, to?: InjectionToken<NoInfer<T>>): this;
  /** Adds the class or token `to` as a provider of `from`. */
  registerType<T>(from: InjectionToken<T>, to: InjectionToken<NoInfer<T>>): this;
  /** Adds a value. */
  registerInstance<T>(token: InjectionToken<T>, instance: NoInfer<T>): this;
  /** Calls `callback` before a token is resolved here, in a child or in a scope. */
  beforeResolution<T>(
    token: InjectionToken<T>,
    callback: (token: TsyringeToken<T>, type: 'Single' | 'All') => void,
    options?: { frequency: Frequency },
  ): void;
  /** Calls `callback` after a token is resolved here, in a child or in a scope. */
  afterResolution<T>(
    token: InjectionToken<T>,
    callback: (token: TsyringeToken<T>, result: T | T[], type: 'Single' | 'All') => void,
    options?: { frequency: Frequency },
  ): void;
  /** Forgets instances, interceptors and bindings made on this container. Modules and `values` stay. */
  reset(): void;
  /** Forgets instances, and values registered on this container. */
  clearInstances(): void;
}
