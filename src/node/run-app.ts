// runApp(): ties a container's life to that of the process, its signals and its exit code.
import { constants } from 'node:os';
import { STOPPING, UnthreadError, type Container } from 'unthread/core';
import { codeOf } from '../shared/errors.js';
import { LONGEST_TIMER } from '../shared/timers.js';
import { printError, warn } from '../shared/warn.js';

/** Options of {@link runApp}. */
export interface RunAppOptions {
  /** How many milliseconds the shutdown may take. The default is 8,000. */
  readonly timeout?: number;
  /**
   * How many milliseconds the app serves on after SIGTERM, with `STOPPING` aborted, so that a load
   * balancer can take it out first. It is not part of `timeout`. The default is 0.
   */
  readonly drainDelay?: number;
}

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
type Signal = (typeof SIGNALS)[number];

/** How long the code after `runApp` gets, in milliseconds, before a hung process is ended. */
const LAST_WORDS = 100;

/** One Ctrl+C can arrive twice, from the terminal and from a parent process. In milliseconds. */
const SAME_SIGNAL = 500;

/**
 * Starts the container, waits for SIGTERM, SIGINT, a failed `onRun` or a `dispose` from inside, and
 * shuts it down. A failure is printed and gives the exit code 1. A second signal ends the process.
 *
 * @example
 * await runApp(createContainer({ modules, values }));
 */
export async function runApp(container: Container, options: RunAppOptions = {}): Promise<void> {
  const { timeout, drainDelay } = checked(container, options);
  // This also aborts when a start fails, so that a rollback which hangs is held to the limit too.
  const stopping = container.resolve(STOPPING);
  let stop!: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  let delay: ReturnType<typeof setTimeout> | undefined;
  if (stopping.aborted) stop();
  stopping.addEventListener('abort', () => void (delay ?? stop()));
  container['~supervise']({ onShutdown: stop, onFailure: (error) => (fail(error), stop()) });

  let first: { signal: Signal; at: number } | undefined;
  const onSignal = (signal: Signal) => {
    if (first?.signal === signal && performance.now() - first.at < SAME_SIGNAL) return;
    // During the delay the shutdown has not begun, so Ctrl+C only brings it forward.
    if (first && !(signal === 'SIGINT' && delay)) {
      printError(`A second signal, ${signal}, ends the process before its shutdown is over.`);
      process.exit(128 + constants.signals[signal]);
    }
    first = { signal, at: performance.now() };
    // Until the start is over, no traffic has been sent here.
    if (signal === 'SIGINT' || !drainDelay || container['~standing']().isStarting) return stop();
    delay = setTimeout(stop, drainDelay);
    container['~announceStop'](true);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  // A signal handler alone does not keep a process alive.
  const keepAlive = setInterval(() => {}, LONGEST_TIMER);

  const started = container.start().catch((error: unknown) => {
    // A shutdown that has cut the start short is no failure.
    if (codeOf(error) !== 'DISPOSED' || !stopping.aborted) fail(error);
    stop();
  });
  await stopped;
  clearTimeout(delay);
  delay = undefined;
  const failure = await container.dispose({ timeout }).then(() => undefined, fail);
  await started;

  clearInterval(keepAlive);
  container['~supervise'](undefined);
  for (const signal of SIGNALS) process.off(signal, onSignal);
  if (codeOf(failure) === 'STOP_TIMEOUT') setTimeout(() => process.exit(1), LAST_WORDS).unref();
  else if (first) setTimeout(warnOfOpenHandles, Math.min(timeout, LONGEST_TIMER)).unref();
}

function checked(container: unknown, options: RunAppOptions): Required<RunAppOptions> {
  const { timeout = 8000, drainDelay = 0, ...rest } = { ...options };
  if (typeof (container as Partial<Container> | undefined)?.start !== 'function') {
    throw new UnthreadError('INVALID_INPUT', 'runApp() needs a container.', {
      fix: 'Pass the result of createContainer().',
    });
  }
  const isTime = (value: unknown, longest: number) =>
    typeof value === 'number' && value >= 0 && value <= longest;
  if (
    Object.keys(rest).length ||
    !isTime(timeout, Infinity) ||
    !isTime(drainDelay, LONGEST_TIMER)
  ) {
    const summary =
      'The options of runApp() are timeout and drainDelay, each of 0 or more milliseconds.';
    throw new UnthreadError('INVALID_INPUT', summary);
  }
  return { timeout, drainDelay };
}

function fail(error: unknown): unknown {
  printError(error);
  process.exitCode = 1;
  return error;
}

function warnOfOpenHandles(): void {
  const open = [...new Set(process.getActiveResourcesInfo())].join(', ');
  const message = `The container is disposed, but something keeps the process alive. Node has open: ${open}.\n  Fix: Give the provider that opens it an onStop or onDispose hook.`;
  warn({ code: 'OPEN_HANDLES', message });
}
