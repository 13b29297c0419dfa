// The process around runApp: whose it is, and how it comes to an end.
import cluster from 'node:cluster';
import { isMainThread, Worker } from 'node:worker_threads';
import { afterPause, LONGEST_TIMER } from '../shared/timers.js';
import { warn } from '../shared/warn.js';

/** How long the code after `runApp` gets, in milliseconds, before a hung process is ended. */
const LAST_WORDS = 100;

/** In a `vm` context, such as Jest's, Node's functions belong to another realm. */
const isSandboxed = !(Worker instanceof Function) || !isMainThread;

/** `cluster` or PM2 runs the process, and takes it to be healthy for as long as it lives. */
export const isManaged = cluster.isWorker || !!process.env.pm_id;

/** A test runner's worker listens to its parent before it loads the app. */
const isLoadedByWorker = process.listenerCount('message') > 0 && !isManaged;

/** Calls `listener` when this is a worker of `cluster` and is disconnected. The result stops that. */
export function onDisconnect(listener: () => void): () => void {
  const { worker } = cluster;
  if (worker?.isConnected() === false) listener();
  worker?.once('disconnect', listener);
  return () => void worker?.off('disconnect', listener);
}

/**
 * Whether the process is there to run the app. Otherwise it is a test runner's, say, and goes on to
 * other work. A signal from the system asks the process to end, whoever it belongs to.
 */
export function isOwnProcess(wasSignalled: boolean): boolean {
  return !isSandboxed && (wasSignalled || !isLoadedByWorker);
}

/** The channel to a parent process would keep this one alive. It stays open for last messages. */
export function releaseChannel(): void {
  process.channel?.unref();
}

export function exitSoon(): void {
  afterPause(() => process.exit(1), LAST_WORDS);
}

/** If the process is still alive after `ms`, this says why, and with `mustEnd` ends it as failed. */
export function checkEndAfter(ms: number, mustEnd: boolean): void {
  const check = () => {
    warnOfOpenHandles();
    if (mustEnd) exitSoon();
  };
  afterPause(check, Math.min(ms, LONGEST_TIMER));
}

function warnOfOpenHandles(): void {
  const open = [...new Set(process.getActiveResourcesInfo())].join(', ');
  const message = `The container is disposed, but something keeps the process alive. Node has open: ${open}.\n  Fix: Give the provider that opens it an onStop or onDispose hook.`;
  warn({ code: 'OPEN_HANDLES', message });
}
