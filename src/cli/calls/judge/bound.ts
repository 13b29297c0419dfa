// Whether the app's code gives a token a value as it runs. This holds once all code has been followed.
import type { GraphNode } from '../../../core/seams.js';
import type { Linked } from '../../load/watch.js';
import type { Follower } from '../follow/model.js';

export class Bound {
  constructor(
    private readonly linked: Linked,
    private readonly follower: Follower,
    /** Whether the app declares a token. One that a package declares, such as an adapter, it also binds. */
    private readonly isOwn: (token: unknown) => boolean,
  ) {}

  /** By some call of `bind`, a new container's providers, or the arguments of a `factory()`. */
  surely(token: unknown): boolean {
    const isArgument = this.linked.graphs.some(({ variants }) =>
      [...variants.values()].some(({ tokens }) => tokens.includes(token)),
    );
    return isArgument || this.follower.binds.tokens.has(token);
  }

  /** By code that could not be read or followed. */
  maybe(token: unknown): boolean {
    const { app, binds } = this.follower;
    if (app.unread.size || binds.unknown.has('container')) return true;
    const isOffered = binds.offered.has(token) || (typeof token !== 'string' && !this.isOwn(token));
    return binds.unknown.has('providers') && isOffered;
  }

  /** Whether a node is that of a per-scope token which nothing gives a value. */
  never({ binding: { kind, inner, token }, graph }: GraphNode): boolean {
    if (kind !== 'perScope' || inner?.kind !== 'unbound' || !this.isOwn(token)) return false;
    const { handedOn, unknown } = this.follower.binds;
    const isInput = graph.table.chain.some(({ inputs }) => inputs.tokens.has(token));
    if (isInput || handedOn.has(token) || unknown.has('scope')) return false;
    return !this.surely(token) && !this.maybe(token);
  }
}
