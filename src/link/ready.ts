import { check, toError } from './check.js';
import { faultOf, type GraphNode } from './node.js';

/** Links `node` and throws its first fault, if it has one. `before` gives the path that led to it. */
export function ready(node: GraphNode, before?: () => string[]): GraphNode {
  const { graph } = node;
  if (graph.linked(node).sound) return node;
  const [finding] = check([node]);
  if (!finding) return node;
  if (faultOf(node) ?? !graph.refresh()) throw toError(graph, finding, before?.());
  return ready(node, before);
}
