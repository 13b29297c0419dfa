// Most tokens of a root container have one provider and nothing else to consider. Finding those
// first spares a cold start the look-up order, both for each edge and for each first `resolve`.
import { tokenOptions } from '../declare/token.js';
import { CONSUMER, CONTAINER } from '../declare/built-in-tokens.js';
import type { Graph } from './graph.js';
import type { GraphNode } from './node.js';

/** The node of each token that has a single binding in all of `graph`, which is a root. */
export function findShortcuts(graph: Graph): Map<unknown, GraphNode> {
  const { registered, wraps, modules } = graph.table;
  const found = new Map<unknown, GraphNode>();
  const contested = [
    CONTAINER,
    CONSUMER,
    ...registered.keys(),
    ...wraps.keys(),
    ...modules.inputTokens,
  ];
  const { providers } = modules;
  for (let index = 0, size = 0; index < providers.length; index++) {
    const provided = providers[index]!;
    const { token } = provided;
    const repeated = found.set(token, graph.nodeOf(provided)).size === size;
    if (!repeated) size++;
    if (repeated || (typeof token === 'symbol' && tokenOptions.has(token))) contested.push(token);
  }
  for (const token of contested) found.delete(token);
  return found;
}

/** Once the graph is checked, the shortcuts that anyone may take serve as its entries. */
export function keepAsEntries(graph: Graph, shortcuts: Map<unknown, GraphNode>): void {
  // Only a provider that is left to a `factory` can be unsound in a graph that has passed.
  const { included } = graph.table.modules;
  if (graph.variants.size || [...included.values()].some(({ exports }) => exports)) {
    shortcuts.forEach((node, token) => {
      if (!node.sound || !node.binding.exported) shortcuts.delete(token);
    });
  }
  graph.entries = shortcuts;
}
