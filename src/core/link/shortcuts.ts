// Most tokens have one provider, which is exported, and nothing else to consider. Noting those
// spares their edges and their first `resolve` the look-up order, and changes no result. The
// start-up targets need this: look-ups are otherwise a quarter of starting 1,000 classes.
import { keysOf } from '../../shared/collections.js';
import { BUILT_IN } from '../declare/built-in-tokens.js';
import { isPerScope } from '../declare/per-scope.js';
import type { Graph, GraphNode } from './graph.js';

/** Of the declared `nodes` of a root that has no wraps, those that every look-up of their token would end in. */
export function findShortcuts(graph: Graph, nodes: GraphNode[]): Map<unknown, GraphNode> {
  const { modules, own, keyed, inputs } = graph.table;
  const found = new Map<unknown, GraphNode>();
  nodes.forEach((node) => {
    const { token, module, exported } = node.binding;

    if (!module || !exported || isPerScope(token) || graph.edgeHook?.covers(token)) return;
    if (modules.bindingsOf(token).length === 1) found.set(token, node);
  });
  for (const token of keysOf([own, keyed, inputs.bound, BUILT_IN])) found.delete(token);
  return found;
}
