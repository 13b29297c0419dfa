// A child links its own transient and scoped nodes, and inherits each of its parent's singletons
// that none of its overrides affects.
import { NONE } from '../../shared/collections.js';
import { givesWay } from '../bind/overrides.js';
import { AffectedNodes } from './affected.js';
import { allNodes } from './declared.js';
import type { Graph, GraphNode, Inheritance } from './graph.js';
import { linked } from './link.js';
import { isSingleton } from './walk.js';

export class ChildInheritance implements Inheritance {
  #known: AffectedNodes | undefined;

  /** `fresh` is the tokens to rebuild though nothing overrides them, or `true` for all. */
  constructor(
    private readonly graph: Graph,
    private readonly fresh: true | readonly unknown[],
  ) {}

  inherit(node: GraphNode): boolean {
    const { graph } = this;
    const { binding } = node;
    const { fixed } = binding.options;
    const wasInherited = node.inherited !== undefined;
    if (wasInherited) node.built = false;
    node.inherited = undefined;
    if (!isSingleton(node) || binding.depth >= graph.table.depth) return false;
    if (node.built || isUnderWay(node) || (this.fresh === true && !fixed)) return false;
    // The parent would never start it.
    const isRevived =
      givesWay(graph.parent!.table.modules, binding) && !givesWay(graph.table.modules, binding);
    if (isRevived) return false;

    const above = linked(graph.parent!.nodeOf(binding));
    // A construction under way may be for this very child. That is decided when it is next used.
    const isUndecided = wasInherited && isUnderWay(above);
    if (!fixed && !isUndecided && this.affects(above)) return false;
    node.inherited = graph.edges.add(node, above);
    return true;
  }

  affects(node: GraphNode): boolean {
    return this.#affected.nodes.has(node);
  }

  markAffected(node: GraphNode): void {
    this.#affected.mark(node, 'override');
  }

  rebuilt(): Iterable<GraphNode> {
    return this.fresh === true ? allNodes(this.graph.parent!) : this.#affected.nodes.keys();
  }

  get #affected(): AffectedNodes {
    const { graph, fresh } = this;
    graph.catchUp();
    if (this.#known?.generation !== graph.generation) {
      this.#known = new AffectedNodes(graph, fresh === true ? NONE : fresh);
    }
    return this.#known;
  }
}

/** Links a child's node as its own, though it was linked as inherited. */
export function stopInheriting(node: GraphNode): void {
  node.inherited = undefined;
  node.generation = 0;
  linked(node);
}

function isUnderWay(node: GraphNode | undefined): boolean {
  return !!node && (node.constructing || node.pending || isUnderWay(node.inherited));
}
