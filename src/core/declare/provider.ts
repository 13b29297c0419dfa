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

/** The names of the methods of `T` that can be called with `Args`. */
export type MethodName<T, Args extends unknown[] = [], Key = keyof T> = (string | symbol) &
  (Key extends keyof T
    ? T[Key] extends ((...args: Args) => unknown) | undefined
      ? Key
      : never
    : never);

/** A function that gets the instance, or the name of one of the instance's methods. */
export type Hook<T> = ((instance: T) => unknown) | MethodName<T>;

/** The same for `onRun`, which is also given the `STOPPING` signal. */
export type RunHook<T> =
  ((instance: T, stopping: AbortSignal) => unknown) | MethodName<T, [stopping: AbortSignal]>;

/** What any provider may do at either end of an instance's life. `false` turns off a class's own hook. */
export interface Hooks<H> {
  /** Runs at once, when the injected fields are set. It must not return a promise. */
  readonly onInit?: H | false;
  /** Finishes before any dependent gets the instance. It makes the provider asynchronous. */
  readonly onStart?: H | false;
  /** Closes the instance in place of its own disposer. `true` uses that, and `false` leaves it open. */
  readonly onDispose?: H | boolean;
}

/** What only a singleton may say. */
export interface SingletonOptions<Ready, Stop = Ready, Run = Ready> {
  /** Runs at the end of `start()`, when all is connected. This is where to listen. */
  readonly onReady?: Ready | false;
  /** A long task, such as a polling loop. `start()` begins it last, and `dispose()` waits for it. */
  readonly onRun?: Run | false;
  /** Runs at the beginning of `dispose()`, while all still works. This is where to stop taking work. */
  readonly onStop?: Stop | false;
  /** `start()` builds it, though nothing may ask for it. */
  readonly eager?: boolean;
  /** No child's override rebuilds it. Only a child's `fresh`, or its own provider, replaces it. */
  readonly shared?: boolean;
}

/** How long an instance lives, and what happens at either end. */
export interface ProviderOptions<T>
  extends Hooks<Hook<T>>, SingletonOptions<Hook<T>, Hook<T>, RunHook<T>> {
  /** By default a class follows its decorator, and anything else is transient. */
  readonly lifecycle?: Lifecycle;
  /** Names this one among the providers of its token, for `keyed`. */
  readonly key?: string;
  /** In a module, takes the place of what other modules provide for this token, or for this key. */
  readonly override?: boolean;
}

export function isTokenProvider(value: unknown): value is TokenProvider {
  return typeof value === 'object' && value !== null && '~recipe' in value;
}
