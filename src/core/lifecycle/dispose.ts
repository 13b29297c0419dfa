// dispose(): begins a shutdown or joins the one under way, and holds it to its limits.
import { NONE } from '../../shared/collections.js';
import { setLimit } from '../../shared/timers.js';
import { printError } from '../../shared/warn.js';
import { currentContext } from '../context/ambient.js';
import { hookOf } from '../context/context.js';
import type { Limits } from '../declare/container.js';
import { errorOf, unknownOption } from '../errors/fault.js';
import { namesOf } from '../link/walk.js';
import { DISPOSED, failure } from '../store/errors.js';
import type { Overrun } from '../store/state.js';
import { runSteps, Wait } from '../store/steps.js';
import type { Shutdown, Store } from '../store/store.js';
import { checkLimits, watchLimits } from './limits.js';
import { errorOfDispose } from './report.js';
import { beginShutdown } from './shutdown.js';
import { giveTime } from './waits.js';
import { callingWork, isExcused } from './work.js';

/** How long the remaining disposers get in all once a limit has run out, in milliseconds. */
const LAST_CHANCE = 1000;

const DONE = Promise.resolve();

export function dispose(store: Store, limits: Limits | undefined): Promise<void> {
  if (limits && typeof limits === 'object') return disposeWithin(store, limits);
  const isFirst = !store.shutdown;
  const shutdown = store.shutdown ?? beginShutdown(store, []);
  if (shutdown.isOver && !(isFirst && shutdown.failures.length)) return DONE;

  // The shutdown must not wait for the work or the `onReady` that is about to wait for it.
  for (const work of store.hasChildren ? callingWork() : NONE) {
    if (work.scope.parent!.isUnder(store) && !isExcused(work, store)) {
      work.disposes = store;
      work.noteChange();
    }
  }
  const hook = ownHook(store);
  hook?.future?.abandon(failure(DISPOSED, undefined));

  const outcome = isFirst ? outcomeOf(shutdown) : shutdown.toPromise();
  if (!hook || hook.phase === 'ready') return outcome;
  // An `onStop` or a disposer has to end before the shutdown can, so it is not made to wait.
  outcome.catch((error: unknown) => printError(error));
  return DONE;
}

/** The hook, of `store` or of something beneath it, that the running code is a part of. */
function ownHook(store: Store) {
  const hook = hookOf(currentContext());
  return hook?.store?.isUnder(store) ? hook : undefined;
}

function outcomeOf(shutdown: Shutdown): Promise<void> {
  return new Promise((resolve, reject) => {
    shutdown.whenOver(() => {
      const error = errorOfDispose(shutdown);
      if (error) reject(error);
      else resolve();
    });
  });
}

/** Unlike a plain second call, this one reports how the shutdown went, whoever began it. */
async function disposeWithin(store: Store, limits: Limits): Promise<void> {
  const isPlain = Object.getPrototypeOf(Object.getPrototypeOf(limits) ?? {}) === null;
  const stray = isPlain && Object.keys(limits).find((key) => key !== 'timeout' && key !== 'signal');
  if (stray) throw errorOf(unknownOption(stray, ['timeout', 'signal'], 'For dispose(), there'));
  checkLimits('dispose', limits);
  const { timeout, signal } = limits;
  if (timeout === undefined && !signal) return dispose(store, undefined);

  const isFromHook = !!ownHook(store);
  const joined = dispose(store, undefined).catch(() => {});
  const shutdown = store.shutdown!;
  shutdown.hasLimit = true;
  const reached = new Wait();
  const onReached = (which: 'signal' | 'timeout') => {
    reached.end();
    runOut(shutdown, which === 'timeout' ? timeout : undefined, signal?.reason);
  };
  const stopWatching = watchLimits(limits, onReached);
  if (signal?.aborted) onReached('signal');

  const outcome = shutdown.toPromise().then(async () => {
    // A constructor that a shutdown has given up on may yet keep the process alive.
    const running = () => (store.abandoned ?? []).filter(({ running }) => running);
    const left = () => running().map(({ stopped }) => stopped.toPromise());
    await runSteps(giveTime(store, running, { left, cutShortBy: reached })).toPromise();
    stopWatching();
    const error = errorOfDispose(shutdown, namesOf(running().map(({ node }) => node)));
    if (error) throw error;
  });
  if (!isFromHook) return outcome;
  outcome.catch((error: unknown) => printError(error));
  return joined;
}

/** Gives up on what the shutdown is waiting for now, and after {@link LAST_CHANCE} on all the rest. */
function runOut(shutdown: Shutdown, timeout: number | undefined, cause: unknown): void {
  const { store } = shutdown;
  if (shutdown.isOver || shutdown.overrun) return;
  const children = store.children.filter((child) => waitsIn(child).length).length;
  const overrun: Overrun = { timeout, cause, unfinished: [], children, isFinal: false };
  const giveUp = () => {
    const waits = waitsIn(store);
    for (const wait of waits) overrun.unfinished.push(wait.describe());
    for (const wait of waits) wait.end();
  };
  shutdown.overrun = overrun;
  shutdown.whenOver(setLimit(() => ((overrun.isFinal = true), giveUp()), LAST_CHANCE, true));
  giveUp();
}

function waitsIn({ family }: Store) {
  return family.flatMap(({ call, waits }) => [...(waits ?? NONE), ...(call ? [call] : NONE)]);
}
