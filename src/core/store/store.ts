// A store is what one container or scope owns: its scoped instances, and all that it has to close.
import { NONE } from '../../shared/collections.js';
import { Roster, type RosterEntry } from '../../shared/roster.js';
import type { Outcome } from '../declare/built-in-tokens.js';
import type { Container } from '../declare/container.js';
import type { Graph, GraphNode } from '../link/graph.js';
import { Handle } from './handle.js';
import { warnIfNotReady, type BoundHook } from './hooks.js';
import type { Future } from './future.js';

/** The stages of a store's life, in order. It works in full until it is `Closing`. */
export enum Phase {
  Open,
  /** The `onStop` hooks are running. */
  Stopping,
  /** It waits for the work in progress, and takes no more. */
  Draining,
  Closing,
  Closed,
}

/** Whoever gets the instances that a frame builds: a store, or a `PendingOwner` until that is certain. */
export interface Owner {
  /** The store that gets them, as far as is known. */
  readonly home: Store;
  keepSingleton(node: GraphNode, value: unknown, by: StartLog | undefined): void;
  /** Calls `action` with the store that gets them, as soon as that is certain. */
  afterwards(action: (home: Store) => void): void;
}

/** What is left to do for one instance when its life ends. */
export interface Disposal {
  readonly node: GraphNode;
  readonly instance: unknown;
  /** Its `onStop`, until that is called. */
  stop: BoundHook | undefined;
  readonly close: BoundHook | undefined;
  /** The record of owners has the instance, and is to be told when it is closed. */
  readonly isRecorded: boolean;
  /** The disposal that its store carried out just before this one. */
  previous: Disposal | undefined;
}

/** What is built during a call of `start`, which that call would have to undo. */
export interface StartLog {
  readonly store: Store;
  /**
   * Each instance that was kept (no `disposal`) or noted for closing, in `store` or beneath it.
   * `own` says whether this start asked for it.
   */
  readonly log: { store: Store; node: GraphNode; own: boolean; disposal?: Disposal }[];
  /** The futures that it has caused. */
  readonly futures: Set<Future>;
  failure: Error | undefined;
}

/** What is under way in a store or beneath it. Most scopes have none of this, and share an empty one. */
class Activity {
  /** The futures that are under way for it, each with the owner of its result. */
  futures: Map<Future, Owner> | undefined = undefined;
  /** Those of them whose result will be kept, by where it will be. See `cacheKeyOf`. */
  pending: Map<object, Future> | undefined = undefined;
  /** The futures that were given up on while they were running. */
  abandoned: Future[] | undefined = undefined;
  /** How many asynchronous constructors and factories are running. */
  constructing = 0;
  start: StartLog | undefined = undefined;
  /** The source of the STOPPING signal, once that is asked for. */
  stopping: AbortController | undefined = undefined;
  /** The children and scopes that have something to close. The rest can be collected. */
  held: Roster<Store> | undefined = undefined;
}

const NO_ACTIVITY = new Activity();

export class Store implements Owner {
  readonly isScope: boolean;
  phase = Phase.Open;
  /** Per-scope values and scoped instances, by their node's `slot`. A hole is not `undefined`. */
  slots = new Array<unknown>(8);
  /** Something has been resolved here, and may have read a per-scope value. */
  isUsed = false;
  /** In the order of construction. */
  disposals: Disposal[] | undefined = undefined;
  /** While it is closing: the disposal that it has begun last. */
  closing: Disposal | undefined = undefined;
  /** User code was injected with `container`, so a disposer may call it. */
  exposed = false;
  /** To change it, go through {@link ownActivity}. */
  activity: Readonly<Activity> = NO_ACTIVITY;
  /** Set on the scope of a `runInScope`. */
  outcome: { -readonly [Key in keyof Outcome]: Outcome[Key] } | undefined = undefined;
  /** A test helper has made it, so an adapter must not run its `onReady` hooks. */
  isForTest = false;
  /** Its start, work and shutdown. Only lifecycle/ knows the shape. */
  life: unknown = undefined;
  private ownHandle: Handle<Store> | undefined = undefined;
  /** Its entry among the stores that its parent holds on to. */
  private entry: RosterEntry<Store> | undefined = undefined;

  constructor(
    /** The container or scope that users hold. */
    readonly container: Container,
    readonly graph: Graph,
    readonly parent: Store | undefined,
  ) {
    this.isScope = parent?.graph === graph;
  }

  /** A scope for the container's own use. */
  newScope(): Store {
    return new Store(this.container, this.graph, this);
  }

  get home(): Store {
    return this;
  }

  afterwards(action: (home: Store) => void): void {
    action(this);
  }

  get ownActivity(): Activity {
    if (this.activity === NO_ACTIVITY) this.activity = new Activity();
    return this.activity;
  }

