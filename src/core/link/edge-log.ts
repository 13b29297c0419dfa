// A graph's edges in the order of linking, so that they can be followed backwards.
import { append, NONE } from '../../shared/collections.js';

/**
 * Linking only appends to it. The index is brought up to date when someone asks, so a container
 * without children never pays for it. An edge is a position in the three lists.
 */
export class EdgeLog<Node> {
  readonly from: Node[] = [];
  /** The token that was looked up, if any. */
  readonly tokens: unknown[] = [];
  readonly to: Node[] = [];
  readonly #index = new Map<unknown, number[]>();
  #indexed = 0;

  add(from: Node, to: Node, token?: unknown): Node {
    this.from.push(from);
    this.tokens.push(token);
    this.to.push(to);
    return to;
  }

  /** Takes back the edges from position `length` on, which have only just been added. */
  truncate(length: number): void {
    this.from.length = this.tokens.length = this.to.length = length;
    if (this.#indexed <= length) return;
    this.#index.clear();
    this.#indexed = 0;
  }

  /** The nodes that looked up a token, or that have an edge to a node. */
  usersOf(tokenOrNode: unknown): Node[] {
    for (; this.#indexed < this.to.length; this.#indexed++) {
      const token = this.tokens[this.#indexed];
      if (token !== undefined) append(this.#index, token, this.#indexed);
      append(this.#index, this.to[this.#indexed], this.#indexed);
    }
    return this.#index.get(tokenOrNode)?.map((edge) => this.from[edge]!) ?? NONE;
  }
}
