// runApp(): ties a container's life to that of the process, its signals and its exit code.
import { constants } from 'node:os';
import { STOPPING, UnthreadError, type Container } from 'unthread/core';
import { codeOf } from '../shared/errors.js';
import { keepAlive } from '../shared/keep-alive.js';
import { listOf } from '../shared/text.js';
import { setLimit } from '../shared/timers.js';
import { printError, warn } from '../shared/warn.js';
import { checkOptions, type RunAppOptions, type Signal } from './options.js';
import {
  checkEndAfter,
  exitSoon,
  isManaged,
  isOwnProcess,
  onDisconnect,
  releaseChannel,
} from './process.js';
import {
  foundServersClosed,
  isTimeout,
  repeats,
  warnOfClosedServers,
  type ShutdownError,
} from './shutdown-errors.js';

/** One Ctrl+C can arrive twice, from the terminal and from a parent process. In milliseconds. */
const SAME_SIGNAL = 500;

/** After this many milliseconds, a start says what it is waiting for. */
const SLOW_START = 10_000;

/**
 * Starts the container, waits for SIGTERM, SIGINT, a failed `onRun` or a `dispose` from inside, and
 * shuts it down. A failure is printed and gives the exit code 1. A second signal ends the process.
 * A worker of `cluster` also shuts down when it is disconnected.
 *
 * @example
 * await runApp(createContainer({ modules, values }), { startTimeout: 30_000 });
 */
export async function runApp(container: Container, options: RunAppOptions = {}): Promise<void> {
  if (typeof (container as Partial<Container> | undefined)?.start !== 'function') {
    throw new UnthreadError('INVALID_INPUT', 'runApp() needs a container.', {
      fix: 'Pass the result of createContainer().',
    });
  }
  const { timeout, startTimeout, drainDelay, signals } = checkOptions(options);
  const failures: unknown[] = [];
  const fail = (error: unknown) => {
    failures.push(error);
    process.exitCode = 1;
    printError(error);
  };

  // This also aborts when a start fails, so that a rollback which hangs is held to the limit too.
  const stopping = container.resolve(STOPPING);
  let stop!: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  /** It is set while `drainDelay` runs. */
  let cancelDelay: (() => void) | undefined;
  const stopUnlessDraining = () => void (cancelDelay ?? stop());
  if (stopping.aborted) stop();
  let unstarted: string[] = [];
  stopping.addEventListener('abort', () => {
    unstarted = container['~standing']().waitingFor;
    stopUnlessDraining();
  });
  container['~supervise']({
    onShutdown: stop,
    onFailure: (error) => (fail(error), stopUnlessDraining()),
  });

  let first: { signal: Signal; at: number } | undefined;
  let wasSignalled = false;
  const onSignal = (signal: Signal, isFromSystem: boolean) => {
    wasSignalled ||= isFromSystem;
    if (first?.signal === signal && performance.now() - first.at < SAME_SIGNAL) return;
    // During the delay the shutdown has not begun, so Ctrl+C only brings it forward.
    if (first && !(signal === 'SIGINT' && cancelDelay)) {
      printError(`A second signal, ${signal}, ends the process before its shutdown is over.`);
      process.exit(128 + constants.signals[signal]);
    }
    first = { signal, at: performance.now() };
    // Until the start is over, no traffic has been sent here.
    if (signal === 'SIGINT' || !drainDelay || container['~standing']().isStarting) return stop();
    cancelDelay = setLimit(stop, drainDelay);
    container['~announceStop'](true);
  };
  let isDisconnected = false;
  const undo = [
    // A signal handler alone does not keep a process alive.
    keepAlive(),
    onDisconnect(() => ((isDisconnected = true), stop())),
    ...signals.map((signal) => listenFor(signal, onSignal)),
  ];

  const cancelWarning = setLimit(() => stopping.aborted || warnOfSlowStart(container), SLOW_START);
  const started = container
    .start({ timeout: startTimeout })
    .catch((error: unknown) => {
      // A shutdown that has cut the start short is no failure.
      if (codeOf(error) !== 'DISPOSED' || !stopping.aborted) fail(error);
      stop();
    })
    .finally(cancelWarning);
  await stopped;
  cancelDelay?.();
  cancelDelay = undefined;
  const error = await container.dispose({ timeout }).catch((error: ShutdownError) => error);
  await started;
  if (error && isDisconnected && foundServersClosed(error)) warnOfClosedServers(error);
  else if (error && !(failures.some(isTimeout) && repeats(error, unstarted))) fail(error);

  container['~supervise'](undefined);
  for (const each of undo) each();
  const isOwn = isOwnProcess(wasSignalled);
  if (isOwn) releaseChannel();
  // What a limit has given up on may run for ever.
  if (failures.some(isTimeout)) return exitSoon();
  const hasFailed = failures.length > 0;
  if (!isOwn || !(first || isDisconnected || hasFailed)) return;
  // What failed has often left a handle open. Only a program that nobody waits for may mean to go on.
  checkEndAfter(timeout, hasFailed && (wasSignalled || isManaged));
}

/** The system passes the signal's number. `process.emit` need not even pass its name. */
function listenFor(
  signal: Signal,
  onSignal: (signal: Signal, isFromSystem: boolean) => void,
): () => void {
  const listener = (_name?: string, number?: number) => onSignal(signal, number !== undefined);
  process.on(signal, listener);
  return () => void process.off(signal, listener);
}

function warnOfSlowStart(container: Container): void {
  const names = listOf(container['~standing']().waitingFor);
  const summary = `The start has taken ${SLOW_START / 1000} seconds${names && `, and is still waiting for ${names}`}.`;
  const fix =
    'Check that what it connects to is up. To give up after a time, pass startTimeout to runApp().';
  warn({ code: 'STILL_STARTING', message: `${summary}\n  Fix: ${fix}` });
}
