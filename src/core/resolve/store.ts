// A store is what one container or scope owns: its scoped instances, and all that it has to close.
import type { Container } from '../declare/container.js';
import { nameOf } from '../declare/token.js';
import type { Graph, GraphNode } from '../link/graph.js';
import type { Job } from './waiting/job.js';

/** An instance that has to be closed. */
export interface Disposal {
  readonly node: GraphNode;
  readonly close: () => unknown;
  /** The disposer is an async function, so it may call `use` or `dispose` after an `await`. */
  readonly isAsync: boolean;
}

/** Whoever gets the instances that a frame builds: a store, or a loan until its store is certain. */
export interface Owner {
  /** The store that gets them, as far as is known. */
  readonly home: Store;
  keepSingleton(node: GraphNode, value: unknown, by: Attempt | undefined): void;
  addDisposal(disposal: Disposal, by: Attempt | undefined): void;
}

/** A call of `start` that is under way, and what it would have to undo. */
export interface Attempt {
  readonly store: Store;
  /**
   * Each instance that was kept (no `disposal`) or noted for closing meanwhile, in `store` or
   * beneath it. `own` says whether this attempt asked for it.
   */
  readonly log: { store: Store; node: GraphNode; own: boolean; disposal?: Disposal }[];
  /** The jobs that it has caused. */
  readonly jobs: Set<Job>;
  /** Those of the singletons that it waits for. */
  readonly awaited: Job[];
  failure: Error | undefined;
  /** Settles as `start` does. */
  outcome: Promise<void>;
  /** Makes the attempt fail, unless it has, and resolves when it is rolled back. */
  fail(reason: Error, atOnce?: boolean): Promise<void>;
}

export class Store implements Owner {
  readonly isScope: boolean;
  phase: 'open' | 'closing' | 'closed' = 'open';
  /** Per-scope values and scoped instances, by their node's `slot`. A hole is not `undefined`. */
  slots = new Array<unknown>(8);
  /** In the order of construction. */
  disposals: Disposal[] | undefined = undefined;
  /** User code was injected with `container`, so a disposer may call it. */
  exposed = false;

  /** The jobs that are under way for it, each with the owner of its result. */
  jobs: Map<Job, Owner> | undefined = undefined;
  /** Those of them whose result will be kept, by where it will be. See `cacheKeyOf`. */
  pending: Map<object, Job> | undefined = undefined;
  attempt: Attempt | undefined = undefined;
  /** The latest rollback that took disposals from it. */
  undoing: Promise<unknown> | undefined = undefined;
  closing: Promise<unknown> | undefined = undefined;

  // The children and scopes that have something to close. The rest can be collected. They form a
  // linked list, because a set that every request enters and leaves is slow.
  newestChild: Store | undefined = undefined;
  private older: Store | undefined = undefined;
  private newer: Store | undefined = undefined;

  constructor(
    /** The container or scope that users hold. */
    readonly container: Container,
    readonly graph: Graph,
    readonly parent: Store | undefined,
  ) {
    this.isScope = parent?.graph === graph;
  }

  get home(): Store {
    return this;
  }

  keepSingleton(node: GraphNode, value: unknown, by: Attempt | undefined): void {
    node.built = true;
    node.value = value;
    this.logForRollback(node, by);
  }

  addDisposal(disposal: Disposal, by: Attempt | undefined): void {
    if (this.isClosed) return closeLate(disposal);
    this.logForRollback(disposal.node, by, disposal);
    if ((this.disposals ??= []).push(disposal) === 1) this.updateRetention();
  }

  /** Tells the starts that are under way, here or above, of an instance that they may have to undo. */
  logForRollback(
    node: GraphNode,
    by: Attempt | undefined,
    disposal?: Disposal,
    store: Store = this,
  ): void {
    this.attempt?.log.push({ store, node, own: by === this.attempt, disposal });
    this.parent?.logForRollback(node, by, disposal, store);
  }

  /** Neither this nor anything that it was made from has begun to close. */
  get isOpen(): boolean {
    return this.phase === 'open' && (this.parent === undefined || this.parent.isOpen);
  }

  /** This, or something that it was made from, has finished closing. */
  get isClosed(): boolean {
    return this.phase === 'closed' || (this.parent !== undefined && this.parent.isClosed);
  }

  isUnder(other: Store): boolean {
    return this === other || (this.parent !== undefined && this.parent.isUnder(other));
  }

  /** The store of the container, this one or one above, whose graph is `graph`. */
  containerOf(graph: Graph): Store {
    return this.graph === graph && !this.isScope ? this : this.parent!.containerOf(graph);
  }

  /** The newest first. */
  get children(): Store[] {
    const children: Store[] = [];
    for (let child = this.newestChild; child; child = child.older) children.push(child);
    return children;
  }

  /** Makes the parents hold on to this store exactly while it has something to close. */
  updateRetention(): void {
    const { parent } = this;
    if (!parent) return;
    const held = parent.newestChild === this || this.newer !== undefined;
    const needed =
      this.phase !== 'closed' && !!(this.disposals?.length || this.newestChild || this.jobs?.size);
    if (held === needed || (held && this.phase === 'closing')) return;
    if (held) this.leaveParent();
    else {
      this.older = parent.newestChild;
      if (this.older) this.older.newer = this;
      parent.newestChild = this;
    }
    parent.updateRetention();
  }

  leaveParent(): void {
    const { parent, older, newer } = this;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else if (parent!.newestChild === this) parent!.newestChild = older;
    this.older = this.newer = undefined;
  }
}

/** Closes what was finished after its owner gave up on it. No caller is left to throw to. */
export function closeLate({ node, close }: Disposal): void {
  Promise.resolve()
    .then(close)
    .catch((error: unknown) => {
      console.error(`unthread could not dispose ${nameOf(node.binding.token)}:`, error);
    });
}
