// Finds the runtime's AsyncLocalStorage without an import, so that a browser bundle needs no polyfill.
import { builtIn } from '../../shared/built-in.js';

/** The part of `AsyncLocalStorage` that is used. */
export interface Storage<T> {
  getStore(): T | undefined;
  run<Result>(store: T, fn: () => Result): Result;
  disable?(): void;
}

interface AsyncHooks {
  AsyncLocalStorage?: new <T>() => Storage<T>;
}

export function createStorage<T>(): Storage<T> | undefined {
  const hooks = builtIn<AsyncHooks>('node:async_hooks') ?? (globalThis as AsyncHooks);
  const Found = hooks.AsyncLocalStorage;
  const storage = Found && new Found<T>();
  try {
    storage?.disable?.();
  } catch {
    // workerd has the method, but only to throw that it is not implemented.
    storage!.disable = undefined;
  }
  return storage;
}

/** What to do where a context ends at the first `await`, for want of `AsyncLocalStorage`. */
export function adviceOnAwait(): string {
  const { navigator } = globalThis as { navigator?: { userAgent?: string } };
  return navigator?.userAgent === 'Cloudflare-Workers' && !createStorage()
    ? "On workerd, a run ends at its first await unless you set the nodejs_compat flag with a compatibility date of 2024-09-23 or later. With nodejs_als or an earlier date, set globalThis.AsyncLocalStorage to that of 'node:async_hooks'."
    : 'In a browser, a run ends at its first await.';
}
