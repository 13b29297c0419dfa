// Work is what a shutdown waits for: a call of runInScope, a request, a task, or a promise given to
// waitUntil. Each has a scope, which its parents hold on to until the work ends.
import { NONE } from '../../shared/collections.js';
import { currentContext } from '../context/ambient.js';
import { constructionOf, hookOf, refuseIfDisposed } from '../context/context.js';
import { DISPOSED, failure } from '../store/errors.js';
import { Phase, Work as WorkState } from '../store/state.js';
import type { Shutdown, Start, Store, Work } from '../store/store.js';

/** Makes a new scope count as work, until it is closed. */
export function beginWork(scope: Store, named?: Work['named']): Work {
  const outer = workAround(scope) ?? currentWork();
  if (!scope.isOpen) refuseIfDisposed(scope, currentContext());
  // During a shutdown, only work that is being waited for may begin more.
  if (!mayGoOn(outer, scope, Phase.Draining)) {
    throw failure(DISPOSED, constructionOf(currentContext()));
  }
  return addWork(scope, outer, named);
}

/** The same without a check. `outer` is the work that begins it. */
export function addWork(scope: Store, outer: Work | undefined, named?: Work['named']): Work {
  const work = new WorkState(scope, outer, named);
  let isStopping = false;
  for (let at = scope.parent; at; at = at.parent) {
    at.start?.work.set(work, originIn(at.start, outer));
    isStopping ||= !!at.isStopAnnounced || (at.phase !== Phase.Open && !at.isScope);
  }
  scope.work = work;
  scope.updateRetention();
  if (isStopping) named?.onShutdown('stopping');
  return work;
}

/**
 * A start has set off the work that its own code begins, and all that begins once an `onReady` may be
 * listening. Other work may only be waiting for the start. What comes from outside once a rollback is
 * waiting is `late`, and gets only a moment, or a steady stream would keep the rollback from ending.
 */
function originIn(start: Start, outer: Work | undefined) {
  if (isPastStopping(start)) return (outer && start.work.get(outer)) ?? 'late';
  return start.readied.length || currentContext() ? 'setOff' : 'unknown';
}

export function endWork(work: Work): void {
  work.scope.work = work.outer = undefined;
  work.scope.updateRetention();
  work.noteChange();
}

export function workBeneath(store: Store): Work[] {
  return store.hasChildren ? store.family.slice(1).flatMap(({ work }) => work ?? NONE) : NONE;
}

/** The work that a shutdown still waits for, oldest first. Once a parent is closing, that is none. */
export function awaitedWork({ store, only }: Shutdown): Work[] {
  if (!store.hasChildren || !store.isOpen) return NONE;
  return workBeneath(store)
    .filter((work) => !isExcused(work, store) && (only?.hasWork(work) ?? true))
    .reverse();
}

/** Whether `work` has called `dispose` on `store` or on a parent, and so is waiting for its shutdown. */
export function isExcused({ disposes }: Work, store: Store): boolean {
  return !!disposes && store.isUnder(disposes);
}

/** The work that the running code is a part of. */
export function currentWork(): Work | undefined {
  const context = currentContext();
  const request = context?.kind === 'run' ? context.work?.store : undefined;
  return workAround(context?.store) ?? workAround(request);
}

/** The same, followed by the work that began it and has not ended, and so on. */
export function callingWork(): Work[] {
  const chain: Work[] = [];
  for (let work = currentWork(); work?.scope.work; work = work.outer) chain.push(work);
  return chain;
}

export function workAround(store: Store | undefined): Work | undefined {
  return store && (store.work ?? workAround(store.parent));
}

/**
 * Whether the running code may begin something in `store`. A shutdown there or above that has reached
 * the phase `from` allows that only if the code is a part of `work` beneath it.
 */
export function mayGoOn(work: Work | undefined, store: Store, from: Phase): boolean {
  for (let at: Store | undefined = store; at; at = at.parent) {
    const isRefusing = (at.phase >= from && at.phase < Phase.Closing) || isRollingBack(at);
    if (isRefusing && !work?.scope.isUnder(at)) return false;
  }
  return true;
}

/**
 * A container stays open in a rollback. It refuses only what a first start has left running, such as
 * a timer or a server, and that only once the `onStop` hooks have had their turn.
 */
function isRollingBack(store: Store): boolean {
  if (!store.start || !isPastStopping(store.start) || store.graph.isStarted) return false;
  const context = currentContext();
  return context?.store === store && !hookOf(context) && !constructionOf(context);
}

function isPastStopping({ rollback }: Start): boolean {
  return !!rollback && rollback.phase > Phase.Stopping;
}
