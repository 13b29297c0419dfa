import type { Container } from '../declare/container.js';
import type { Graph } from '../link/graph.js';
import type { GraphNode } from '../link/node.js';
import type { Job } from './job.js';

/** An instance that has to be closed. */
export interface Disposal {
  readonly node: GraphNode;
  readonly close: () => unknown;
  /** The disposer is an async function, so it may call `use` or `dispose` after an `await`. */
  readonly awaits: boolean;
}

/** A call of `start` that is under way, and what it would have to undo. */
export interface Attempt {
  readonly store: Store;
  /**
   * Each instance that was cached (no `disposal`) or noted for closing meanwhile, in `store` or
   * beneath it. `own` says whether this attempt asked for it.
   */
  readonly events: { store: Store; node: GraphNode; own: boolean; disposal?: Disposal }[];
  failure: Error | undefined;
  /** The jobs that it waits for. */
  readonly jobs: Job[];
  /** Settles as `start` does. */
  outcome: Promise<void>;
  /** Makes the attempt fail, unless it has, and resolves when it is rolled back. */
  fail(reason: Error, atOnce?: boolean): Promise<void>;
}

/** What a container or a scope owns. */
export class Store {
  /** Per-scope values and scoped instances, by their node's `slot`. A hole is not `undefined`. */
  slots: unknown[];
  phase: 'open' | 'closing' | 'closed' = 'open';
  /** It is open, and its graph's clock would tell if something above it were not. */
  quick: boolean;
  /** User code was given `front`, so a disposer may call it. */
  exposed = false;
  /** In the order of construction. */
  disposals: Disposal[] | undefined = undefined;
  /**
   * The children and scopes that have something to close; the rest can be collected. They form a
   * linked list, because a set that every request enters and leaves is slow.
   */
  newestChild: Store | undefined = undefined;
  private older: Store | undefined = undefined;
  private newer: Store | undefined = undefined;
  jobs: Set<Job> | undefined = undefined;
  /** The jobs of scoped nodes. */
  pending: Map<GraphNode, Job> | undefined = undefined;
  attempt: Attempt | undefined = undefined;
  closing: Promise<unknown> | undefined = undefined;
  /** The latest rollback that took disposals from it. */
  undoing: Promise<unknown> | undefined = undefined;

  constructor(
    readonly front: Container,
    readonly graph: Graph,
    readonly parent: Store | undefined,
  ) {
    // Growing an empty array is the dearest part of opening a scope.
    this.slots = new Array<unknown>(8);
    this.quick = parent === undefined || parent.graph !== graph || !parent.isScope;
  }

  get isScope(): boolean {
    return this.parent?.graph === this.graph;
  }

  /** Whether this or anything that it was made from is in `phase`. */
  within(phase: Store['phase']): boolean {
    return this.phase === phase || (this.parent !== undefined && this.parent.within(phase));
  }

  get isOpen(): boolean {
    return this.phase === 'open' && (this.parent === undefined || this.parent.isOpen);
  }

  get root(): Store {
    return this.parent?.root ?? this;
  }

  isUnder(other: Store): boolean {
    return this === other || (this.parent !== undefined && this.parent.isUnder(other));
  }

  /** The container, this one or one above, whose graph is `graph`. */
  containerOf(graph: Graph): Store {
    return this.graph === graph && !this.isScope ? this : this.parent!.containerOf(graph);
  }

  /** Tells the starts that are under way, here or above, of an instance that they may have to undo. */
  record(node: GraphNode, by: Attempt | undefined, disposal?: Disposal, store: Store = this): void {
    this.attempt?.events.push({ store, node, own: by === this.attempt, disposal });
    this.parent?.record(node, by, disposal, store);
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
