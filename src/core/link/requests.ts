// Nodes for what is asked for at run time, so that it is linked and checked like any dependency.
import { remember } from '../../shared/collections.js';
import { createBinding, type IncludedModule } from '../bind/binding.js';
import { evaluate } from '../declare/dependency.js';
import { queryOf } from './edges.js';
import { GraphNode, type Graph } from './graph.js';
import { linked } from './link.js';

/** A linked, hidden node with `dep` as its one dependency. `args` are those of a `factory()` call. */
export function requestNode(
  graph: Graph,
  dep: unknown,
  module?: IncludedModule,
  args?: readonly unknown[],
): GraphNode {
  const variant = args && graph.variantOf(args);
  const asker = variant ? keyOf(graph, [variant, module]) : module;
  const known = remember(graph.requests, asker, () => new Map<unknown, GraphNode>());
  const node = remember(known, identityOf(graph, dep), () => {
    const binding = createBinding('request', undefined, undefined, { module, depth: 0 }, [dep]);
    return new GraphNode(graph, binding, variant);
  });
  return linked(node);
}

/** Notes a dependency that showed itself only at run time. */
export function addRuntimeDep(asker: GraphNode, asked: GraphNode): void {
  if (asker.runtimeDeps?.has(asked)) return;
  (asker.runtimeDeps ??= new Set()).add(asker.graph.edges.add(asker, undefined, asked));
}

/** Equal for dependencies that mean the same, however many objects were made to say so. */
function identityOf(graph: Graph, dep: unknown): unknown {
  const query = queryOf(dep);
  if (!query) return dep;
  const parts =
    query.query === 'lazy'
      ? [query.query, query.postponed, evaluate(query.get)]
      : Object.values(query).flat();
  return keyOf(
    graph,
    parts.map((part) => identityOf(graph, part)),
  );
}

/** It begins with a character that no string token does. */
function keyOf(graph: Graph, parts: readonly unknown[]): string {
  return `\0${parts.map((part) => graph.idOf(part)).join()}`;
}
