// Keeps track of the current context, on the call stack and across `await`.
import { nextTurn } from '../../shared/timers.js';
import { processWide } from '../declare/process-wide.js';
import type { Store } from '../store/store.js';
import { RunContext, type ContextHolder, type Context } from './context.js';
import { createStorage, type Storage } from './storage.js';

interface Ambient {
  /** The innermost context on the call stack. It wins over `storage`. */
  context: Context | undefined;
  /** Made at first need, because on some runtimes it slows every promise. */
  storage: Storage<ContextHolder> | undefined;
  /** Something relies on `storage` for good. */
  inUse: boolean;
  /** How many asynchronous constructions are running. */
  constructing: number;
  /** How many starts are under way. */
  starting: number;
  /** How many disposers and `onStop` hooks are running. */
  closing: number;
  /** What `setDefaultContainer` set. */
  fallback: RunContext | undefined;
}

export const ambient = processWide<Ambient>('ambient', {
  context: undefined,
  storage: undefined,
  inUse: false,
  constructing: 0,
  starting: 0,
  closing: 0,
  fallback: undefined,
});

/** Nothing is being constructed, so a `resolve` cannot be a run-time dependency of anything. */
export function isIdle(): boolean {
  return ambient.context === undefined && ambient.constructing === 0;
}

/** Counts asynchronous constructions in `store` in or out. Those of a closed store no longer count. */
export function countConstruction(store: Store, change: number): void {
  if (store.isClosed) return;
  ambient.constructing += change;
  for (let at: Store | undefined = store; at; at = at.parent) at.constructing += change;
}

export function currentContext(): Context | undefined {
  return ambient.context ?? ambient.storage?.getStore()?.context;
}

/** Makes `context` current while `fn` is on the stack. */
export function withContext<T>(context: Context | undefined, fn: () => T): T {
  const before = ambient.context;
  ambient.context = context;
  try {
    return fn();
  } finally {
    ambient.context = before;
  }
}

/**
 * Makes the holder's context current in `fn` and in all that `fn` starts, where the runtime can.
 * With `briefly`, the caller calls {@link releaseStorage} when it is done.
 */
export function runInContext<T>(holder: ContextHolder, fn: () => T, briefly = false): T {
  const { context } = holder;
  const storage = (ambient.storage ??= createStorage());
  if (!storage) return withContext(context, fn);
  ambient.inUse ||= !briefly;
  // Outside a construction the stack's context stays empty, which is what `isIdle` looks at.
  const isConstruction = context.kind === 'frame' || context.caller !== undefined;
  return withContext(isConstruction ? context : undefined, () => storage.run(holder, fn));
}

let isReleaseDue = false;

/**
 * Stops following asynchronous calls, unless something still relies on it. Switching off and on
 * again costs as much as twenty promises do, so with `soon` the scopes of one turn share a switch.
 */
export function releaseStorage(soon = false): void {
  if (ambient.inUse || ambient.closing || (soon && isReleaseDue)) return;
  if (!soon) return ambient.storage?.disable?.();
  isReleaseDue = true;
  nextTurn(() => {
    isReleaseDue = false;
    releaseStorage();
  });
}

/** Whether timers and promises begun now would see another container or scope than `store`. */
export function isInOtherStore(store: Store): boolean {
  const context = ambient.storage?.getStore()?.context;
  if (context === undefined) return false;
  return context.store !== store || (context.kind === 'frame' && context.owner !== store);
}

/** Calls `fn` so that what it leaves running sees `store`, and not whoever happened to ask. */
export function runInStore<Args extends unknown[]>(
  store: Store,
  fn: (...args: Args) => unknown,
  ...args: Args
): unknown {
  const { storage } = ambient;
  return storage ? storage.run({ context: new RunContext(store) }, () => fn(...args)) : fn(...args);
}
