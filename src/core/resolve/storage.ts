// Finds the runtime's AsyncLocalStorage without an import, so that a browser bundle needs no polyfill.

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
  const host = globalThis as AsyncHooks & {
    process?: { getBuiltinModule?(id: string): AsyncHooks };
  };
  // Node before 20.16 has no getBuiltinModule.
  const self = (typeof module === 'object' ? module : {}) as { require?(id: string): AsyncHooks };
  const id = 'node:async_hooks';
  const Found = (
    host.process?.getBuiltinModule?.(id) ??
    (host.process && self.require?.(id)) ??
    host
  ).AsyncLocalStorage;
  return Found && new Found<T>();
}
