// dispose(): closes children and scopes, and then a store's own instances.
import { listOf, messageOf } from '../../shared/text.js';
import { nameOf } from '../declare/token.js';
import { ambient, carry, currentContext, during, releaseStorage } from '../resolve/ambient.js';
import type { Place } from '../resolve/context.js';
import { DISPOSED, failure, failureAt } from '../resolve/failures.js';
import type { Disposal, Store } from '../resolve/store.js';
import { graceFor } from '../resolve/waiting/job.js';
import { dependenciesFirst } from './dispose-order.js';

/** A disposer that threw. */
export interface DisposeFailure {
  readonly name: string;
  readonly error: unknown;
}

const DONE = Promise.resolve();

export function dispose(store: Store): Promise<void> {
  const failures: DisposeFailure[] = [];
  const context = currentContext();
  const caller = context?.kind === 'place' && context.disposing ? context.store : undefined;
  const closing = close(store, failures, caller);
  if (!closing && !failures.length) return DONE;
  const outcome = (closing ?? DONE).then(() => report(failures));
  if (!caller?.isUnder(store)) return outcome;
  // A disposer that disposes its own container, or one above, would be waiting for itself.
  outcome.catch((error: unknown) => console.error(error));
  return DONE;
}

function report(failures: readonly DisposeFailure[]): void {
  if (!failures.length) return;
  const message = `Disposal went on to the end, but failed for ${summarise(failures)}`;
  const errors = failures.map(({ error }) => error);
  throw Object.assign(new AggregateError(errors, message, { cause: errors[0] }), {
    code: 'DISPOSE_FAILED',
    path: [failures[0]!.name],
  });
}

export function summarise(failures: readonly DisposeFailure[]): string {
  return listOf(failures.map(({ name, error }) => `${name} (${messageOf(error)})`));
}

/** Gives a promise only if there is something to wait for. It never rejects. */
function close(
  store: Store,
  failures: DisposeFailure[],
  caller?: Store,
): Promise<unknown> | undefined {
  if (store.phase !== 'open') return store.closing;
  store.phase = 'closing';

  let before: Promise<unknown> | undefined;
  if (store.attempt ?? store.undoing ?? caller) {
    const rollback = Promise.all([
      store.attempt?.fail(failure(DISPOSED, undefined)),
      store.undoing,
    ]);
    // A rollback cannot end while one of its disposers waits for this.
    before = caller && !caller.isUnder(store) ? DONE : rollback;
  } else if (!hasOthers(store)) {
    // The common case of a request: nothing but its own instances, often closed at once.
    before = store.disposals && closeEach(store, store.disposals, failures);
    if (!before && !hasOthers(store)) return seal(store);
  }
  return (store.closing = drain(store, failures, before));
}

function hasOthers({ newestChild, jobs }: Store): boolean {
  return newestChild !== undefined || (jobs !== undefined && jobs.size > 0);
}

async function drain(
  store: Store,
  failures: DisposeFailure[],
  before: Promise<unknown> | undefined,
): Promise<void> {
  if (before) await before;
  do {
    for (const child of store.children) {
      await close(child, failures);
      child.leaveParent();
    }
    if (store.jobs?.size) await endJobs(store);
    if (store.disposals?.length) await closeEach(store, store.disposals, failures);
  } while (store.newestChild ?? store.disposals?.length);
  seal(store);
}

async function endJobs(store: Store): Promise<void> {
  await graceFor(() => [...store.jobs!.keys()].filter(({ running }) => running));
  for (const [job, owner] of [...store.jobs!]) {
    // A parent's singleton goes on being built for the parent.
    if (owner.home.isUnder(store)) job.abandon(failureAt(DISPOSED, job.node, { path: job.path() }));
  }
}

function seal(store: Store): undefined {
  store.phase = 'closed';
  store.slots = [];
  store.updateRetention();
}

/** Empties `disposals` one at a time, consumers first. It gives a promise only if a disposer does. */
export function closeEach(
  store: Store,
  disposals: Disposal[],
  failures: DisposeFailure[],
): Promise<void> | undefined {
  const context: Place = { kind: 'place', store, disposing: true };
  // Switching on `AsyncLocalStorage` is too dear for a scope's plain disposers.
  const follow = ambient.inUse || store.exposed || !store.isScope;
  let sorted = 0;
  ambient.closing++;

  const proceed = (): Promise<void> | undefined => {
    while (disposals.length) {
      // A disposer may have built more, through a lazy dependency.
      if (disposals.length > sorted) dependenciesFirst(store, disposals);
      const { node, close, isAsync } = disposals.pop()!;
      sorted = disposals.length;
      const note = (error: unknown) =>
        void failures.push({ name: nameOf(node.binding.token), error });
      try {
        const result = follow || isAsync ? carry({ context }, close, true) : during(context, close);
        if (result !== undefined) return Promise.resolve(result).catch(note).then(proceed);
      } catch (error) {
        note(error);
      }
    }
    context.disposing = false;
    ambient.closing--;
    releaseStorage();
    return undefined;
  };
  return proceed();
}
