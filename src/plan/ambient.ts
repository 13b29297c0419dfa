import { processWide } from '../declare/process-wide.js';
import { topFrame, type Frame } from './frame.js';
import type { Store } from './store.js';

/** The part of `AsyncLocalStorage` that is used. */
interface Storage {
  getStore(): Frame | undefined;
  run<T>(frame: Frame | undefined, fn: () => T): T;
  disable?(): void;
}

interface Ambient {
  /** The innermost frame on the call stack. It wins over `storage`. */
  frame: Frame | undefined;
  /** Made at first need, because on some runtimes it slows every promise. */
  storage: Storage | undefined;
  /** Something relies on `storage` for good. */
  inUse: boolean;
  /** How many asynchronous constructions are running. */
  busy: number;
  /** How many starts are under way. */
  starting: number;
  /** How many stores are running their disposers. */
  closing: number;
  /** What `setDefaultContainer` set. */
  fallback: Frame | undefined;
}

export const ambient = processWide<Ambient>('ambient', {
  frame: undefined,
  storage: undefined,
  inUse: false,
  busy: 0,
  starting: 0,
  closing: 0,
  fallback: undefined,
});

/** Nothing is being constructed, so a `resolve` cannot be a run-time dependency of anything. */
export function isIdle(): boolean {
  return ambient.frame === undefined && ambient.busy === 0;
}

export function currentFrame(): Frame | undefined {
  return ambient.frame ?? ambient.storage?.getStore();
}

/** Makes `frame` current while `fn` is on the stack. */
export function during<T>(frame: Frame | undefined, fn: () => T): T {
  const before = ambient.frame;
  ambient.frame = frame;
  try {
    return fn();
  } finally {
    ambient.frame = before;
  }
}

/**
 * Makes `frame` current in `fn` and in all that `fn` starts, where the runtime can. With `briefly`,
 * the caller calls {@link release} when it is done.
 */
export function beneath<T>(frame: Frame, fn: () => T, briefly = false): T {
  const storage = (ambient.storage ??= createStorage());
  if (!storage) return during(frame, fn);
  ambient.inUse ||= !briefly;
  return during(frame.live || frame.outer ? frame : undefined, () => storage.run(frame, fn));
}

/** Whether timers and promises begun now would see another container or scope than `owner`. */
export function needsMask(owner: Store): boolean {
  const context = ambient.storage?.getStore();
  return context !== undefined && (context.store !== owner || context.requester !== undefined);
}

/** Calls `fn` so that what it leaves running sees `owner`, and not whoever happened to ask. */
export function masked<Args extends unknown[]>(
  owner: Store,
  fn: (...args: Args) => unknown,
  ...args: Args
): unknown {
  const { storage } = ambient;
  return storage
    ? storage.run(topFrame(owner, undefined, undefined), () => fn(...args))
    : fn(...args);
}

/** Stops following asynchronous calls, unless something still relies on it. */
export function release(): void {
  if (!ambient.inUse && !ambient.closing) ambient.storage?.disable?.();
}

interface Hooks {
  AsyncLocalStorage?: new () => Storage;
}

/** Found without an import, so that bundlers for the browser see nothing to polyfill. */
function createStorage(): Storage | undefined {
  const host = globalThis as Hooks & { process?: { getBuiltinModule?(id: string): Hooks } };
  // Node before 20.16 has no getBuiltinModule.
  const self = (typeof module === 'object' ? module : {}) as { require?(id: string): Hooks };
  const id = 'node:async_hooks';
  const Found = (
    host.process?.getBuiltinModule?.(id) ??
    (host.process && self.require?.(id)) ??
    host
  ).AsyncLocalStorage;
  return Found && new Found();
}
