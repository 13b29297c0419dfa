import { listOf, messageOf } from '../errors/unthread-error.js';
import { nameOf } from '../link/faults.js';
import { ambient, beneath, currentFrame, during, release } from '../plan/ambient.js';
import { DISPOSED, failure } from '../plan/failures.js';
import { ownerOf, topFrame } from '../plan/frame.js';
import { graceFor } from '../plan/job.js';
import type { Disposal, Store } from '../plan/store.js';
import { dependenciesFirst } from './dispose-order.js';

/** A disposer that threw. */
export interface DisposeFailure {
  readonly name: string;
  readonly error: unknown;
}

export async function dispose(store: Store): Promise<void> {
  const failures: DisposeFailure[] = [];
  const closing = close(store, failures);
  if (closing) await closing;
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
function close(store: Store, failures: DisposeFailure[]): Promise<unknown> | undefined {
  const context = currentFrame();
  // A disposer that disposes its own container, or one above, must not wait for itself.
  const caller = context?.disposing ? context.store : undefined;
  if (store.phase !== 'open') return caller?.isUnder(store) ? undefined : store.closing;
  store.phase = 'closing';
  store.quick = false;
  if (!store.isScope) store.graph.invalidate();
  if (store.disposals ?? store.children ?? store.jobs ?? store.attempt)
    return (store.closing = drain(store, failures, caller));
  return seal(store);
}

async function drain(
  store: Store,
  failures: DisposeFailure[],
  caller: Store | undefined,
): Promise<void> {
  const rollback = store.attempt?.fail(failure(DISPOSED, undefined)) ?? store.undoing;
  if (rollback && !caller) await Promise.all([rollback, store.undoing]);
  do {
    for (const child of store.children ? [...store.children].reverse() : []) {
      await close(child, failures);
      store.children!.delete(child);
    }
    if (store.jobs?.size) await endJobs(store);
    if (store.disposals?.length) await closeEach(store, store.disposals, failures);
  } while (store.children?.size || store.disposals?.length);
  seal(store);
}

async function endJobs(store: Store): Promise<void> {
  await graceFor(() => [...store.jobs!].filter(({ running }) => running));
  for (const job of [...store.jobs!]) {
    // A parent's singleton goes on being built for the parent.
    if (ownerOf(job.frame).isUnder(store)) job.abandon(failure(DISPOSED, job.frame));
  }
}

function seal(store: Store): undefined {
  store.phase = 'closed';
  store.slots = [];
  store.updateRetention();
}

/** Empties `disposals` one at a time, consumers first. */
export async function closeEach(
  store: Store,
  disposals: Disposal[],
  failures: DisposeFailure[],
): Promise<void> {
  const frame = topFrame(store, undefined, undefined);
  frame.disposing = true;
  // Following a disposer across its awaits is too dear for a scope whose disposers cannot need it.
  const follow = ambient.inUse || store.exposed || !store.isScope;
  ambient.closing++;
  for (let sorted = 0; disposals.length;) {
    // A disposer may have built more, through a lazy dependency.
    if (disposals.length > sorted) dependenciesFirst(store, disposals);
    const { node, close } = disposals.pop()!;
    sorted = disposals.length;
    try {
      const result = follow ? beneath(frame, close, true) : during(frame, close);
      if (result !== undefined) await (result as unknown);
    } catch (error) {
      failures.push({ name: nameOf(node.binding.token), error });
    }
  }
  frame.disposing = undefined;
  ambient.closing--;
  release();
}
