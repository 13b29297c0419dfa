import { Lifecycle } from '../declare/lifecycle.js';
import { append, isConstant, NONE, type Binding, type Fault } from './binding.js';
import type { Graph } from './graph.js';

/** The part of a graph beneath a `factory(Class, [A, B])`, where `tokens` are the call's arguments. */
export interface Variant {
  readonly tokens: readonly unknown[];
  readonly nodes: Map<Binding, GraphNode>;
  /** The nodes that the call itself builds, which are transient whatever their bindings say. */
  readonly products: Map<Binding, GraphNode>;
}

/**
 * A binding as linked in one container. It outlives relinking, so it also holds the instance.
 * All nodes have one shape, which keeps the code that walks them fast.
 */
export interface GraphNode {
  readonly binding: Binding;
  readonly graph: Graph;
  readonly variant: Variant | undefined;
  readonly lifecycle: Lifecycle;

  /** The graph's generation in which the fields below were set. */
  generation: number;
  /** Needed before it can be built. These edges never form a cycle. */
  deps: readonly GraphNode[];
  /** Needed only when an injected function is called. */
  later: GraphNode | undefined;
  /** Asked for at run time, by its constructor or factory. */
  learned: Set<GraphNode> | undefined;
  /** The parent container's node, where this container shares the parent's singleton. */
  source: GraphNode | undefined;
  /** The next of `deps` to link, or -1 once all are. */
  cursor: number;
  /** The number of providers in the longest chain from here. */
  height: number;
  /** It may reach something per-scope through no singleton. A deferred edge counts as a maybe. */
  perScope: boolean;
  /** No fault can be reached from it. */
  sound: boolean;
  /** For the node that stands where a cycle would close: the cycle. */
  loop: readonly GraphNode[] | undefined;

  built: boolean;
  value: unknown;
  /** Its place in each scope's slots, or -1. */
  slot: number;
  /** Belongs to the plan layer, which is done with it when the node is linked anew. */
  plan: unknown;
  /** Belongs to the plan layer: the construction of this singleton that is under way. */
  build: unknown;
}

export function createNode(
  graph: Graph,
  binding: Binding,
  variant?: Variant,
  lifecycle = binding.lifecycle,
): GraphNode {
  const built = isConstant(binding);
  return {
    binding,
    graph,
    variant,
    lifecycle,
    generation: 0,
    deps: NONE,
    later: undefined,
    learned: undefined,
    source: undefined,
    cursor: -1,
    height: 0,
    perScope: false,
    sound: true,
    loop: undefined,
    built,
    value: built ? binding.target : undefined,
    slot: -1,
    plan: undefined,
    build: undefined,
  };
}

export function isVisible({ binding }: GraphNode): boolean {
  return binding.token !== undefined;
}

/** It hands on another node's value and keeps nothing itself. */
export function isPlainAlias({ binding, lifecycle }: GraphNode): boolean {
  return binding.kind === 'alias' && lifecycle === Lifecycle.Transient;
}

export function faultOf({ binding }: GraphNode): Fault | undefined {
  return binding.kind === 'fault' ? (binding.target as Fault) : undefined;
}

/** What has to be sound for `node` to be. */
export function needsOf({ deps, later, source }: GraphNode): readonly GraphNode[] {
  const other = later ?? source;
  return other ? [...deps, other] : deps;
}

/** All that `node` may ever use. */
export function usesOf(node: GraphNode): readonly GraphNode[] {
  return node.learned ? [...needsOf(node), ...node.learned] : needsOf(node);
}

/** The nodes that can be reached from `starts`, nearest first, each with the one that led to it. */
export function reach(
  starts: Iterable<GraphNode>,
  next: (node: GraphNode) => Iterable<GraphNode>,
  from = new Map<GraphNode, GraphNode | undefined>(),
): Map<GraphNode, GraphNode | undefined> {
  const queue = [...starts].filter((start) => !from.has(start));
  for (const start of queue) from.set(start, undefined);
  for (const node of queue) {
    for (const found of next(node)) {
      if (from.has(found)) continue;
      from.set(found, node);
      queue.push(found);
    }
  }
  return from;
}

/** Of the nodes that `starts` reach, those that lead to one of `ends`, and `ends` themselves. */
export function leadingTo(
  ends: Iterable<GraphNode>,
  starts: Iterable<GraphNode>,
  next: (node: GraphNode) => readonly GraphNode[] = usesOf,
): ReadonlyMap<GraphNode, unknown> {
  const users = new Map<GraphNode, GraphNode[]>();
  for (const node of reach(starts, next).keys()) {
    for (const used of next(node)) append(users, used, node);
  }
  return reach(ends, (node) => users.get(node) ?? NONE);
}

/** The nodes from the start of a {@link reach} to `end`. */
export function trail(from: Map<GraphNode, GraphNode | undefined>, end: GraphNode): GraphNode[] {
  const nodes: GraphNode[] = [];
  for (let at: GraphNode | undefined = end; at; at = from.get(at)) nodes.push(at);
  return nodes.reverse();
}
