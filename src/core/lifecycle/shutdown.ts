// The three phases of a shutdown: stop taking work, finish the work in progress, and close.
import { listOf } from '../../shared/text.js';
import { closeEach, closeUntilWait, hasStopHook, stopEach, type Call } from '../closing/close.js';
import type { Failure, Steps, Wait } from '../closing/steps.js';
import { countConstruction } from '../context/ambient.js';
import type { RunningHook } from '../context/context.js';
import { namesOf } from '../link/walk.js';
import { DISPOSED, failure, failureAt } from '../store/errors.js';
import { graceFor, type Future } from '../store/future.js';
import { abortStopping } from '../store/stopping.js';
import { Phase, type Store } from '../store/store.js';
import { lifeOf, overrunOf, ownLifeOf, startOf, type Shutdown } from './life.js';
import { settleOutcome } from './run-in-scope.js';
import { after, Sequence } from './sequence.js';
import { finishHolds, isHeld } from './wait-until.js';
import { endWork, finishWork, tellWork } from './work.js';

const PARENTS_ROLLBACK = "the rollback of a parent's start";

/** Closes a scope that has nothing to close, as many have, and says whether it is closed now. */
export function closeAtOnce(store: Store): boolean {
  if (store.phase === Phase.Closed) return !lifeOf(store).shutdown;
  if (store.phase !== Phase.Open || store.disposals || !isLoneScope(store)) return false;
  if (store.outcome) settleOutcome(store);
  seal(store);
  return true;
}

/** `caller` is the hook that has asked for it, if one has. Most requests end here and leave no record. */
export function beginShutdown(store: Store, failures: Failure[], caller?: RunningHook): void {
  const isAlone = !caller && isLoneScope(store);
  const steps = isAlone ? closeScope(store, failures) : shutDown(store, failures, caller);
  if (!steps && !failures.length && !lifeOf(store).shutdown) return;
  const shutdown = recordOf(store);
  shutdown.failures = failures;
  shutdown.sequence.begin(steps);
}

/** The shutdown of `store`, unless none has begun, or it has ended and left no record. */
export function shutdownOf(store: Store): Shutdown | undefined {
  return store.phase === Phase.Closing ? recordOf(store) : lifeOf(store).shutdown;
}

function recordOf(store: Store): Shutdown {
  return (ownLifeOf(store).shutdown ??= {
    sequence: new Sequence(store),
    failures: [],
    excused: undefined,
    wake: undefined,
    hasLimit: false,
    overrun: undefined,
  });
}

/** Whether it is a scope with nothing to wait for, so that the first two phases have nothing to do. */
function isLoneScope(store: Store): boolean {
  const { workBeneath, work, rollback } = lifeOf(store);
  return store.isScope && !workBeneath && !work?.holds && !rollback && !hasOthers(store);
}

/** The last phase alone. Every request comes here, and most end with no step left to wait for. */
function closeScope(store: Store, failures: Failure[]): Steps | undefined {
  store.phase = Phase.Closing;
  if (store.outcome) settleOutcome(store);
  const waiting = closeUntilWait(store, failures);
  const hasMore = waiting ?? (hasOthers(store) || store.disposals?.length);
  return hasMore ? finishScope(store, failures, waiting) : void seal(store);
}

function* finishScope(store: Store, failures: Failure[], waiting?: Call & Wait): Steps {
  waiting?.end(failures, yield waiting);
  if (store.disposals?.length) yield* closeEach(store, store.disposals, failures);
  if (hasOthers(store) || store.disposals?.length) yield* closeAll(store, failures);
  seal(store);
}

function* shutDown(store: Store, failures: Failure[], caller: RunningHook | undefined): Steps {
  store.phase = Phase.Stopping;
  if (!store.isScope) {
    lifeOf(store).supervisor?.onShutdown();
    for (const member of store.family) {
      const start = startOf(member);
      if (member === store || !start?.isForWork) void start?.fail(failure(DISPOSED, undefined));
      abortStopping(member);
    }
    if (lifeOf(store).workBeneath) tellWork(store, 'stopping');
    if (store.family.some(needsStopping)) yield* stopFamily(store, failures, caller);
  }

  store.phase = Phase.Draining;
  // Nested work may call `waitUntil` in its turn.
  do {
    if (isHeld(store)) yield* finishHolds(store);
    if (lifeOf(store).workBeneath) yield* finishWork(store);
  } while (isHeld(store));

  store.phase = Phase.Closing;
  if (store.outcome) settleOutcome(store);
  if (lifeOf(store).workBeneath) tellWork(store, 'closing');
  // A rollback cannot end while one of its disposers waits for this.
  if (!caller?.store || caller.store.isUnder(store)) {
    if (caller && caller.phase !== 'ready') yield { promise: Promise.resolve() };
    const start = startOf(store);
    if (start) yield { promise: start.outcome };
    if (lifeOf(store).rollback) yield* afterRollback(store);
  }
  yield* closeAll(store, failures);
  seal(store);
}

