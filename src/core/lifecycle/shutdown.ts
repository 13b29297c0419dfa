// The one route through a shutdown: stop taking work, finish the work in progress, and close.
// Containers and scopes take it whole. A rollback takes it for the part that its `only` selects.
import { NONE } from '../../shared/collections.js';
import { callHooks } from '../closing/close.js';
import { countConstruction } from '../context/ambient.js';
import { DISPOSED, failure, failureAt } from '../store/errors.js';
import { Phase, Shutdown as ShutdownState, type Failure, type Selection } from '../store/state.js';
import { runSteps, type Steps } from '../store/steps.js';
import { abortStopping } from '../store/stopping.js';
import type { Shutdown, Store } from '../store/store.js';
import { settleOutcome } from './run-in-scope.js';
import { finishWork, giveFuturesTime } from './waits.js';
import { awaitedWork, endWork, workBeneath } from './work.js';

/** Goes as far as it can without waiting. What fails is added to `failures`. */
export function beginShutdown(
  store: Store,
  failures: Failure[],
  only?: Selection<Store>,
): Shutdown {
  const shutdown = new ShutdownState(store, failures, only);
  if (only) store.start!.rollback = shutdown;
  else store.shutdown = shutdown;
  runSteps(shutDown(shutdown), shutdown);
  return shutdown;
}

function* shutDown(shutdown: Shutdown): Steps {
  const { store, only } = shutdown;

  enter(shutdown, Phase.Stopping);
  if (!store.isScope) {
    if (only) yield* only.announce();
    else announce(store);
    for (const { named } of awaitedWork(shutdown)) named?.onShutdown('stopping');
    yield* stopAll(store, shutdown);
  }

  enter(shutdown, Phase.Draining);
  if (store.hasChildren || store.work?.holds) yield* finishWork(shutdown);

  const unfinished = awaitedWork(shutdown);
  enter(shutdown, Phase.Closing);
  for (const { named } of unfinished) named?.onShutdown('closing');
  if (only) {
    yield* only.forget();
    return yield* closeSelected(store, shutdown);
  }

  settleOutcome(store);
  // The shutdowns beneath stop waiting for their work too, as they see that this one is closing.
  for (const work of workBeneath(store)) work.noteChange();
  if (store.start) yield store.start;
  // A disposer may make more to close, so this goes on until nothing is left.
  do {
    if (store.hasChildren) {
      yield* store.children.map((each) => each.shutdown ?? beginShutdown(each, shutdown.failures));
    }
    if (store.futures?.size) yield* abandonFutures(store);
    yield* callHooks(store, shutdown);
  } while (store.hasChildren);

  if (store.constructing) countConstruction(store, -store.constructing);
  store.seal();
  if (store.work) endWork(store.work);
}

function enter(shutdown: Shutdown, phase: Phase): void {
  shutdown.phase = phase;
  if (!shutdown.only) shutdown.store.phase = phase;
}

/** Tells `runApp`, ends the starts that are under way, and aborts the `STOPPING` signals. */
function announce(store: Store): void {
  store.supervisor?.onShutdown();
  for (const { start } of store.family) {
    if (start && (start.store === store || !start.isForWork)) {
      start.fail(failure(DISPOSED, undefined));
    }
  }
  abortStopping(store);
}

/** Calls the `onStop` hooks of a container, after those of its children, which go together. */
function* stopAll(store: Store, shutdown: Shutdown): Steps {
  const children = store.children.filter(({ isScope }) => !isScope);
  yield* children.map((child) => runSteps(stopAll(child, shutdown)));
  // An `onStop` must not overtake the constructor or the `onReady` that it is to undo.
  if (store.futures && !shutdown.only) {
    yield* giveFuturesTime(store, ({ node }) => !!node.binding.options.onStop);
  }
  yield* callHooks(store, shutdown);
}

/** The same for the disposers of a rollback. The stores stay open, without what was closed. */
function* closeSelected(store: Store, shutdown: Shutdown): Steps {
  if (store.disposals?.some((each) => shutdown.only!.has(each))) settleOutcome(store);
  yield* store.children.map((child) => runSteps(closeSelected(child, shutdown)));
  yield* callHooks(store, shutdown);
  store.disposals = store.disposals?.filter(({ isClosed }) => !isClosed);
  store.updateRetention();
}

function* abandonFutures(store: Store): Steps {
  yield* giveFuturesTime(store, () => true);
  for (const [future, owner] of [...(store.futures ?? NONE)]) {
    // A parent's singleton goes on being built for the parent.
    if (!owner.home.isUnder(store)) continue;
    store.abandon(future, failureAt(DISPOSED, future.node, { path: future.path() }));
  }
}
