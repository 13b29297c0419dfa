// What a providers list holds, as plain data.
import type { Lifecycle } from './lifecycle.js';
import type { Class, InjectionToken } from './token.js';

/** What `provide` and `wrap` return. */
export interface TokenProvider<T = unknown> {
  /** The token that it provides or wraps. */
  readonly token: InjectionToken<T>;
  /** Private to unthread. */
  readonly '~recipe': object;
}

/** An entry of `providers`: a class, which provides itself, or the result of `provide` or `wrap`. */
export type Provider = Class | TokenProvider;

/** What happens at either end of an instance's life. */
export interface Hooks<T> {
  /** Finishes before any dependent gets the instance. It makes the provider asynchronous. */
  readonly onStart?: (instance: T) => unknown;
  /** Closes the instance in place of its own dispose method. `false` leaves it open. */
  readonly onDispose?: ((instance: T) => unknown) | false;
}

/** What only a singleton may say. */
export interface SingletonOptions {
  /** No child's override rebuilds it. Only a child's `fresh`, or its own provider, replaces it. */
  readonly shared?: boolean;
}

/** How long an instance lives, and what happens at either end. */
export interface ProviderOptions<T> extends Hooks<T>, SingletonOptions {
  /** By default a class follows its decorator, and anything else is transient. */
  readonly lifecycle?: Lifecycle;
}

/** A recipe before anything in it is trusted. */
export interface RawRecipe extends ProviderOptions<unknown> {
  readonly deps?: readonly unknown[];
  readonly useValue?: unknown;
  readonly useClass?: unknown;
  readonly useFactory?: unknown;
  readonly useAsyncFactory?: unknown;
  readonly useToken?: unknown;
  readonly useWrapper?: unknown;
  /** Its value is one object whatever a container does, so that not even `fresh` rebuilds it. */
  readonly '~fixed'?: boolean;
}

export function isTokenProvider(value: unknown): value is TokenProvider {
  return typeof value === 'object' && value !== null && '~recipe' in value;
}
