import type { Binding } from '../link/binding.js';
import { describe } from '../link/describe.js';
import { fault, invalid, unknownKey } from '../link/faults.js';
import { Graph, type GraphOptions } from '../link/graph.js';
import type { GraphNode } from '../link/node.js';
import { findShortcuts, keepAsEntries } from '../link/shortcuts.js';
import { WiringError } from '../link/wiring-error.js';
import { declaredNodes, problemsOf } from '../link/wiring.js';

const COMMON = ['modules', 'values', 'providers'];

/** The graph of a new container, linked and free of faults. */
export function linkChecked(parent: Graph | undefined, given: GraphOptions = {}): Graph {
  const faults: Binding[] = [];
  const known = [...COMMON, ...(parent ? ['fresh'] : ['parent', 'allowCaptive'])];
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries({ ...given })) {
    const problem = known.includes(key) ? problemWith(key, value) : unknownKey(key, known);
    if (problem) faults.push(problem);
    else options[key] = value;
  }
  const graph = new Graph(parent, options);
  graph.table.modules.faults.unshift(...faults.map((fault) => ({ fault })));
  const shortcuts = (graph.shortcuts = parent ? undefined : findShortcuts(graph));
  const nodes = declaredNodes(graph);
  graph.shortcuts = undefined;
  if (graph.suspect || graph.table.modules.faults.length) refuseFaults(graph, nodes);
  if (shortcuts) keepAsEntries(graph, shortcuts);
  return graph;
}

function refuseFaults(graph: Graph, nodes: GraphNode[]): void {
  const problems = problemsOf(graph, nodes).map(({ error }) => error);
  if (problems.length) throw new WiringError(problems, () => describe(graph));
}

function problemWith(key: string, value: unknown): Binding | undefined {
  if (value === undefined) return undefined;
  const object = Object(value) as { then?: unknown; isRegistered?: unknown };
  if (key === 'parent' && !object.isRegistered) return invalid(key, value, 'a tsyringe container');
  if (key !== 'values') return undefined;
  if (object !== value) return invalid(key, value, 'an object');
  if (typeof object.then !== 'function') return undefined;
  return fault('INVALID_INPUT', 'values is a promise.', 'Put await before the call that gives it.');
}