  get handle(): Handle<Store> {
    const store = this.phase === Phase.Closed ? Store.empty() : this;
    return (this.ownHandle ??= new Handle(store, this.parent?.handle));
  }

  keepSingleton(node: GraphNode, value: unknown, by: StartLog | undefined): void {
    node.built = true;
    node.isReady = node.hasRun = false;
    node.value = value;
    if (this.graph.isStarted && !this.activity.start) warnIfNotReady(node);
    this.logForRollback(node, by);
  }

  /** Tells the starts that are under way, here or above, of an instance that they may have to undo. */
  logForRollback(
    node: GraphNode,
    by: StartLog | undefined,
    disposal?: Disposal,
    store: Store = this,
  ): void {
    this.activity.start?.log.push({ store, node, own: by === this.activity.start, disposal });
    this.parent?.logForRollback(node, by, disposal, store);
  }

  addFuture(future: Future, owner: Owner): void {
    (this.ownActivity.futures ??= new Map()).set(future, owner);
    this.updateRetention();
  }

  removeFuture(future: Future): void {
    this.activity.futures?.delete(future);
    this.updateRetention();
  }

  abandon(future: Future, reason: Error): void {
    const others = this.activity.abandoned ?? NONE;
    this.ownActivity.abandoned = [...others, future].filter(({ running }) => running);
    future.abandon(reason);
  }

  /** Gives a closed store that holds nothing. container/container.ts sets this, as it needs a container. */
  static empty: () => Store;

  /** The last step of closing. */
  seal(): void {
    this.phase = Phase.Closed;
    if (this.ownHandle && this.graph.lasting.size) this.ownHandle.lastValues = this.lastingValues();
    this.slots = [];
    this.closing = undefined;
    this.ownHandle?.release(Store.empty());
    this.updateRetention();
  }

  /** What is bound here to the tokens that `current` has to give even after closing. */
  lastingValues(): Map<unknown, unknown> {
    const values = new Map<unknown, unknown>();
    for (const token of this.graph.lasting) {
      const slot = this.graph.slots.get(token) ?? -1;
      if (slot in this.slots) values.set(token, this.slots[slot]);
    }
    return values;
  }

  /** Its own phase, or that of something that it was made from if that is further on. */
  get furthestPhase(): Phase {
    return Math.max(this.phase, this.parent?.furthestPhase ?? Phase.Open);
  }

  /** Neither this nor anything that it was made from has begun to close. */
  get isOpen(): boolean {
    if (this.phase >= Phase.Closing) return false;
    for (let at = this.parent; at; at = at.parent) if (at.phase >= Phase.Closing) return false;
    return true;
  }

  /** This, or something that it was made from, has finished closing. */
  get isClosed(): boolean {
    return this.phase === Phase.Closed || (this.parent !== undefined && this.parent.isClosed);
  }

  get root(): Store {
    return this.parent?.root ?? this;
  }

  isUnder(other: Store): boolean {
    return this === other || (this.parent !== undefined && this.parent.isUnder(other));
  }

  /** The store of the container, this one or one above, whose graph is `graph`. */
  containerOf(graph: Graph): Store {
    return this.graph === graph && !this.isScope ? this : this.parent!.containerOf(graph);
  }

  /** The scope, this one or one around it, that has something in `slot`. */
  scopeWith(slot: number): Store | undefined {
    if (!this.isScope) return undefined;
    return slot in this.slots ? this : this.parent!.scopeWith(slot);
  }

  /** The newest first. */
  get children(): Store[] {
    return this.activity.held?.members.reverse() ?? [];
  }

  get hasChildren(): boolean {
    return this.activity.held !== undefined && !this.activity.held.isEmpty;
  }

  /** This and all that it holds on to, parents before their children. */
  get family(): Store[] {
    return [this, ...this.children.flatMap((child) => child.family)];
  }

  /** Makes the parents hold on to this store exactly while it has something to close. */
  updateRetention(): void {
    const { parent } = this;
    if (!parent) return;
    const held = this.entry !== undefined;
    const isBusy = this.hasChildren || this.activity.start || this.activity.stopping;
    const needed =
      this.phase !== Phase.Closed &&
      !!(isBusy || this.disposals?.length || this.activity.futures?.size);
    if (held === needed || (held && this.phase !== Phase.Closed && this.phase !== Phase.Open)) {
      return;
    }
    if (held) this.leaveParent();
    else this.entry = (parent.ownActivity.held ??= new Roster()).add(this);
    parent.updateRetention();
  }

  leaveParent(): void {
    this.entry?.leave();
    this.entry = undefined;
  }
}

/** The value that `store` would give for `node` without building anything, if there is one. */
export function keptValue(store: Store, node: GraphNode): unknown {
  if (node.built || node.slot < 0) return node.value;
  return (node.binding.kind === 'perScope' ? store.scopeWith(node.slot) : store)?.slots[node.slot];
}
