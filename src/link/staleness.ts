import { isClassAlias, type Binding } from './binding.js';
import type { Graph } from './graph.js';
import { find, findAll, follow, holderOf } from './look-up.js';
import type { GraphNode } from './node.js';
import type { Table } from './table.js';

/**
 * The nodes of a child's ancestors that its overrides affect, however indirectly. They are found by
 * walking up from the overrides, so the cost is that of what the child rebuilds.
 */
export class Staleness {
  readonly #stale = new Set<GraphNode>();
  readonly #tokens: Set<unknown>;
  /** Each ancestor, with how much of its edge log has been seen. */
  readonly #ancestors: { graph: Graph; seen: number }[] = [];

  constructor(
    private readonly child: Graph,
    fresh: readonly unknown[],
  ) {
    this.#tokens = child.table.changedTokens();
    const parent = child.parent!;
    const seeds = fresh
      .flatMap((token) => [
        find(parent.table, token, undefined),
        ...findAll(parent.table, token, undefined),
        ...parent.table.inAnyModule(token),
      ])
      .flatMap((found) => beneath(parent.table, found))
      .map((found) => parent.linked(parent.nodeOf(found)));
    for (let graph: Graph | undefined = parent; graph; graph = graph.parent) {
      const { dependents } = graph;
      this.#ancestors.push({ graph, seen: dependents.log.length });
      for (const token of this.#tokens) {
        for (const edge of dependents.edgesTo(token)) {
          const from = dependents.log[edge] as GraphNode;
          if (this.#differs(from, token)) seeds.push(from);
        }
      }
    }
    for (const seed of seeds) this.mark(seed);
  }

  /** Up to date with what the ancestors have linked or learned since. */
  get nodes(): ReadonlySet<GraphNode> {
    for (const ancestor of this.#ancestors) {
      for (
        const { log } = ancestor.graph.dependents;
        ancestor.seen < log.length;
        ancestor.seen += 3
      ) {
        const [from, token, to] = log.slice(ancestor.seen, ancestor.seen + 3) as [
          GraphNode,
          unknown,
          GraphNode,
        ];
        const affected = this.#stale.has(to) && holds(from, to);
        if (affected || (this.#tokens.has(token) && this.#differs(from, token))) this.mark(from);
      }
    }
    return this.#stale;
  }

  mark(start: GraphNode): void {
    const queue = [start];
    for (const node of queue) {
      if (this.#stale.has(node)) continue;
      this.#stale.add(node);
      for (const { graph } of this.#ancestors) {
        for (const each of graph.dependents.of(node)) if (holds(each, node)) queue.push(each);
      }
    }
  }

  #differs({ binding }: GraphNode, token: unknown): boolean {
    const { kind, module } = binding;
    const [here, above] = [this.child.table, this.child.parent!.table].map((table) => {
      if (isClassAlias(binding)) return [holderOf(table, token, module)];
      const single = find(table, token, module, 'maybe');
      const all = kind === 'list' ? findAll(table, token, module) : [];
      return all.length ? all : [single];
    }) as [Binding[], Binding[]];
    return here.length !== above.length || here.some((found, index) => found !== above[index]);
  }
}

/** An edge to a parent's singleton no longer counts once the container in between has to rebuild that. */
function holds(from: GraphNode, to: GraphNode): boolean {
  if (from.graph === to.graph) return true;
  return from.source === to && (from.built || !from.graph.staleness.nodes.has(to));
}

/** A binding, and those beneath it that hold the instance that it hands on or wraps. */
function beneath(table: Table, found: Binding): Binding[] {
  const next = found.inner ?? follow(table, found);
  return next === found || next.kind === 'alias' ? [found] : [found, ...beneath(table, next)];
}
