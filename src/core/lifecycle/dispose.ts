// dispose(): begins a shutdown or joins the one under way, holds it to its limits, and reports on it.
import { NONE } from '../../shared/collections.js';
import { listOf } from '../../shared/text.js';
import { printError } from '../../shared/warn.js';
import { summarise } from '../closing/close.js';
import type { Failure } from '../closing/steps.js';
import { currentContext } from '../context/ambient.js';
import { hookOf } from '../context/context.js';
import type { Limits } from '../declare/container.js';
import { errorOf, unknownOption } from '../errors/fault.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { namesOf } from '../link/walk.js';
import { DISPOSED, failure } from '../store/errors.js';
import { graceFor } from '../store/future.js';
import { Phase, type Store } from '../store/store.js';
import { lifeOf, startOf, type Overrun } from './life.js';
import { checkLimits, watchLimits } from './limits.js';
import { beginShutdown, closeAtOnce, shutdownOf, stopWaitingForRollback } from './shutdown.js';
import { excuseCaller } from './work.js';

/** How long the remaining disposers get in all once a limit has run out, in milliseconds. */
const LAST_CHANCE = 1000;

const DONE = Promise.resolve();

export function dispose(store: Store, limits: Limits | undefined): Promise<void> {
  if (limits && typeof limits === 'object') return disposeWithin(store, limits);
  if (closeAtOnce(store)) return DONE;
  const context = currentContext();
  const hook = hookOf(context);
  if (lifeOf(store).rollback && hook?.store && hook.phase !== 'ready') {
    stopWaitingForRollback(store);
  }
  const isFirst = store.phase === Phase.Open;
  if (isFirst) beginShutdown(store, [], hook);
  const shutdown = shutdownOf(store);
  if (!shutdown) return DONE;
  const { failures, sequence } = shutdown;
  if (sequence.done && !(isFirst && failures.length)) return DONE;
  if (lifeOf(store).workBeneath) excuseCaller(store, context);
  // Nor is an onReady waited for once it has asked for the shutdown.
  if (hook?.store?.isUnder(store)) hook.future?.abandon(failure(DISPOSED, undefined));

  const outcome = isFirst ? outcomeOf(store) : sequence.promise;
  if (!hook?.store?.isUnder(store) || hook.phase === 'ready') return outcome;
  // An onStop or disposer that disposes its own container, or one above, would wait for itself.
  outcome.catch((error: unknown) => printError(error));
  return DONE;
}

function outcomeOf(store: Store): Promise<void> {
  const { sequence } = lifeOf(store).shutdown!;
  return new Promise((resolve, reject) => {
    sequence.onDone = () => {
      const error = errorIn(store);
      if (error) reject(error);
      else resolve();
    };
    if (sequence.done) sequence.onDone();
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

  const isFromHook = !!hookOf(currentContext())?.store?.isUnder(store);
  const joined = dispose(store, undefined).catch(() => {});
  const { shutdown } = lifeOf(store);
  if (!shutdown) return;
  shutdown.hasLimit = true;

  let giveUp!: () => void;
  const givenUp = new Promise<void>((resolve) => (giveUp = resolve));
  const onReached = (which: 'signal' | 'timeout') => {
    const reason = which === 'timeout' ? `took more than ${timeout} ms` : 'was aborted';
    runOut(store, { reason, cause: signal?.reason, hung: [], isOver: false });
    giveUp();
  };
  const stopWatching = watchLimits(limits, onReached);
  if (signal?.aborted) onReached('signal');
  const outcome = (async () => {
    await shutdown.sequence.promise;
    // What a rollback or this shutdown has given up on may yet keep the process alive.
    const stillRunning = () => (store.activity.abandoned ?? []).filter(({ running }) => running);
    await graceFor(() => stillRunning().map(({ finished }) => finished), givenUp);
    stopWatching();
    const error = errorIn(store, namesOf(stillRunning().map(({ node }) => node)));
    if (error) throw error;
  })();
  if (!isFromHook) return outcome;
  outcome.catch((error: unknown) => printError(error));
  return joined;
}

/** Gives up on what the shutdown is waiting for now, and after a last second on all the rest. */
function runOut(store: Store, overrun: Overrun): void {
  const shutdown = lifeOf(store).shutdown!;
  if (shutdown.overrun ?? shutdown.sequence.done) return;
  shutdown.overrun = overrun;
  const hurry = () => {
    const sequences = store.family.flatMap((member) => {
      const { shutdown, stopHooks, rollback } = lifeOf(member);
      startOf(member)?.hurry();
      return [shutdown?.sequence, stopHooks, rollback];
    });
    const waiting = [...new Set(sequences)].flatMap((each) => (each?.waitingFor ? each : []));
    overrun.hung.push(...waiting.map(({ waitingFor }) => waitingFor!));
    for (const each of waiting) each.hurry();
  };
  const timer = setTimeout(() => {
    overrun.isOver = true;
    hurry();
  }, LAST_CHANCE);
  void shutdown.sequence.promise.then(() => clearTimeout(timer));
  hurry();
}

function errorIn(store: Store, stillRunning: string[] = NONE): Error | undefined {
  const { failures, overrun } = lifeOf(store).shutdown!;
  if (overrun ?? stillRunning.length) return timedOut(overrun, stillRunning, failures);
  if (!failures.length) return undefined;
  const message = `Disposal went on to the end, but failed for ${summarise(failures)}`;
  const errors = failures.map(({ error }) => error);
  return Object.assign(new AggregateError(errors, message, { cause: errors[0] }), {
    code: 'DISPOSE_FAILED',
    path: [failures[0]!.name],
  });
}

function timedOut(
  overrun: Overrun | undefined,
  stillRunning: string[],
  failures: Failure[],
): Error {
  const hung = [...(overrun?.hung ?? []), ...stillRunning];
  const what = `dispose() ${overrun?.reason ?? 'gave up'}`;
  const also = failures.length ? ` It also failed for ${summarise(failures)}` : '';
  const error = new UnthreadError(
    'STOP_TIMEOUT',
    `${what} while waiting for ${listOf(hung) || 'a rollback'}.${also}`,
    {
      path: hung.slice(0, 1).map((name) => name.replace(/^(\d+ unfinished .*?) \(.*/s, '$1')),
      fix: 'Every other disposer was still called. End long work when the STOPPING signal aborts, or allow more time.',
      ...(overrun?.cause !== undefined && { cause: overrun.cause }),
    },
  );
  return Object.assign(error, { errors: failures.map(({ error }) => error) });
}
