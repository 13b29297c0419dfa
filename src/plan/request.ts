import { isWant } from '../declare/dependency.js';
import { isToken } from '../declare/token.js';
import { waysToScoped } from '../link/check.js';
import { captive } from '../link/faults.js';
import type { Graph } from '../link/graph.js';
import { find } from '../link/look-up.js';
import type { GraphNode } from '../link/node.js';
import { ready } from '../link/ready.js';
import { CONSUMER, CONTAINER } from '../declare/built-in-tokens.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { currentFrame } from './ambient.js';
import { DISPOSED, failure, locate } from './failures.js';
import { constructionOf, pathTo, topFrame, type Frame } from './frame.js';
import { Job } from './job.js';
import { enter } from './produce.js';
import { moveBuildTo, overriderOf, requesterOf } from './sharing.js';
import type { Store } from './store.js';

/** The checked node of `dep`, if it can be entered with no more ado. */
export function quickNode(store: Store, dep: unknown): GraphNode | undefined {
  const { graph } = store;
  if (!store.quick || graph.tick !== graph.clock.tick) return undefined;
  if (dep === graph.lastToken) {
    const node = graph.lastEntry!;
    if (node.built) {
      graph.lastBuilt = dep;
      graph.lastValue = node.value;
    }
    return node;
  }
  const node = graph.entries.get(dep);
  if (node !== undefined) {
    graph.lastToken = dep;
    graph.lastEntry = node;
  }
  return node;
}

/** Resolves a node from {@link quickNode}. */
export function resolveQuickly(store: Store, node: GraphNode): unknown {
  if (node.built) return node.value;
  const { slot } = node;
  return (slot < 0 ? undefined : store.slots[slot]) ?? enter(topFrame(store, node, undefined));
}

export async function resolveAsync(store: Store, dep: unknown): Promise<unknown> {
  const frame = request(store, dep);
  frame.wait = true;
  const result = enter(frame);
  if (!Job.is(result)) return result;
  await result.awaitedFrom(frame);
  refuseIfDisposed(store, frame.outer ?? currentFrame());
  return result.value;
}

/**
 * The frame in which to resolve `dep`, with its `consumer`. Asked from within a construction in the
 * same container, `dep` is a dependency of what is being constructed, like a declared one.
 */
export function request(store: Store, dep: unknown, context = currentFrame()): Frame {
  refuseIfDisposed(store, context);
  const outer = constructionOf(context);
  if (outer?.job?.abandoned) throw outer.job.abandoned;
  if (outer?.node && outer === context && (store === outer.store || store === outer.requester)) {
    return dependencyOf(outer, outer.node, dep, store === outer.requester);
  }
  const { graph } = store;
  // What a finished constructor left running still sees its module.
  const module =
    context?.store === store && !context.live ? context.node?.binding.module : undefined;
  const token = isWant(dep) && 'token' in dep ? dep.token : dep;
  if (isToken(token)) graph.refresh(token);
  if (outer?.node?.graph === graph) graph.learn(outer.node, graph.ask(dep));
  const entry =
    (!outer && !module && directEntry(graph, dep)) || checked(graph.ask(dep, module), outer);
  if (!module && isToken(dep) && store.isOpen) graph.entries.set(dep, entry);
  return topFrame(store, entry, outer);
}

/** Notes that the construction in `outer` depends on `dep`, and gives the container that decides it. */
export function noteDependency(
  outer: Frame,
  asker: GraphNode,
  dep: unknown,
  mayOverride: boolean,
): [Store, GraphNode] {
  const ask = (store: Store) => store.graph.ask(dep, asker.binding.module, asker.variant?.tokens);
  let { store } = outer;
  let asked = ask(store);
  asker.graph.learn(asker, asked);
  const { build } = outer;
  // If the instance goes to a child, so does the knowledge of what it asked for.
  if (build?.requester && !build.done) {
    (build.onDone ??= []).push(
      (holder) => holder && holder !== build.node && holder.graph.learn(holder, ask(build.home)),
    );
  }
  const requester = mayOverride ? requesterOf(outer) : undefined;
  for (let next; requester && (next = overriderOf(asked, requester));) {
    moveBuildTo((store = next), outer);
    asked = ask(store);
  }
  return [store, asked];
}

function dependencyOf(outer: Frame, asker: GraphNode, dep: unknown, mayOverride: boolean): Frame {
  const [store, asked] = noteDependency(outer, asker, dep, mayOverride);
  const entry = checked(asked, outer);
  const { build } = outer;
  if (build && entry.perScope && !store.graph.allowCaptive) {
    const [way] = waysToScoped(entry);
    if (way) {
      throw failure(
        captive(build.node.binding.token, way.at(-1)!.binding.token),
        outer,
        asker,
        way,
      );
    }
  }
  const frame = topFrame(store, entry, outer);
  frame.top = outer.top ?? outer;
  frame.build = build;
  frame.requester = mayOverride ? requesterOf(outer) : undefined;
  frame.args = outer.args;
  frame.consumer = entry.binding.kind === 'consumer' ? outer.consumer : asker;
  return frame;
}

function checked(asked: GraphNode, outer: Frame | undefined): GraphNode {
  try {
    return ready(asked, () => pathTo(outer)).deps[0]!;
  } catch (error) {
    throw outer && error instanceof UnthreadError ? locate(error as UnthreadError) : error;
  }
}

/**
 * The node of a bare token, without an `ask` above it. That is quicker for a cold start, and asking
 * for ever new unknown names leaves nothing behind in the graph.
 */
function directEntry(graph: Graph, dep: unknown): GraphNode | undefined {
  if (!isToken(dep) || dep === CONTAINER || dep === CONSUMER || graph.table.interceptors.has(dep)) {
    return undefined;
  }
  return ready(graph.nodeOf(find(graph.table, dep, undefined)));
}

/** While a store is closing, only its disposers and unfinished constructions may still resolve. */
export function refuseIfDisposed(store: Store, context: Frame | undefined): void {
  if (store.isOpen) return;
  const outer = constructionOf(context);
  if (store.within('closed') || !(outer ?? context?.disposing)) throw failure(DISPOSED, outer);
}
