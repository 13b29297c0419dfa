import { append, NONE } from './binding.js';
import type { GraphNode } from './node.js';

/**
 * A graph's edges, the other way round. Linking only appends to `log`; the index is brought up to
 * date when someone asks, so a container without children never pays for it.
 */
export class Dependents {
  /** Three entries for each edge: its node, the token looked up if any, and its target. */
  readonly log: unknown[] = [];
  readonly #index = new Map<unknown, number[]>();
  #indexed = 0;

  /** The positions in `log` of the edges that looked up a token, or that lead to a node. */
  edgesTo(tokenOrNode: unknown): readonly number[] {
    for (const { log } = this; this.#indexed < log.length; this.#indexed += 3) {
      const token = log[this.#indexed + 1];
      if (token !== undefined) append(this.#index, token, this.#indexed);
      append(this.#index, log[this.#indexed + 2], this.#indexed);
    }
    return this.#index.get(tokenOrNode) ?? NONE;
  }

  of(node: GraphNode): GraphNode[] {
    return this.edgesTo(node).map((edge) => this.log[edge] as GraphNode);
  }
}
