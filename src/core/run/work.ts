// Work in progress: the scopes of runInScope and of the adapters' requests, which dispose() waits for.
import { disposeAfter } from '../../shared/errors.js';
import type { Scope } from '../declare/container.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { currentContext } from '../resolve/ambient.js';
import { constructionOf, type Context } from '../resolve/context.js';
import { DISPOSED, failure } from '../resolve/failures.js';
import { refuseIfDisposed } from '../resolve/request.js';
import { Phase, type Store } from '../resolve/store.js';
import type { Steps } from './sequence.js';
import { run } from './use.js';

/** How long `dispose` waits for work if it was given no limit, in milliseconds. */
const PATIENCE = 8000;

/** Makes a new scope count as work, until it is closed. */
export function beginWork(scope: Store): void {
  const context = currentContext();
  const outer = workAround(scope) ?? workAround(context?.store);
  if (scope.furthestPhase >= Phase.Draining) {
    refuseIfDisposed(scope, context);
    // Only work that is being waited for may begin more.
    for (let at = scope.parent; at; at = at.parent) {
      if (at.phase === Phase.Draining && !outer?.isUnder(at)) {
        throw failure(DISPOSED, constructionOf(context));
      }
    }
  }
  scope.work = { outer, seat: undefined };
  for (let at = scope.parent; at; at = at.parent) at.ownActivity.workBeneath++;
}

export function endWork(scope: Store): void {
  scope.work?.seat?.leave();
  scope.work = undefined;
  for (let at = scope.parent; at; at = at.parent) {
    at.ownActivity.workBeneath--;
    at.shutdown?.onWorkEnded?.();
  }
}

/** Calls `fn` beneath `scope`, which is new, and then disposes that. */
export function runAsWork<Result>(
  scope: Store,
  fn: (scope: Scope) => Result,
): Promise<Awaited<Result>> {
  const { container } = scope;
  const work = () => run(scope, () => fn(container));
  return disposeAfter(container, work, 'The scope of failed work also failed to dispose:');
}

export function requireWork(fn: unknown): void {
  if (typeof fn === 'function') return;
  throw new UnthreadError(
    'INVALID_INPUT',
    'runInScope() takes a function, such as (scope) => work().',
  );
}

/** The work that calls `dispose` on `store`, and the work that began it, would wait for itself. */
export function excuseCaller(store: Store, context: Context | undefined): void {
  for (let work = workAround(context?.store); work?.work; work = work.work.outer) {
    for (let at = work.parent; at?.isUnder(store); at = at.parent) {
      if (!at.shutdown) continue;
      (at.shutdown.excused ??= new Set()).add(work);
      at.shutdown.onWorkEnded?.();
    }
  }
}

/** Waits until no work is left beneath `store`. */
export function* finishWork(store: Store): Steps {
  const shutdown = store.shutdown!;
  const left = () =>
    store.activity.workBeneath - [...(shutdown.excused ?? [])].filter(({ work }) => work).length;
  const name = () => `${left()} unfinished request${left() > 1 ? 's or jobs' : ' or job'}`;
  // A parent that is closing has done the waiting already.
  if (!left() || !store.isOpen) return;
  // The second that is left after a limit is for the disposers.
  if (store.overrun) return void store.overrun.hung.push(name());

  let timer: ReturnType<typeof setTimeout> | undefined;
  const promise = new Promise<void>((resolve) => {
    shutdown.onWorkEnded = () => void (left() || resolve());
    timer = setTimeout(() => {
      if (store.hasLimit) return;
      console.warn(
        `dispose() waited ${PATIENCE / 1000} s for ${name()}, and goes on without them.`,
      );
      resolve();
    }, PATIENCE);
  });
  yield { promise, name };
  clearTimeout(timer);
  shutdown.onWorkEnded = undefined;
}

function workAround(store: Store | undefined): Store | undefined {
  while (store && !store.work) store = store.parent;
  return store;
}
