// Indexes a described graph, for the commands and the page.
import type { GraphDescription, NodeDescription, ProblemDescription } from 'unthread/core';

/** A dependency, from the node that has it to the node that meets it. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  /** How it is asked for: `direct`, or a word such as `lazy` or `keyed`. */
  readonly kind: string;
  /** Its key, if it is one of named `deps`. */
  readonly name: string | undefined;
}

export function kindOf({ kind, via }: NodeDescription['dependencies'][number]): string {
  return via ?? kind;
}

/** A described graph with the look-ups that the commands and the page share. */
export class GraphIndex {
  readonly nodes: readonly NodeDescription[];
  readonly edges: readonly Edge[];
  /** By node: the edges that lead to it. */
  readonly incoming: readonly Edge[][];
  /** By node: the faults that lie at it. */
  readonly faults: readonly ProblemDescription[][];
  /** By node: the warnings that lie at it. */
  readonly warnings: readonly ProblemDescription[][];
  /** The nodes of each module that has any. Those outside every module are under `null`. */
  readonly groups = new Map<string | null, NodeDescription[]>();

  constructor({ nodes, problems, warnings }: GraphDescription) {
    this.nodes = nodes;
    this.edges = nodes.flatMap(({ id: from, dependencies }) =>
      dependencies.map((edge) => ({ from, to: edge.id, kind: kindOf(edge), name: edge.name })),
    );
    this.incoming = nodes.map(() => []);
    this.faults = nodes.map(() => []);
    for (const edge of this.edges) this.incoming[edge.to]!.push(edge);
    for (const problem of problems) {
      if (problem.node !== null) this.faults[problem.node]!.push(problem);
    }
    this.warnings = nodes.map(() => []);
    for (const warning of warnings) {
      if (warning.node !== null) this.warnings[warning.node]!.push(warning);
    }
    for (const node of nodes) {
      if (!this.groups.get(node.module)?.push(node)) this.groups.set(node.module, [node]);
    }
  }

  /** The codes of the faults and warnings at a node, each once, or ''. */
  codesAt(id: number): string {
    return [...new Set([...this.faults[id]!, ...this.warnings[id]!].map(({ code }) => code))].join(
      ', ',
    );
  }

  /** What an override of a node's token replaces, and what it then rebuilds, nearest first. */
  overrideOf(id: number): { replaced: number[]; rebuilt: number[] } {
    const { nodes } = this;
    // A factory's argument is passed by each call, whatever is bound.
    const replaced = nodes
      .filter(({ token, kind }) => token === nodes[id]!.token && kind !== 'argument')
      .filter(({ key }) => nodes[id]!.key === undefined || key === nodes[id]!.key)
      .map((node) => node.id);
    if (!replaced.includes(id)) return { replaced: [], rebuilt: [] };
    // `useClass` names the class itself, so it is not affected when the class's token is rebound.
    const isAffected = ({ from, to }: Edge) =>
      !nodes[from]!.shared &&
      (nodes[from]!.kind !== 'alias' || nodes[from]!.className === null || !replaced.includes(to));
    return { replaced, rebuilt: this.dependentsOf(replaced, isAffected) };
  }

  /** All that depends on `ids`, however indirectly, nearest first. It leaves out `ids` themselves. */
  dependentsOf(ids: readonly number[], follows: (edge: Edge) => boolean = () => true): number[] {
    const reached = new Set(ids);
    for (const id of reached) {
      for (const edge of this.incoming[id]!) if (follows(edge)) reached.add(edge.from);
    }
    return [...reached].slice(ids.length);
  }
}
