// Nodes for what is asked for at run time, so that it is linked and checked like any dependency.
import { attempt } from '../../shared/attempt.js';
import { remember } from '../../shared/collections.js';
import { createBinding, type IncludedModule } from '../bind/binding.js';
import { queryOf } from './edges.js';
import { GraphNode, type Graph } from './graph.js';
import { linked } from './link.js';
import { isNamed } from './walk.js';

/**
 * A linked, hidden node with `dep` as its one dependency. `args` are those of a `factory()` call.
 * With `mayForget`, one that finds nothing is not kept, since a key or a name may be a user's input.
 */
export function requestNode(
  graph: Graph,
  dep: unknown,
  module?: IncludedModule,
  args?: readonly unknown[],
  mayForget = false,
): GraphNode {
  const variant = args && graph.variantOf(args);
  const asker = variant ? keyOf(graph, [variant, module]) : module;
  const known = remember(graph.requests, asker, () => new Map<unknown, GraphNode>());
  const identity = identityOf(graph, dep);
  let node = known.get(identity);
  if (node) return linked(node);
  const binding = createBinding('request', undefined, undefined, { module, depth: 0 }, [dep]);
  node = new GraphNode(graph, binding, variant);
  if (mayForget && hasText(dep) && linkOnTrial(node)) forgotten.add(node);
  else known.set(identity, node);
  return linked(node);
}

const forgotten = new WeakSet<GraphNode>();

/** Links `node`. If it finds nothing, that is taken out of the graph again, and this says so. */
function linkOnTrial(node: GraphNode): boolean {
  const { graph } = node;
  graph.catchUp();
  const { edges } = graph;
  const first = edges.from.length;
  graph.isOnTrial = true;
  try {
    linked(node);
  } finally {
    graph.isOnTrial = false;
  }
  const findsNothing = ({ binding: { kind }, deps }: GraphNode) =>
    kind === 'fault' || kind === 'absent' || (kind === 'list' && !deps.length);
  // The edges of a provider that was linked on the way have to stay.
  if (edges.to.slice(first).some(findsNothing) && !edges.from.slice(first).some(isNamed)) {
    edges.truncate(first);
    return true;
  }
  for (const token of edges.tokens.slice(first)) if (token !== undefined) graph.watch(token);
  return false;
}

/** Whether it has a key or a string token in it, of which there may be no end. */
function hasText(dep: unknown): boolean {
  const query = queryOf(dep) as { token?: unknown; key?: unknown; deps?: unknown[] } | undefined;
  return (
    typeof dep === 'string' ||
    (!!query && [query.token, query.key, query.deps].flat().some(hasText))
  );
}

/** Notes a dependency that showed itself only at run time. */
export function addRuntimeDep(asker: GraphNode, asked: GraphNode): void {
  if (asker.runtimeDeps?.has(asked) || forgotten.has(asked)) return;
  (asker.runtimeDeps ??= new Set()).add(asker.graph.edges.add(asker, asked));
}

/** Equal for dependencies that mean the same, however many objects were made to say so. */
function identityOf(graph: Graph, dep: unknown): unknown {
  const query = queryOf(dep);
  if (!query) return dep;
  const parts =
    query.query === 'lazy'
      ? [query.query, query.postponed, attempt(query.get)]
      : Object.values(query).flat();
  return keyOf(
    graph,
    parts.map((part) => identityOf(graph, part)),
  );
}

/** It begins with a character that no string token does. */
function keyOf(graph: Graph, parts: readonly unknown[]): string {
  const idOf = (part: unknown) =>
    typeof part === 'string' ? `${part.length}:${part}` : graph.idOf(part);
  return `\0${parts.map(idOf).join()}`;
}
