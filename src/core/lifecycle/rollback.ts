// What a failed start has to undo, worked out from its log. shutdown.ts does the undoing.
import { NONE } from '../../shared/collections.js';
import type { GraphNode } from '../link/graph.js';
import { holdsOf, isSingleton, leadingTo, reach } from '../link/walk.js';
import type { Future } from '../store/future.js';
import { Phase, type Disposal, type Selection } from '../store/state.js';
import type { Steps } from '../store/steps.js';
import { abortOwnStopping } from '../store/stopping.js';
import type { Start, Store, Work } from '../store/store.js';
import { giveTime } from './waits.js';
import { awaitedWork, workBeneath } from './work.js';

/** What the start built, and what other callers built on that meanwhile, in children and scopes too. */
export class Rollback implements Selection<Store> {
  /** The nodes and the disposals of the instances to undo. */
  private undone = new Set<GraphNode | Disposal>();
  /** How much of the log `undone` covers. The log goes on growing until the instances are forgotten. */
  private seen = 0;
  /** The containers whose `STOPPING` it has aborted. They get a new signal at the end. */
  private readonly told = new Set<Store>();

  constructor(private readonly start: Start) {
    logEarlierInstances(start);
  }

  has(part: GraphNode | Disposal): boolean {
    if (this.seen < this.start.log.length) this.select();
    return this.undone.has(part);
  }

  hasWork(work: Work): boolean {
    const origin = this.start.work.get(work);
    if (origin === 'caller') return false;
    // The last moment before closing is for the work that the second phase has not waited for.
    if (this.start.rollback!.phase === Phase.Closing) {
      return origin === 'late' || (!origin && !!work.scope.disposals?.some((it) => this.has(it)));
    }
    if (work.task) return this.has(work.task);
    return origin === 'setOff' || (origin === 'unknown' && work.scope.isUsed);
  }

  *announce(): Steps {
    const { start } = this;
    const work = () => awaitedWork(start.rollback!);
    this.told.add(start.store);
    for (const { store, disposal } of this.select()) if (disposal?.stop) this.told.add(store);
    // A child that has been started may have tasks that are to go on, so a mere job does not stop it.
    for (const { scope, task } of work()) {
      if (task ?? !scope.graph.isStarted) this.told.add(scope.containerOf(scope.graph));
    }
    this.told.forEach(abortOwnStopping);
    yield* this.endFutures(() => work().filter(({ task }) => task));
  }

  *forget(): Steps {
    yield* this.endFutures(() => awaitedWork(this.start.rollback!));
    // More may have taken the aborted signal by now.
    logEarlierInstances(this.start);
    for (const store of this.told) store.stopping = undefined;
    for (const { store, node, disposal } of this.select()) {
      if (disposal) continue;
      [node.built, node.value] = [false, undefined];
      delete store.slots[node.slot]; // eslint-disable-line @typescript-eslint/no-array-delete -- a hole means unbuilt
    }
    this.seen = Infinity;
    // Children may have noted those instances as inherited.
    this.start.store.graph.invalidate();
  }

  /** Gives running constructors, and `work`, a moment to finish. Then it gives up on the constructors. */
  private *endFutures(work: () => Work[]): Steps {
    const { start } = this;
    const futures = () => worthWaitingFor(start);
    const left = () => [
      ...futures().map((it) => it.promise),
      ...work().map((it) => it.nextChange()),
    ];
    yield* giveTime(start.store, futures, { left, cutShortBy: start.hurried });
    for (const future of affectedBy(start).futures) start.store.abandon(future, start.failure!);
  }

  private select(): Start['log'] {
    const { log } = affectedBy(this.start);
    this.seen = this.start.log.length;
    this.undone = new Set(log.map(({ node, disposal }) => disposal ?? node));
    return log;
  }
}

/** Why a rollback above `store` is about to close the instance of `node`, if one is. */
export function reasonToUndo(node: GraphNode, { parent }: Store): Error | undefined {
  const start = parent?.start;
  return start?.rollback?.only!.has(node) ? start.failure : parent && reasonToUndo(node, parent);
}

/**
 * A singleton from before the start cannot stay if its `onReady` or `onRun` has begun, or if it holds
 * the signal that a rollback aborts. It is logged as if the start had built it, and so are its dependents.
 */
function logEarlierInstances({ store, log, readied }: Start): void {
  const own = keptIn(store);
  const next = (node: GraphNode) => (node.inherited ? NONE : holdsOf(node));
  const signals = [...reach(own, next).keys()].filter(({ binding }) => binding.kind === 'stopping');
  const tasks = workBeneath(store).flatMap(({ task }) => (task?.graph === store.graph ? task : []));
  const cannotStay = leadingTo([...readied, ...signals, ...tasks], own, next);
  // Another caller may have built one of them while the start was under way.
  for (const entry of log) entry.own ||= entry.store === store && cannotStay.has(entry.node);

  const lost = own.filter((node) => cannotStay.has(node));
  const logged = new Set(log.map(({ disposal }) => disposal));
  for (const member of store.family) {
    const nodes = keptIn(member);
    const disposals = member.disposals?.filter((each) => !logged.has(each)) ?? [];
    const starts = [...nodes, ...disposals.map(({ node }) => node)];
    const undone = member === store ? cannotStay : leadingTo(lost, starts, holdsOf);
    const add = (node: GraphNode, disposal?: Disposal) =>
      undone.has(node) && log.push({ store: member, node, own: true, disposal });
    for (const node of nodes) add(node);
    for (const disposal of disposals) add(disposal.node, disposal);
  }
}

/** The nodes whose instances a store keeps. */
function keptIn({ graph, isScope, slots }: Store): GraphNode[] {
  return [...graph.nodes.values()].filter((node) =>
    isSingleton(node) ? !isScope && node.built && !node.inherited : node.slot in slots,
  );
}

/** Running hooks, and constructors that were handed something closable, get a moment to finish. */
function worthWaitingFor(start: Start): Future[] {
  const { futures, log } = affectedBy(start);
  const closable = log.filter(({ disposal }) => disposal).map(({ node }) => node);
  const nodes = futures.map(({ node }) => node);
  const holders = leadingTo(closable, nodes);
  return futures.filter(({ running, node }) => running && holders.has(node));
}

/** The start's own futures and instances, and those of others that rest on its instances. */
function affectedBy(start: Start) {
  const { store, log } = start;
  const all = new Map(store.family.flatMap(({ futures }) => [...(futures ?? NONE)]));
  // A parent's singleton goes on being built for the parent.
  const futures = [...all].flatMap(([each, owner]) => (owner.home.isUnder(store) ? each : NONE));
  const isOwn = (future: Future) => start.futures.has(future);
  const own = [
    ...log.filter(({ own, disposal, store: owner }) => own && !disposal && owner === store),
    ...futures.filter((future) => isOwn(future) && future.node.pending),
  ];
  const dependents = leadingTo(
    own.map(({ node }) => node),
    [...log, ...futures].map(({ node }) => node),
    holdsOf,
  );
  return {
    futures: futures.filter((future) => isOwn(future) || dependents.has(future.node)),
    log: log.filter(({ own, node }) => own || dependents.has(node)),
  };
}
