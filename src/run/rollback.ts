import { NONE } from '../link/binding.js';
import { leadingTo } from '../link/node.js';
import type { Job } from '../plan/job.js';
import type { Attempt, Store } from '../plan/store.js';
import { closeEach, summarise, type DisposeFailure } from './dispose.js';

/** Leaves out the jobs that build a parent's singleton, which go on for the parent. */
export function jobsOwnedBy(store: Store): Job[] {
  return [...(store.jobs ?? NONE)].filter(
    ({ frame }) => (frame.requester ? frame.build!.home : frame.store) === store,
  );
}

/**
 * Forgets and closes what a failed start built, and what other callers built on that meanwhile.
 * `mark` is how many disposals the store had before. It returns the error for `start` to throw.
 */
export async function rollBack(attempt: Attempt, mark: number): Promise<Error> {
  const { store, built } = attempt;
  const { graph } = store;
  const reason = attempt.failure!;
  const jobs = jobsOwnedBy(store);
  const own = [
    ...[...built].filter(([, asked]) => asked).map(([node]) => node),
    ...jobs.filter(({ frame }) => frame.attempt === attempt).map(({ node }) => node),
  ];
  const meanwhile = [...jobs, ...(store.disposals?.slice(mark) ?? NONE)].map(({ node }) => node);
  const doomed = leadingTo(own.filter((node) => built.has(node) || node.build), [...built.keys(), ...meanwhile]);

  for (const job of jobs)
    if (job.frame.attempt === attempt || doomed.has(job.node)) job.abandon(reason);
  for (const node of built.keys()) {
    if (!doomed.has(node)) continue;
    node.built = false;
    node.value = undefined;
    delete store.slots[node.slot]; // eslint-disable-line @typescript-eslint/no-array-delete -- a hole means unbuilt
  }
  // Children may have noted those instances as shared.
  graph.invalidate();

  const since = store.disposals?.splice(mark) ?? [];
  const undone = since.filter(
    (disposal) => disposal.attempt === attempt || doomed.has(disposal.node),
  );
  const kept = new Set(since);
  for (const disposal of undone) kept.delete(disposal);
  for (const disposal of kept) store.disposals!.push(disposal);
  const failures: DisposeFailure[] = [];
  await closeEach(store, undone, failures);
  store.updateRetention();

  if (!failures.length) return reason;
  reason.message += `\n  While undoing the start, disposal failed for ${summarise(failures)}`;
  return Object.assign(reason, { rollbackErrors: failures.map(({ error }) => error) });
}
