// The order in which hooks run and instances are closed.
import type { GraphNode } from '../link/graph.js';
import { usesOf } from '../link/walk.js';
import type { Disposal } from '../store/state.js';
import type { Store } from '../store/store.js';

/**
 * Sorts `disposals` so that dependencies come before their consumers. The order of construction
 * already is such an order, except where `lazy` or `factory` builds something after its holder.
 */
export function dependenciesFirst(store: Store, disposals: Disposal[]): void {
  const { graph, isScope } = store;
  const { deferring } = graph;
  if (disposals.length < 2 || deferring === 'none' || (deferring === 'singletons' && isScope)) {
    return;
  }
  const owned = (node: GraphNode) => node.graph === graph && !(isScope && node.built);
  const next = (node: GraphNode) => usesOf(node).filter(owned);
  const ranks = componentRanks(
    disposals.map(({ node }) => node),
    next,
  );
  // For each rank, the newest instance that it reaches: by any way, and by way of a deferred edge.
  const newest = new Array<number>(ranks.size).fill(-1);
  const deferred = [...newest];
  disposals.forEach(({ node }, index) => (newest[ranks.get(node)!] = index));
  for (const [node, rank] of ranks) {
    for (const used of next(node)) {
      const below = ranks.get(used)!;
      if (below === rank) continue;
      newest[rank] = Math.max(newest[rank]!, newest[below]!);
      deferred[rank] = Math.max(
        deferred[rank]!,
        (used === node.deferred ? newest : deferred)[below]!,
      );
    }
  }
  // Only holders move, to just after what they may have built, as the graph does not show every use.
  const placed = disposals.map((disposal, index) => {
    const rank = ranks.get(disposal.node)!;
    return { disposal, rank, place: Math.max(index, deferred[rank]!) };
  });
  placed.sort((a, b) => a.place - b.place || a.rank - b.rank);
  placed.forEach(({ disposal }, index) => (disposals[index] = disposal));
}

/** `nodes`, each after those of them that it uses. */
export function inDependencyOrder(nodes: GraphNode[]): GraphNode[] {
  const next = (node: GraphNode) => (node.inherited ? [] : usesOf(node).toReversed());
  const ranks = componentRanks([...nodes], next);
  // Where `lazy` closes a cycle, the heights still tell which needs which to be built.
  return nodes.toSorted((a, b) => ranks.get(a)! - ranks.get(b)! || a.height - b.height);
}

/** Numbers the strongly connected components, each after all that it reaches (Tarjan, with a stack). */
function componentRanks(
  starts: GraphNode[],
  next: (node: GraphNode) => GraphNode[],
): Map<GraphNode, number> {
  const ranks = new Map<GraphNode, number>();
  const positions = new Map<GraphNode, number>();
  const unranked: GraphNode[] = [];
  const walk = [{ position: -1, lowest: -1, rest: starts.reverse() }];
  for (let at = walk[0]; at; at = walk.at(-1)) {
    const node = at.rest.pop();
    if (!node) {
      const caller = walk.at(-2);
      walk.pop();
      if (caller && at.lowest < at.position) caller.lowest = Math.min(caller.lowest, at.lowest);
      else if (caller) {
        const rank = ranks.size;
        for (const member of unranked.splice(at.position)) ranks.set(member, rank);
      }
    } else if (!positions.has(node)) {
      const position = unranked.push(node) - 1;
      positions.set(node, position);
      walk.push({ position, lowest: position, rest: next(node) });
    } else if (!ranks.has(node)) {
      at.lowest = Math.min(at.lowest, positions.get(node)!);
    }
  }
  return ranks;
}