/** A disposer may make more to close, so this goes on until nothing is left. */
function* closeAll(store: Store, failures: Failure[]): Steps {
  do {
    if (store.hasChildren) yield* closeChildren(store, failures);
    if (store.activity.futures?.size) yield* endFutures(store);
    if (lifeOf(store).stopHooks) yield* after(lifeOf(store).stopHooks);
    if (store.disposals?.length) yield* closeEach(store, store.disposals, failures);
  } while (store.hasChildren || store.disposals?.length);
}

function isStoppable({ node }: Future): boolean {
  return !!node.binding.options.onStop;
}

/** Whether it has an `onStop` to call, or may have one once a running constructor has finished. */
function needsStopping(store: Store): boolean {
  const {
    disposals,
    activity: { futures },
  } = store;
  const { stopHooks } = lifeOf(store);
  if (stopHooks && !stopHooks.done) return true;
  return !!disposals?.some(hasStopHook) || [...(futures?.keys() ?? [])].some(isStoppable);
}

/** Calls the `onStop` hooks of `store` and of all beneath it, children first. */
function* stopFamily(store: Store, failures: Failure[], caller: RunningHook | undefined): Steps {
  for (const child of store.children) yield* stopFamily(child, failures, caller);
  // An `onStop` must not overtake the constructor or the `onReady` that it is to undo.
  yield* graceForFutures(store, isStoppable);
  if (!caller?.store || caller.store.isUnder(store)) yield* afterRollback(store);
  // A parent and its child may both be shutting down, and only one of them calls these hooks.
  while (lifeOf(store).stopHooks?.done === false) {
    yield* after(lifeOf(store).stopHooks);
  }
  if (store.phase >= Phase.Closing || !store.disposals?.some(hasStopHook)) return;
  const sequence = new Sequence(store);
  ownLifeOf(store).stopHooks = sequence;
  sequence.begin(stopEach(store, store.disposals, failures));
  yield* after(sequence);
}

function* afterRollback(store: Store): Steps {
  const { rollback } = lifeOf(store);
  if (!rollback || rollback.done) return;
  // A limit on a child does not hurry its parent, so it has to be able to give up on that.
  const name = rollback.store === store ? undefined : () => PARENTS_ROLLBACK;
  yield { promise: rollback.promise, name };
}

/** A disposer in a parent's rollback is waiting for `store`, so nothing there may wait for that. */
export function stopWaitingForRollback(store: Store): void {
  for (const member of store.family) {
    if (lifeOf(member).rollback?.store.isUnder(store)) continue;
    ownLifeOf(member).rollback = undefined;
    const sequence = lifeOf(member).shutdown?.sequence;
    if (sequence?.waitingFor === PARENTS_ROLLBACK) sequence.hurry();
  }
}

function* closeChildren(store: Store, failures: Failure[]): Steps {
  for (const child of store.children) {
    if (child.phase === Phase.Open) beginShutdown(child, failures);
    // It may be waiting for work that this shutdown has given up on.
    else lifeOf(child).shutdown?.wake?.();
    yield* after(shutdownOf(child)?.sequence);
    child.leaveParent();
  }
}

function* endFutures(store: Store): Steps {
  yield* graceForFutures(store, () => true);
  for (const [future, owner] of [...store.activity.futures!]) {
    // A parent's singleton goes on being built for the parent.
    if (!owner.home.isUnder(store)) continue;
    store.abandon(future, failureAt(DISPOSED, future.node, { path: future.path() }));
  }
}

function* graceForFutures(store: Store, counts: (future: Future) => boolean): Steps {
  const running = () =>
    [...(store.activity.futures?.keys() ?? [])].filter(
      (future) => future.running && counts(future),
    );
  if (!running().length || overrunOf(store)) return;
  let cutShort!: () => void;
  const isCut = new Promise<void>((resolve) => (cutShort = resolve));
  const promise = graceFor(() => running().map(({ promise }) => promise), isCut);
  yield { promise, name: () => listOf(namesOf(running().map(({ node }) => node))) };
  cutShort();
}

function hasOthers({ hasChildren, activity: { futures } }: Store): boolean {
  return hasChildren || (futures !== undefined && futures.size > 0);
}

function seal(store: Store): void {
  const { constructing } = store.activity;
  if (constructing) countConstruction(store, -constructing);
  store.seal();
  if (lifeOf(store).work) endWork(store);
}
