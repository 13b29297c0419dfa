// The two clocks of the package, which differ when a test has installed fake timers.
//
// A limit that the user sets follows the global timers, so that a test can move the time on. What the
// package puts off for its own reasons never does, because no test knows that it has to be run.
import { builtIn } from './built-in.js';

/** In milliseconds. A timer that is set for longer than this fires at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/**
 * Sets a limit on the user's clock, and returns the function that cancels it. The timer does not keep
 * the process alive, unless `keepAlive` is set.
 */
export function setLimit(fn: () => void, ms: number, keepAlive = false): () => void {
  // Only the clock that has set a timer can clear it, and a test may change clocks in between.
  const clear = clearTimeout;
  const timer = setTimeout(fn, ms);
  // In a browser, jsdom or an edge runtime, a timer is a number.
  if (!keepAlive) (timer as { unref?(): void }).unref?.();
  return () => clear(timer);
}

interface Scheduler {
  yield(): Promise<unknown>;
  wait(ms: number, options?: { ref: boolean; signal?: AbortSignal }): Promise<unknown>;
}

const settled = Promise.resolve();
const timeoutAtLoad = setTimeout;
let scheduler: Scheduler | undefined;

/**
 * Fake timers replace the globals and the functions of `node:timers`, perhaps before this file loads.
 * They leave the class of Node's scheduler alone: node:test only shadows `wait` on its instance.
 */
function realScheduler(): Scheduler {
  if (scheduler) return scheduler;
  const node = builtIn<{ scheduler: Scheduler }>('node:timers/promises')?.scheduler;
  const wait = (ms = 0) => new Promise((resolve) => timeoutAtLoad(resolve, ms));
  if (!node?.yield) return (scheduler = { yield: wait, wait });
  const methods = Object.getPrototypeOf(node) as Partial<Scheduler>;
  return (scheduler = { yield: () => node.yield(), wait: (methods.wait ?? node.wait).bind(node) });
}

/** Calls `fn` once the running code has returned, as `queueMicrotask` does when it is not faked. */
export function afterThisCall(fn: () => unknown): void {
  void settled.then(fn);
}

/** Calls `fn` in the next turn of the event loop, as `setImmediate` does when it is not faked. */
export function nextTurn(fn: () => unknown): void {
  void realScheduler().yield().then(fn);
}

/** Calls `fn` after `ms` of real time. It does not keep the process alive, and cannot be cancelled. */
export function afterPause(fn: () => unknown, ms: number): void {
  void realScheduler().wait(ms, { ref: false }).then(fn);
}

/**
 * Like {@link afterPause}, and returns the function that cancels the call. Until then it keeps the
 * process alive if `keepAlive` is set, as it must when a promise of the user's waits for it.
 */
export function cancellablePause(fn: () => unknown, ms: number, keepAlive = false): () => void {
  const controller = new AbortController();
  const { signal } = controller;
  const call = () => signal.aborted || fn();
  void realScheduler()
    .wait(ms, { ref: keepAlive, signal })
    .then(call, () => {});
  return () => controller.abort();
}
