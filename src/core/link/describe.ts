// Writes a graph as JSON data, with hidden nodes turned into kinds of edge.
import { remember } from '../../shared/collections.js';
import { isAsync, isConstant, type Binding, type IncludedModule } from '../bind/binding.js';
import type { GraphDescription, NodeDescription } from '../declare/description.js';
import { nameOf } from '../declare/token.js';
import { allNodes, asBuilt } from './declared.js';
import type { Graph, GraphNode } from './graph.js';
import { problemsOf } from './problems.js';
import { isNamed, usesOf } from './walk.js';

type Edge = NodeDescription['dependencies'][number];
type ModuleNames = Map<IncludedModule | undefined, string>;

/** By the value of `Lifecycle`. */
const LIFETIMES = ['transient', 'singleton', 'resolution', 'scoped'] as const;

/** The kinds of binding that are described under another name. */
const KINDS: Partial<Record<Binding['kind'], NodeDescription['kind']>> = {
  classAlias: 'alias',
  external: 'parent',
};

/** The kind of an edge that passes through a hidden node. */
const EDGES: Partial<Record<Binding['kind'], Edge['kind']>> = {
  list: 'all',
  lazy: 'lazy',
  factoryFunction: 'factory',
};

export function describe(graph: Graph): GraphDescription {
  const declared = allNodes(graph);
  const problems = problemsOf(graph, declared);
  const moduleNames = nameModules(graph);
  const list = new NodeList(moduleNames);
  for (const node of [...declared.map(asBuilt), ...graph.entries.values()]) list.add(node);
  for (const { modules } of graph.table.chain) {
    for (const [token, values] of modules.inputs.bound) {
      if (!graph.table.onContainers(token)) for (const each of values) list.add(graph.nodeOf(each));
    }
  }
  return {
    modules: Array.from(moduleNames, ([module, name]) => ({
      name,
      imports: module!.imports.map((imported) => moduleNames.get(imported)!),
    })),
    nodes: list.withDependencies(),
    problems: problems.map(({ error: { code, message, path, module }, node }) => ({
      code,
      message,
      path: [...path],
      module: module ?? null,
      node: node ? list.idOf(node) : null,
    })),
  };
}

/** Numbers the named nodes as they are met. */
class NodeList {
  readonly #described: NodeDescription[] = [];
  readonly #met = new Set<GraphNode>();
  readonly #ids = new Map<unknown, number>();
  readonly #faultIds = new Map<unknown, number>();
  readonly #tokenIds = new Map<unknown, number>();

  constructor(private readonly moduleNames: ModuleNames) {}

  add(node: GraphNode): void {
    if (isNamed(node)) this.idOf(node);
    else this.#collectEdges(node, 'direct', new Map());
  }

  idOf(found: GraphNode): number {
    const node = found.cycle?.find(isNamed) ?? found;
    const { binding } = node;
    const { kind, token } = binding;
    this.#met.add(node);
    // Faults and arguments get a binding for each edge to them, but are one node for each token.
    const ids = kind === 'fault' ? this.#faultIds : this.#ids;
    const key = kind === 'fault' || kind === 'argument' ? token : binding;
    return remember(ids, key, () => this.#described.push(this.#describe(binding)) - 1);
  }

  /** All that was added, and all that it needs. */
  withDependencies(): NodeDescription[] {
    const edges = new Map<number, Map<string, Edge>>();
    for (const node of this.#met) {
      const found = remember(edges, this.idOf(node), () => new Map<string, Edge>());
      this.#collectEdges(node, 'direct', found);
    }
    for (const [id, found] of edges) this.#described[id]!.dependencies = [...found.values()];
    return this.#described;
  }

  #describe(binding: Binding): NodeDescription {
    const { kind, token, target, module } = binding;
    const lifetime = kind === 'perScope' ? 'scoped' : LIFETIMES[binding.lifecycle];
    return {
      id: this.#described.length,
      token: remember(this.#tokenIds, token, () => this.#tokenIds.size),
      name: nameOf(token),
      kind: KINDS[kind] ?? (kind as NodeDescription['kind']),
      lifetime: isConstant(binding) ? 'constant' : lifetime,
      className: kind === 'class' || kind === 'classAlias' ? nameOf(target) : null,
      module: this.moduleNames.get(module) ?? null,
      exported: binding.exported,
      async: isAsync(binding),
      dependencies: [],
    };
  }

  #collectEdges(node: GraphNode, kind: Edge['kind'], into: Map<string, Edge>): void {
    for (const next of usesOf(node)) {
      const through = node.runtimeDeps?.has(next) ? 'runtime' : kind;
      if (next === node.inherited) this.#collectEdges(next, kind, into);
      else if (isNamed(next) || next.cycle) {
        const id = this.idOf(next);
        into.set(id + through, { id, kind: through });
      } else {
        const onward = through === 'direct' ? EDGES[next.binding.kind] : undefined;
        this.#collectEdges(next, onward ?? through, into);
      }
    }
  }
}

/** Modules that share a name are told apart by a number. */
function nameModules({ table }: Graph): ModuleNames {
  const names: ModuleNames = new Map();
  const counts = new Map<string, number>();
  for (const module of table.chain.flatMap(({ modules }) => [...modules.included.values()])) {
    const count = (counts.get(module.name) ?? 0) + 1;
    counts.set(module.name, count);
    names.set(module, count > 1 ? `${module.name}#${count}` : module.name);
  }
  return names;
}
