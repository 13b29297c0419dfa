// Asks the app's own linker what a call would get at run time.
import type { UnthreadError } from 'unthread/core';
import type { Binding, Graph, GraphNode } from '../../../core/seams.js';
import { remember } from '../../../shared/collections.js';
import type { Copies } from '../read/copies.js';
import type { View } from './visits.js';

export interface Failure {
  readonly error: UnthreadError;
  /** The token that cannot be had, which may be one that the call's own token needs. */
  readonly token: unknown;
  /** Why the call may work all the same. */
  readonly unless?: 'branch' | 'inside';
}

export interface Answer {
  /** The request, as the first graph has linked it. */
  readonly node: GraphNode;
  /** What it needs that the described graph does not have. */
  readonly added: readonly GraphNode[];
  readonly failure: Failure | undefined;
  /** The way to something per-scope that a singleton would hold. */
  readonly captive: readonly GraphNode[] | undefined;
}

export class Asker {
  readonly #added = new Map<GraphNode, GraphNode[]>();
  readonly #failures = new Map<GraphNode, Failure | null>();

  constructor(
    private readonly copies: Copies,
    /** The bindings whose faults the check of the graph has reported already. */
    private readonly described: ReadonlySet<Binding>,
  ) {}

  ask(dependency: unknown, { graphs, module, mayBeOutside, singleton }: View): Answer {
    const graph = graphs[0]!;
    const linker = this.copies.linkerOf(graph)!;
    const node = linker.requestNode(graph, dependency, module);
    const inside = this.#inEachBranch(dependency, graphs, module);
    const outside = mayBeOutside ? this.#inEachBranch(dependency, graphs, undefined) : inside;
    const either = inside ?? outside;
    const mayHold = singleton && node.reachesScoped && !graph.rules.allowCaptive;
    const next = (each: GraphNode) =>
      linker.usesOf(each).filter(({ binding }) => !this.described.has(binding));
    return {
      node,
      added: remember(this.#added, node, () => [...linker.reach([node], next).keys()]),
      failure: either && (inside && outside ? either : { ...either, unless: 'inside' }),
      captive: mayHold ? linker.waysToScoped(node)[0] : undefined,
    };
  }

  #inEachBranch(dependency: unknown, graphs: readonly Graph[], module: Binding['module']) {
    const failures = graphs.map((graph) => this.#failureIn(graph, dependency, module));
    const first = failures.find(Boolean);
    if (!first) return undefined;
    return failures.every(Boolean) ? first : { ...first, unless: 'branch' as const };
  }

  #failureIn(graph: Graph, dependency: unknown, module: Binding['module']): Failure | null {
    const linker = this.copies.linkerOf(graph)!;
    const request = linker.requestNode(graph, dependency, module);
    return remember(this.#failures, request, () => {
      const isNew = ({ binding }: GraphNode) =>
        !this.described.has(binding) || binding.kind === 'fault';
      const finding = linker.check([request]).find(({ path }) => path.every(isNew));
      return finding
        ? { error: linker.toError(graph, finding), token: finding.node.binding.token }
        : null;
    });
  }
}
