// runInScope(): one unit of work in a scope of its own, and its outcome.
import { disposeAfter } from '../../shared/errors.js';
import { run } from '../context/run.js';
import type { Scope } from '../declare/container.js';
import { errorOf } from '../errors/fault.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { DISPOSED } from '../store/errors.js';
import type { Store } from '../store/store.js';
import { beginWork } from './work.js';

export function requireWork(fn: unknown): void {
  if (typeof fn === 'function') return;
  const summary = 'runInScope() takes a function, such as (scope) => work().';
  throw new UnthreadError('INVALID_INPUT', summary);
}

/** Calls `fn` beneath `scope`, which is new, and then disposes that. */
export function runAsWork<Result>(
  scope: Store,
  fn: (scope: Scope) => Result,
): Promise<Awaited<Result>> {
  const { container } = scope;
  const work = beginWork(scope);
  scope.outcome = { state: 'running', error: undefined };
  return disposeAfter(
    container,
    () => run(scope, () => fn(container)),
    'The work failed, and so did the disposal of its scope:',
    (failure) => (failure ? fail(scope, failure.error) : (work.hasSucceeded = true)),
  );
}

/** For a scope that begins to close. If its work has not ended by then, it was cut off. */
export function settleOutcome(scope: Store): void {
  if (scope.outcome?.state !== 'running') return;
  const { hasSucceeded, holds } = scope.work!;
  if (hasSucceeded && !holds) scope.outcome.state = 'succeeded';
  else fail(scope, errorOf({ ...DISPOSED, summary: 'A shutdown cut this work off.' }));
}

function fail({ outcome }: Store, error: unknown): void {
  if (outcome?.state === 'running') Object.assign(outcome, { state: 'failed', error });
}
