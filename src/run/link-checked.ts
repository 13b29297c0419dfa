import { describe } from '../link/describe.js';
import { Graph, type GraphOptions } from '../link/graph.js';
import { WiringError } from '../link/wiring-error.js';
import { declaredNodes, problemsOf } from '../link/wiring.js';

/** The graph of a new container, linked and free of faults. */
export function linkChecked(parent: Graph | undefined, options: GraphOptions): Graph {
  const graph = new Graph(parent, options);
  const problems = problemsOf(graph, declaredNodes(graph));
  if (problems.length)
    throw new WiringError(
      problems.map(({ error }) => error),
      () => describe(graph),
    );
  return graph;
}
