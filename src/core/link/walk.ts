// Ways to read and walk linked nodes.
import { append, NONE } from '../../shared/collections.js';
import { reach, reachable } from '../../shared/search.js';
import { isAlias } from '../bind/binding.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from './graph.js';

export { reach, trail } from '../../shared/search.js';

/** Whether it has a token. The others are hidden, and appear in no path or picture. */
export function isNamed({ binding }: GraphNode): boolean {
  return binding.token !== undefined;
}

export function isSingleton({ lifecycle }: GraphNode): boolean {
  return lifecycle === Lifecycle.Singleton;
}

/** It passes on another node's value and keeps nothing itself. */
export function isPlainAlias({ binding, lifecycle }: GraphNode): boolean {
  return lifecycle === Lifecycle.Transient && isAlias(binding);
}

/** A singleton that no child's override rebuilds. */
export function isShared(node: GraphNode): boolean {
  return isSingleton(node) && !!(node.binding.options.shared ?? node.graph.rules.shareSingletons);
}

/** The node whose constructor or function gets what `node` depends on. */
export function askerOf(node: GraphNode): GraphNode {
  return node.holder ?? node;
}

/** The key of dependency number `index`, if `node` stands for named `deps`. */
export function keyAt({ binding }: GraphNode, index: number): string | undefined {
  return binding.kind === 'named' ? binding.target[index] : undefined;
}

/** What has to be free of faults for `node` to be. */
export function needsOf({ deps, deferred, inherited }: GraphNode): readonly GraphNode[] {
  const other = deferred ?? inherited;
  return other ? [...deps, other] : deps;
}

/** All that `node` may ever use. */
export function usesOf(node: GraphNode): readonly GraphNode[] {
  return node.runtimeDeps ? [...needsOf(node), ...node.runtimeDeps] : needsOf(node);
}

/** What an instance of `node` may hold. A `lazy` holds nothing that it has not been called for. */
export function holdsOf(node: GraphNode): GraphNode[] {
  return usesOf(node).filter((used) => used !== node.deferred);
}

/** Of the nodes that `starts` reach, those that lead to one of `ends`, and `ends` themselves. */
export function leadingTo(
  ends: Iterable<GraphNode>,
  starts: Iterable<GraphNode>,
  next: (node: GraphNode) => readonly GraphNode[] = usesOf,
): ReadonlyMap<GraphNode, unknown> {
  return reach(ends, usersAmong(reachable(starts, next), next));
}

/** Turns the edges of `nodes` round: the function gives those of them that lead straight to a node. */
export function usersAmong(
  nodes: readonly GraphNode[],
  next: (node: GraphNode) => readonly GraphNode[],
): (node: GraphNode) => GraphNode[] {
  const users = new Map<GraphNode, GraphNode[]>();
  for (const node of nodes) for (const used of next(node)) append(users, used, node);
  return (node) => users.get(node) ?? NONE;
}

/** Those of `nodes` that are named, and to which nothing that they reach leads. */
export function topsOf(
  nodes: readonly GraphNode[],
  next: (node: GraphNode) => readonly GraphNode[],
): GraphNode[] {
  const needed = new Set(reachable(nodes, next).flatMap(next));
  return nodes.filter((node) => isNamed(node) && !needed.has(node));
}

/** The token names along a path. A child's node and the parent's that it inherits count once. */
export function namesOf(path: readonly GraphNode[]): string[] {
  const shown = path.filter((node, index) => isNamed(node) && path[index - 1]?.inherited !== node);
  return shown.map(({ binding }) => nameOf(binding.token));
}
