// Finds and counts the paths to a node.
import type { Edge, GraphIndex } from './graph-index.js';

/**
 * Up to `limit` paths that lead to a node, each from as far up as it goes without repeating a node.
 * The direct consumers take turns, so that one with many paths does not hide the others.
 */
export function pathsTo(index: GraphIndex, id: number, limit: number): Edge[][] {
  const paths: Edge[][] = [];
  const turns = index.incoming[id]!.map((last) => pathsThrough(index, last));
  for (const turn of turns) {
    if (paths.length === limit) break;
    const next = turn.next();
    if (next.done) continue;
    paths.push(next.value);
    turns.push(turn);
  }
  return paths;
}

/** Every climb ends in a path, so the cost of the next one is never more than the graph's size. */
function* pathsThrough({ incoming }: GraphIndex, last: Edge): Generator<Edge[], void, void> {
  if (last.from === last.to) return yield [last];
  const onPath = new Set([last.to]);
  const trail: { edge: Edge; untried: Edge[] }[] = [];
  for (let edge: Edge | undefined = last; edge; edge = trail.at(-1)?.untried.pop()) {
    onPath.add(edge.from);
    const untried = incoming[edge.from]!.filter(({ from }) => !onPath.has(from)).reverse();
    trail.push({ edge, untried });
    if (!untried.length) yield trail.map((step) => step.edge).reverse();
    while (trail.at(-1)?.untried.length === 0) onPath.delete(trail.pop()!.edge.from);
  }
}

/** How many paths lead to a node. With a cycle above it, counting is too costly: `undefined`. */
export function countPathsTo(index: GraphIndex, id: number): bigint | undefined {
  const above = [id, ...index.dependentsOf([id])];
  const waiting = new Map(above.map((each) => [each, index.incoming[each]!.length]));
  const ready = above.filter((each) => !waiting.get(each));
  const counts = new Map(ready.map((top) => [top, 1n]));
  for (const from of ready) {
    for (const { id: to } of index.nodes[from]!.dependencies) {
      const left = waiting.get(to);
      if (left === undefined) continue;
      counts.set(to, (counts.get(to) ?? 0n) + counts.get(from)!);
      waiting.set(to, left - 1);
      if (left === 1) ready.push(to);
    }
  }
  return waiting.get(id) ? undefined : counts.get(id);
}
