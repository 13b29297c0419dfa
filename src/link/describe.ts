import type { GraphDescription, NodeDescription } from '../declare/description.js';
import { isAsync, isClassAlias, isConstant, remember } from './binding.js';
import { nameOf } from './faults.js';
import type { Graph } from './graph.js';
import type { LinkedModule } from './linked-module.js';
import { isVisible, usesOf, type GraphNode } from './node.js';
import { allNodes, asBuilt, problemsOf } from './wiring.js';

type Edge = NodeDescription['dependencies'][number];

/** By the value of `Lifecycle`. */
const LIFETIMES = ['transient', 'singleton', 'resolution', 'scoped'] as const;
const EDGES: Partial<Record<string, Edge['kind']>> = {
  list: 'all',
  lazy: 'lazy',
  delay: 'lazy',
  maker: 'factory',
};

export function describe(graph: Graph): GraphDescription {
  const declared = allNodes(graph);
  const problems = problemsOf(graph, declared);
  const moduleNames = nameModules(graph);
  const nodes: NodeDescription[] = [];
  const ids = new Map<unknown, number>();
  const tokenIds = new Map<unknown, number>();
  const faultIds = new Map<unknown, number>();
  const queue = new Set<GraphNode>();

  const idOf = (found: GraphNode): number => {
    const node = found.loop?.find(isVisible) ?? found;
    const { binding } = node;
    const { kind, token, module } = binding;
    queue.add(node);
    // Faults and arguments get a binding for each edge to them, but are one node for each token.
    const [known, key] =
      kind === 'fault' ? [faultIds, token] : [ids, kind === 'argument' ? token : binding];
    return remember(known, key, () => {
      const lifetime = kind === 'perScope' ? 'scoped' : LIFETIMES[binding.lifecycle];
      return (
        nodes.push({
          id: nodes.length,
          token: remember(tokenIds, token, () => tokenIds.size),
          name: nameOf(token),
          kind: kind as NodeDescription['kind'],
          lifetime: isConstant(binding) ? 'constant' : lifetime,
          className: kind === 'class' || isClassAlias(binding) ? nameOf(binding.target) : null,
          module: moduleNames.get(module) ?? null,
          exported: binding.exported,
          async: isAsync(binding),
          dependencies: [],
        }) - 1
      );
    });
  };

  /** Hidden nodes are walked through; they only decide the kind of the edge. */
  const collect = (node: GraphNode, kind: Edge['kind'], into: Map<string, Edge>) => {
    for (const next of usesOf(node)) {
      const through = node.learned?.has(next) ? 'runtime' : kind;
      if (next.binding === node.binding && next.graph !== node.graph) collect(next, kind, into);
      else if (isVisible(next) || next.loop) {
        const id = idOf(next);
        into.set(id + through, { id, kind: through });
      } else collect(next, (through === 'direct' && EDGES[next.binding.kind]) || through, into);
    }
  };

  const resolved = [...graph.entries.values()];
  for (const node of [...declared.map(asBuilt), ...resolved]) {
    if (isVisible(node)) idOf(node);
    else collect(node, 'direct', new Map());
  }
  for (const { modules } of graph.table.chain) {
    for (const [token, values] of modules.values) {
      if (!graph.table.onContainers(token)) for (const value of values) idOf(graph.nodeOf(value));
    }
  }
  const edges = new Map<number, Map<string, Edge>>();
  for (const node of queue) {
    collect(
      node,
      'direct',
      remember(edges, idOf(node), () => new Map<string, Edge>()),
    );
  }
  for (const [id, found] of edges) nodes[id]!.dependencies = [...found.values()];

  return {
    modules: Array.from(moduleNames, ([module, name]) => ({
      name,
      imports: module!.imports.map((imported) => moduleNames.get(imported)!),
    })),
    nodes,
    problems: problems.map(({ error: { code, message, path, module }, node }) => ({
      code,
      message,
      path: [...path],
      module: module ?? null,
      node: node ? idOf(node) : null,
    })),
  };
}

function nameModules({ table }: Graph): Map<LinkedModule | undefined, string> {
  const names = new Map<LinkedModule | undefined, string>();
  const counts = new Map<string, number>();
  for (const module of table.chain.flatMap(({ modules }) => [...modules.included.values()])) {
    const count = (counts.get(module.name) ?? 0) + 1;
    counts.set(module.name, count);
    names.set(module, count > 1 ? `${module.name}#${count}` : module.name);
  }
  return names;
}
