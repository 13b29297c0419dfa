// waitUntil(): keeps a scope open, and counts it as work in progress, until a promise settles.
import { printError } from '../../shared/warn.js';
import { errorOf, wrongType } from '../errors/fault.js';
import { DISPOSED, failure } from '../store/errors.js';
import type { Store, Work } from '../store/store.js';
import { addWork, currentWork, endWork, workAround } from './work.js';

export function waitUntil(store: Store, promise: PromiseLike<unknown>): void {
  if (typeof promise?.then !== 'function') {
    throw errorOf(wrongType('The argument of waitUntil()', promise, 'a promise'));
  }
  if (!store.isOpen) {
    const fix = 'Call waitUntil() while the request or job is still running.';
    throw failure({ ...DISPOSED, fix }, undefined);
  }
  const scope = store.isScope ? store : store.newScope();
  const isNew = !scope.work;
  const work = scope.work ?? addWork(scope, workAround(scope) ?? currentWork());
  work.endsWithHolds ||= isNew;
  const named = nameAround(work);
  work.holds++;
  const release = () => {
    if (--work.holds) return;
    if (work.endsWithHolds) endWork(work);
    else work.noteChange();
  };
  const report = (error: unknown) => {
    if (named) named.onError(error);
    else printError('A promise that was passed to waitUntil() failed:', error);
  };
  void Promise.resolve(promise).then(undefined, report).finally(release);
}

/** That of the nearest request or task that is still running, which is told of a rejection. */
function nameAround(work: Work | undefined): Work['named'] {
  return work && (work.named ?? nameAround(workAround(work.outer?.scope)));
}
