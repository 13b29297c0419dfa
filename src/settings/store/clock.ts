// Real time, for waiting on other processes. They do not stop when a test installs fake timers.
import { keepAlive } from '../../shared/keep-alive.js';
import { afterPause } from '../../shared/timers.js';

/** Milliseconds since the process began. No library of fake timers replaces this clock. */
export const now = (): number => process.uptime() * 1000;

export function sleep(ms: number): Promise<void> {
  const letGo = keepAlive();
  return new Promise((resolve) => afterPause(() => resolve(letGo()), ms));
}
