// Writes a graph as JSON data, with hidden nodes turned into kinds of edge.
import { numberIn, remember } from '../../shared/collections.js';
import { isAsync, isConstant, type Binding } from '../bind/binding.js';
import { overridesIn } from '../bind/overrides.js';
import type { GraphDescription, NodeDescription } from '../declare/description.js';
import { observer } from '../declare/observer.js';
import { nameOf } from '../declare/token.js';
import { otherBranches } from './branches.js';
import { allNodes, asBuilt, declaredNodes } from './declared.js';
import { ModuleList } from './describe-modules.js';
import type { Graph, GraphNode } from './graph.js';
import { problemsOf, warningsOf, type Problem } from './report.js';
import { isNamed, isShared, keyAt, usesOf } from './walk.js';

type Edge = NodeDescription['dependencies'][number];
type EdgeType = Omit<Edge, 'id'>;

const DIRECT: EdgeType = { kind: 'direct' };
const RUNTIME: EdgeType = { kind: 'runtime' };

/** By the value of `Lifecycle`. */
const LIFETIMES = ['transient', 'singleton', 'resolution', 'scoped'] as const;

/** The kinds of binding that are described under another name. */
const KINDS: Partial<Record<Binding['kind'], NodeDescription['kind']>> = {
  classAlias: 'alias',
  external: 'parent',
};

/** How an edge that passes through a hidden node is described, by the kind of that node. */
const THROUGH: Partial<Record<Binding['kind'], EdgeType>> = {
  list: { kind: 'all' },
  lazy: { kind: 'lazy' },
  current: { kind: 'lazy', via: 'current' },
  factoryFunction: { kind: 'factory' },
};

function edgeThrough({ binding: { kind, target } }: GraphNode): EdgeType | undefined {
  if (kind !== 'keyed') return THROUGH[kind];
  return { kind: target.key === undefined ? 'all' : 'direct', via: 'keyed' };
}

/** With `everyBranch`, the branches that were not chosen are in the same picture. */
export function describe(graph: Graph, everyBranch = false): GraphDescription {
  graph.catchUp();
  const graphs = [graph, ...(everyBranch ? otherBranches(graph) : [])];
  const modules = new ModuleList(graphs);
  const list = new NodeList(modules);
  const problems: Problem[] = [];
  const warnings: Problem[] = [];
  for (const each of graphs) {
    const declared = each === graph ? allNodes(each) : declaredNodes(each);
    problems.push(...problemsOf(each, declared));
    warnings.push(...warningsOf(each, declared));
    for (const node of [...declared.map(asBuilt), ...each.entries.values()]) list.add(node);
  }
  for (const { inputs } of graph.table.chain) {
    for (const [token, values] of inputs.bound) {
      if (!graph.table.onContainers(token)) for (const each of values) list.add(graph.nodeOf(each));
    }
  }
  const nodes = list.withDependencies();
  // A fault outside the branches shows in each graph.
  const described = (found: Problem[]) =>
    [...new Map(found.map((each) => [each.error.message, each])).values()].map(
      ({ error: { code, message, path, module }, node, isAdvice }) => ({
        code,
        message,
        path: [...path],
        module: module ?? null,
        node: node ? list.idOf(node) : null,
        ...(isAdvice && { advice: true as const }),
      }),
    );
  const description = {
    modules: modules.describe(),
    nodes,
    problems: described(problems),
    warnings: described(warnings),
  };
  observer.onDescribed?.(graphs, list.linked);
  return description;
}

/** Numbers the named nodes as they are met. */
class NodeList {
  /** The node for each id. */
  readonly linked: GraphNode[] = [];
  readonly #described: NodeDescription[] = [];
  readonly #met = new Set<GraphNode>();
  readonly #ids = new Map<unknown, number>();
  readonly #faultIds = new Map<unknown, number>();
  readonly #tokenIds = new Map<unknown, number>();

  constructor(private readonly modules: ModuleList) {}

  add(node: GraphNode): void {
    if (isNamed(node)) this.idOf(node);
    else this.#collectEdges(node, DIRECT, new Map());
  }

  idOf(found: GraphNode): number {
    const node = found.cycle?.find(isNamed) ?? found;
    const { binding } = node;
    const { kind, token } = binding;
    this.#met.add(node);
    // Faults and arguments get a binding for each edge to them, but are one node for each token.
    const ids = kind === 'fault' ? this.#faultIds : this.#ids;
    const key = kind === 'fault' || kind === 'argument' ? token : binding;
    return remember(ids, key, () => this.#described.push(this.#describe(node)) - 1);
  }

  /** All that was added, and all that it needs. */
  withDependencies(): NodeDescription[] {
    const edges = new Map<number, Map<string, Edge>>();
    for (const node of this.#met) {
      const found = remember(edges, this.idOf(node), () => new Map<string, Edge>());
      this.#collectEdges(node, DIRECT, found);
      for (const selector of this.modules.selectorsOf(node.binding.module)) {
        this.#addEdge(selector, { kind: 'direct', via: 'choose' }, found);
      }
    }
    for (const [id, found] of edges) this.#described[id]!.dependencies = [...found.values()];
    return this.#described;
  }

  #describe(node: GraphNode): NodeDescription {
    this.linked.push(node);
    const { binding } = node;
    const { kind, token, target, module } = binding;
    const lifetime = kind === 'perScope' ? 'scoped' : LIFETIMES[binding.lifecycle];
    const losers = overridesIn(node.graph.table.modules)?.losers.get(binding);
    const overrides = losers && [
      ...new Set(losers.flatMap((each) => this.modules.nameOf(each.module) ?? [])),
    ];
    return {
      id: this.#described.length,
      token: numberIn(this.#tokenIds, token),
      name: nameOf(token),
      kind: KINDS[kind] ?? (kind as NodeDescription['kind']),
      lifetime: isConstant(binding) ? 'constant' : lifetime,
      className: kind === 'class' || kind === 'classAlias' ? nameOf(target) : null,
      module: this.modules.nameOf(module),
      exported: binding.exported,
      async: isAsync(binding),
      ...(isShared(node) && { shared: true }),
      ...(binding.options.key !== undefined && { key: binding.options.key }),
      ...(overrides && { overrides }),
      dependencies: [],
    };
  }

  #collectEdges(node: GraphNode, type: EdgeType, into: Map<string, Edge>): void {
    for (const [index, next] of usesOf(node).entries()) {
      const name = keyAt(node, index);
      let through = node.runtimeDeps?.has(next) ? RUNTIME : type;
      if (name !== undefined) through = { ...through, name };
      if (next === node.inherited) this.#collectEdges(next, type, into);
      else if (isNamed(next) || next.cycle) this.#addEdge(next, through, into);
      else {
        const isUndecided = through.kind === 'direct' && !through.via;
        this.#collectEdges(next, { ...through, ...(isUndecided && edgeThrough(next)) }, into);
      }
    }
  }

  #addEdge(to: GraphNode, type: EdgeType, into: Map<string, Edge>): void {
    const id = this.idOf(to);
    into.set(JSON.stringify([id, type.kind, type.via, type.name]), { id, ...type });
  }
}
