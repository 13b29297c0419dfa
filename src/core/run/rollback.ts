// Undoes a start that has failed, from the log of what was built during it.
import { NONE } from '../../shared/collections.js';
import { leadingTo, usesOf } from '../link/walk.js';
import type { Attempt, Store } from '../resolve/store.js';
import { graceFor, type Job } from '../resolve/waiting/job.js';
import { closeEach, summarise, type DisposeFailure } from './dispose.js';

/**
 * Forgets and closes what a failed start built, and what other callers built on that meanwhile, in
 * children and scopes too. It returns the error for `start` to throw.
 */
export async function rollBack(attempt: Attempt, hurried: Promise<void>): Promise<Error> {
  const { store } = attempt;
  const reason = attempt.failure!;
  // Constructors that were handed something closable get a moment to finish before it is closed.
  await graceFor(() => {
    const { jobs, log } = affectedBy(attempt);
    const closable = log.filter(({ disposal }) => disposal).map(({ node }) => node);
    const holders = leadingTo(
      closable,
      jobs.map(({ node }) => node),
    );
    return jobs.filter(({ running, node }) => running && holders.has(node));
  }, hurried);

  for (const job of affectedBy(attempt).jobs) job.abandon(reason);
  const { log } = affectedBy(attempt);
  for (const { store: owner, node, disposal } of log) {
    if (disposal) continue;
    [node.built, node.value] = [false, undefined];
    delete owner.slots[node.slot]; // eslint-disable-line @typescript-eslint/no-array-delete -- a hole means unbuilt
  }
  // Children may have noted those instances as shared.
  store.graph.invalidate();

  // What is already being closed may be a consumer, so it goes first; and the rest waits for us.
  const earlier = familyOf(store).flatMap((member) =>
    [member === store ? NONE : (member.closing ?? NONE), member.undoing ?? NONE].flat(),
  );
  const taken = new Set(
    log.flatMap(({ store: owner, disposal }) =>
      disposal && !isClosing(owner, store) ? disposal : NONE,
    ),
  );
  const family = familyOf(store).filter((member) => !isClosing(member, store));
  const present = new Set(family.flatMap(({ disposals }) => disposals ?? NONE));
  const failures: DisposeFailure[] = [];
  const undoing = Promise.all(earlier).then(() =>
    closeEach(
      store,
      [...taken].filter((each) => present.has(each)),
      failures,
    ),
  );
  for (const member of family) {
    member.disposals &&= member.disposals.filter((each) => !taken.has(each));
    member.undoing = undoing;
  }
  await undoing;
  for (const member of family) member.updateRetention();

  if (!failures.length) return reason;
  reason.message += `\n  While undoing the start, disposal failed for ${summarise(failures)}`;
  return Object.assign(reason, { rollbackErrors: failures.map(({ error }) => error) });
}

/** The attempt's own jobs and instances, and those of others that rest on its instances. */
function affectedBy(attempt: Attempt) {
  const { store, log } = attempt;
  const all = new Map(familyOf(store).flatMap(({ jobs }) => [...(jobs ?? NONE)]));
  // A parent's singleton goes on being built for the parent.
  const jobs = [...all].flatMap(([job, owner]) => (owner.home.isUnder(store) ? job : NONE));
  const isOwn = (job: Job) => attempt.jobs.has(job);
  const seeds = [
    ...log.filter(({ own, disposal, store: owner }) => own && !disposal && owner === store),
    ...jobs.filter((job) => isOwn(job) && job.node.pending),
  ];
  const doomed = leadingTo(
    seeds.map(({ node }) => node),
    [...log, ...jobs].map(({ node }) => node),
    // A `lazy` resolves anew at each call, so its holder rests on nothing that it has not called for.
    (node) => usesOf(node).filter((used) => used !== node.deferred),
  );
  return {
    jobs: jobs.filter((job) => isOwn(job) || doomed.has(job.node)),
    log: log.filter(({ own, node }) => own || doomed.has(node)),
  };
}

function familyOf(store: Store): Store[] {
  return [store, ...store.children.flatMap(familyOf)];
}

/** Whether `member` is being closed by a disposal that is not waiting for the rollback of `top`. */
function isClosing(member: Store, top: Store): boolean {
  return member !== top && (member.phase !== 'open' || isClosing(member.parent!, top));
}
