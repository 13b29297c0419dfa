// Which nodes a container is answerable for: those that it checks, starts and describes.
import { NONE } from '../../shared/collections.js';
import type { Binding, IncludedModule } from '../bind/binding.js';
import { anyWraps, findKeyed, isReplaced, wrapped } from '../bind/look-up.js';
import { overridesIn } from '../bind/overrides.js';
import type { Query } from '../declare/query.js';
import { check } from './check.js';
import type { Graph, GraphNode } from './graph.js';
import { link, linked } from './link.js';
import { requestNode } from './requests.js';
import { findShortcuts } from './shortcuts.js';
import { isNamed } from './walk.js';

/** Links what a container declares and, for a child, what it rebuilds. */
export function declaredNodes(graph: Graph): GraphNode[] {
  graph.catchUp();
  if (graph.declared) return graph.declared;
  const { table } = graph;
  const added = [...table.modules.selection.imports.keys()].filter(
    ({ depth }) => depth === table.depth,
  );
  const lists = [
    ...added.map(({ providers }) => providers),
    ...table.own.values(),
    ...table.keyed.values(),
  ];
  if (graph.inheritance) lists.push(rebuiltBindings(graph));
  const hasWraps = anyWraps(table);
  const nodes: GraphNode[] = [];
  const withKeys: Binding[] = [];
  const add = (binding: Binding) => {
    if (binding.kind === 'fault' || isReplaced(table, binding)) return;
    if (binding.options.key !== undefined) withKeys.push(binding);
    nodes.push(hasWraps ? wrappedNode(graph, binding) : graph.nodeOf(binding));
  };
  if (graph.inheritance) new Set(lists.flat()).forEach(add);
  else for (const list of lists) list.forEach(add);
  if (!graph.parent && !hasWraps) graph.shortcuts = findShortcuts(graph, nodes);
  link(graph, [...nodes]);
  return (graph.declared = nodes.concat(demands(graph, added, withKeys)));
}

/** Requests that must succeed, though nothing may ever make them. */
function demands(graph: Graph, added: IncludedModule[], withKeys: Binding[]): GraphNode[] {
  const { table } = graph;
  // Something has to provide what is wrapped, exported or an input, and to settle a tie of overrides.
  const required = [
    ...added.flatMap(({ wraps }) => wraps),
    ...[...table.wraps.values()].flat(),
    ...(overridesIn(table.modules)?.ties.keys() ?? NONE),
    ...Array.from(table.modules.expected, ([token, { module }]) => ({ token, module })),
  ].map(({ token, module }) => {
    const query: Query = { query: 'all', token, ifNone: 'required', isCheck: true };
    return requestNode(graph, query, module);
  });
  // No key may stand twice.
  const twice = withKeys.flatMap(({ token, module, options: { key } }) => {
    const query: Query = { query: 'keyed', token, key };
    const [found] = findKeyed(table, query, module);
    const isTwice = found?.kind === 'fault' && found.target.code === 'AMBIGUOUS';
    return isTwice ? requestNode(graph, query, module) : NONE;
  });
  return [...required, ...twice];
}

/** The declared nodes of a container and of its ancestors, all as that container links them. */
export function allNodes(graph: Graph): GraphNode[] {
  const own = declaredNodes(graph);
  if (!graph.parent) return own;
  const inherited = allNodes(graph.parent).flatMap(({ binding }) => {
    if (isReplaced(graph.table, binding)) return NONE;
    if (binding.kind === 'request') return [requestNode(graph, binding.deps[0], binding.module)];
    return [linked(wrappedNode(graph, binding))];
  });
  return [...new Set([...inherited, ...own])];
}

/** A provider that a `factory()` builds may rely on the call's arguments, so it is judged there. */
export function asBuilt(node: GraphNode): GraphNode {
  if (node.faultFree) return node;
  const { graph, binding } = node;
  const widestFirst = [...graph.variants.values()].sort(
    (a, b) => b.tokens.length - a.tokens.length,
  );
  const [built] = widestFirst.flatMap(
    ({ products, nodes }) => products.get(binding) ?? nodes.get(binding) ?? NONE,
  );
  return built ? linked(built) : node;
}

/** The node of a binding, inside the wraps that this container has for it. */
function wrappedNode(graph: Graph, binding: Binding): GraphNode {
  let inner = binding;
  while (inner.kind === 'wrap') inner = inner.inner!;
  return graph.nodeOf(wrapped(graph.table, inner, binding.module));
}

function rebuiltBindings(child: Graph): Binding[] {
  for (let above = child.parent; above; above = above.parent) declaredNodes(above);
  // What is faulty in the parent is not the child's fault. It is reported if it is ever resolved.
  const rebuilt = [...child.inheritance!.rebuilt()]
    .filter((node) => isNamed(node) && !node.variant && !check([node]).length)
    .map(({ binding }) => binding);
  // What the parent overrides comes back if the child leaves out the module that does so.
  return [...rebuilt, ...(overridesIn(child.parent!.table.modules)?.winners.keys() ?? NONE)];
}
