// Undoes a start that has failed, from the log of what was built during it.
import { NONE } from '../../shared/collections.js';
import { closeEach, summarise } from '../closing/close.js';
import type { Failure, Steps } from '../closing/steps.js';
import type { GraphNode } from '../link/graph.js';
import { holdsOf, isSingleton, leadingTo, reach } from '../link/walk.js';
import { graceFor, type Future } from '../store/future.js';
import { abortStopping } from '../store/stopping.js';
import { Phase, type Disposal, type Store } from '../store/store.js';
import { lifeOf, ownLifeOf, type Start } from './life.js';
import { after, Sequence } from './sequence.js';
import { shutdownOf } from './shutdown.js';

/**
 * Forgets and closes what a failed start built, and what other callers built on that meanwhile, in
 * children and scopes too. It returns the error for `start` to throw.
 */
export async function rollBack(attempt: Start, hurried: Promise<void>): Promise<Error> {
  const { store } = attempt;
  const reason = attempt.failure!;
  logEarlierInstances(attempt);
  abortStopping(store);
  const tasks = () => lifeOf(store).tasks?.values() ?? NONE;
  await graceFor(
    () => [...worthWaitingFor(attempt).map(({ promise }) => promise), ...tasks()],
    hurried,
  );

  for (const future of affectedBy(attempt).futures) store.abandon(future, reason);
  const { log } = affectedBy(attempt);
  for (const { store: owner, node, disposal } of log) {
    if (disposal?.stop) abortStopping(owner);
    if (disposal) continue;
    [node.built, node.value] = [false, undefined];
    delete owner.slots[node.slot]; // eslint-disable-line @typescript-eslint/no-array-delete -- a hole means unbuilt
  }
  // Children may have noted those instances as inherited.
  store.graph.invalidate();

  const failures: Failure[] = [];
  const family = store.family.filter((member) => !isClosing(member, store));
  const earlier = store.family.flatMap((member) => [
    member !== store && member.phase >= Phase.Closing ? shutdownOf(member)?.sequence : undefined,
    lifeOf(member).stopHooks,
    lifeOf(member).rollback,
  ]);
  const disposals = takeDisposals(family, new Set(log.flatMap(({ disposal }) => disposal ?? NONE)));
  function* undo(): Steps {
    // What is already being closed may be a consumer, so it goes first. The rest waits for us.
    for (const other of earlier) yield* after(other);
    yield* closeEach(store, disposals, failures);
  }
  const rollback = new Sequence(store);
  for (const member of family) ownLifeOf(member).rollback = rollback;
  rollback.begin(undo());
  await rollback.promise;
  for (const member of family) member.updateRetention();

  if (!failures.length) return reason;
  reason.message += `\n  While rollback the start, disposal failed for ${summarise(failures)}`;
  return Object.assign(reason, { rollbackErrors: failures.map(({ error }) => error) });
}

/**
 * A singleton from before the start cannot stay if its `onReady` has run, or if it holds the signal
 * that a rollback aborts. It is logged as if the start had built it, and so are its dependents.
 */
function logEarlierInstances({ store, log, readied }: Start): void {
  const own = keptIn(store);
  const next = (node: GraphNode) => (node.inherited ? NONE : holdsOf(node));
  const signals = [...reach(own, next).keys()].filter(({ binding }) => binding.kind === 'stopping');
  const spoiltHere = leadingTo(
    [...readied, ...signals, ...(lifeOf(store).tasks?.keys() ?? NONE)],
    own,
    next,
  );
  // Another caller may have built one of them while the start was under way.
  for (const entry of log) {
    if (entry.store === store && spoiltHere.has(entry.node)) entry.own = true;
  }

  const lost = own.filter((node) => spoiltHere.has(node));
  const logged = new Set(log.map(({ disposal }) => disposal));
  const earlier = store.family.flatMap((member) => {
    const nodes = keptIn(member);
    const disposals = member.disposals?.filter((each) => !logged.has(each)) ?? [];
    const starts = [...nodes, ...disposals.map(({ node }) => node)];
    const spoilt = member === store ? spoiltHere : leadingTo(lost, starts, holdsOf);
    return [
      ...nodes.map((node) => ({ store: member, node, own: true })),
      ...disposals.map((disposal) => ({ store: member, node: disposal.node, own: true, disposal })),
    ].filter(({ node }) => spoilt.has(node));
  });
  log.unshift(...earlier);
}

/** The nodes whose instances a store keeps. */
function keptIn({ graph, isScope, slots }: Store): GraphNode[] {
  return [...graph.nodes.values()].filter((node) =>
    isSingleton(node) ? !isScope && node.built && !node.inherited : node.slot in slots,
  );
}

/** Running hooks, and constructors that were handed something closable, get a moment to finish. */
function worthWaitingFor(attempt: Start): Future[] {
  const { futures, log } = affectedBy(attempt);
  const closable = log.filter(({ disposal }) => disposal).map(({ node }) => node);
  const holders = leadingTo(
    closable,
    futures.map(({ node }) => node),
  );
  return futures.filter(({ running, node }) => running && holders.has(node));
}

/** The attempt's own futures and instances, and those of others that rest on its instances. */
function affectedBy(attempt: Start) {
  const { store, log } = attempt;
  const all = new Map(store.family.flatMap(({ activity }) => [...(activity.futures ?? NONE)]));
  // A parent's singleton goes on being built for the parent.
  const futures = [...all].flatMap(([future, owner]) =>
    owner.home.isUnder(store) ? future : NONE,
  );
  const isOwn = (future: Future) => attempt.futures.has(future);
  const seeds = [
    ...log.filter(({ own, disposal, store: owner }) => own && !disposal && owner === store),
    ...futures.filter((future) => isOwn(future) && future.node.pending),
  ];
  const doomed = leadingTo(
    seeds.map(({ node }) => node),
    [...log, ...futures].map(({ node }) => node),
    holdsOf,
  );
  return {
    futures: futures.filter((future) => isOwn(future) || doomed.has(future.node)),
    log: log.filter(({ own, node }) => own || doomed.has(node)),
  };
}

/** Takes those of `wanted` that the stores still have out of their lists, in the order of `wanted`. */
function takeDisposals(stores: Store[], wanted: Set<Disposal>): Disposal[] {
  const present = new Set(stores.flatMap(({ disposals }) => disposals ?? NONE));
  for (const store of stores) {
    store.disposals &&= store.disposals.filter((each) => !wanted.has(each));
  }
  return [...wanted].filter((each) => present.has(each));
}

/** Whether `member` is being closed by a shutdown that is not waiting for the rollback of `top`. */
function isClosing(member: Store, top: Store): boolean {
  return member !== top && (member.phase >= Phase.Closing || isClosing(member.parent!, top));
}
