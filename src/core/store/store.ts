// A store is what one container or scope owns: its scoped instances, and all that it has to close.
import { NONE } from '../../shared/collections.js';
import { Roster, type RosterEntry } from '../../shared/roster.js';
import { Table } from '../bind/table.js';
import type { Outcome } from '../declare/built-in-tokens.js';
import type { Container, Scope } from '../declare/container.js';
import { Graph, type GraphNode } from '../link/graph.js';
import type { Future } from './future.js';
import { Handle } from './handle.js';
import { warnIfNotReady } from './hooks.js';
import { Phase, type Disposal, type NamedWait } from './state.js';
import type * as state from './state.js';
import type { Followers, StopSignal } from './stop-signal.js';

export type Start = state.Start<Store>;
export type Work = state.Work<Store>;
export type Shutdown = state.Shutdown<Store>;

/** Whoever gets the instances that a frame builds: a store, or a `PendingOwner` until that is certain. */
export interface Owner {
  /** The store that gets them, as far as is known. */
  readonly home: Store;
  keepSingleton(node: GraphNode, value: unknown, by: Start | undefined): void;
  /** Calls `action` with the store that gets them, as soon as that is certain. */
  afterwards(action: (home: Store) => void): void;
}

export class Store implements Owner {
  readonly isScope: boolean;
  phase = Phase.Open;
  /** Per-scope values and scoped instances, by their node's `slot`. A hole is not `undefined`. */
  slots = new Array<unknown>(8);
  /** Something has been resolved here, and may have read a per-scope value. */
  isUsed = false;
  /** User code was injected with `container`, so a disposer may call it. */
  exposed = false;
  /** In the order of construction. Adding one keeps the array, and taking any out replaces it. */
  disposals: Disposal[] | undefined = undefined;

  /** The futures that are under way for it, each with the owner of its result. */
  futures: Map<Future, Owner> | undefined = undefined;
  /** Those of them whose result will be kept, by where it will be. See `cacheKeyOf`. */
  pending: Map<object, Future> | undefined = undefined;
  /** How many asynchronous constructors and factories are running, here and beneath. */
  constructing = 0;

  start: Start | undefined = undefined;
  work: Work | undefined = undefined;
  /** Set on the scope of a `runInScope`. */
  outcome: { -readonly [Key in keyof Outcome]: Outcome[Key] } | undefined = undefined;
  shutdown: Shutdown | undefined = undefined;
  /** The `onStop` or disposer that is running. There is one at a time, whichever shutdown called it. */
  call: (NamedWait & { readonly phase: 'stop' | 'dispose'; disposal: Disposal }) | undefined =
    undefined;

  // The members that are only declared are set on few stores, so a request's scope is spared them.
  /** The futures that were given up on while they were running. */
  declare abandoned?: Future[];
  /** The futures and the work that shutdowns of this store are waiting for. */
  declare waits?: Set<NamedWait>;
  /** The source of its STOPPING signal, once that is asked for. */
  declare stopping?: StopSignal | undefined;
  /** The same of the containers beneath it. */
  declare followers?: Followers;
  /** An adapter has said that a shutdown is coming. */
  declare isStopAnnounced?: boolean;
  /** `runApp`, if it runs the container. */
  declare supervisor?: Parameters<Scope['~supervise']>[0];
  /** A test helper has made it, so an adapter must not run its `onReady` hooks. */
  declare isForTest?: boolean;

  /** The children and scopes that a shutdown has to reach. The others can be collected. */
  private held: Roster<Store> | undefined = undefined;
  /** Its entry among those of its parent. */
  private entry: RosterEntry<Store> | undefined = undefined;
  private ownHandle: Handle<Store> | undefined = undefined;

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

  get handle(): Handle<Store> {
    const store = this.phase === Phase.Closed ? undefined : this;
    return (this.ownHandle ??= new Handle<Store>(store, this.parent?.handle, closedStore));
  }

  keepSingleton(node: GraphNode, value: unknown, by: Start | undefined): void {
    node.built = true;
    node.isReady = node.hasRun = false;
    node.value = value;
    if (this.graph.isStarted && !this.start) warnIfNotReady(node);
    this.logForRollback(node, by);
  }

  addDisposal(disposal: Disposal, by: Start | undefined): void {
    this.logForRollback(disposal.node, by, disposal);
    if (this.disposals) this.disposals.push(disposal);
    else this.disposals = [disposal];
    if (!this.entry) this.updateRetention();
  }

  /** Tells the starts that are under way, here or above, of an instance that they may have to undo. */
  logForRollback(node: GraphNode, by: Start | undefined, disposal?: Disposal, store: Store = this) {
    this.start?.log.push({ store, node, own: by === this.start, disposal });
    this.parent?.logForRollback(node, by, disposal, store);
  }

  addFuture(future: Future, owner: Owner): void {
    (this.futures ??= new Map()).set(future, owner);
    this.updateRetention();
  }

  removeFuture(future: Future): void {
    this.futures?.delete(future);
    this.updateRetention();
  }

  abandon(future: Future, reason: Error): void {
    this.abandoned = [...(this.abandoned ?? NONE), future].filter(({ running }) => running);
    future.abandon(reason);
  }

  /** The last step of closing. */
  seal(): void {
    this.phase = Phase.Closed;
    if (this.ownHandle && this.graph.lasting.size) this.ownHandle.lastValues = this.lastingValues();
    this.slots = [];
    this.disposals = undefined;
    this.ownHandle?.release();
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

  /** The children and scopes that it holds on to, the newest first. */
  get children(): Store[] {
    return this.held?.members.reverse() ?? [];
  }

  get hasChildren(): boolean {
    return this.held !== undefined && !this.held.isEmpty;
  }

  /** This and all that it holds on to, parents before their children. */
  get family(): Store[] {
    return [this, ...this.children.flatMap((child) => child.family)];
  }

  /** Makes the parents hold on to this store while it has something to close, or something under way. */
  updateRetention(): void {
    const { parent, entry } = this;
    if (!parent) return;
    const hasContent = this.disposals?.length || this.hasChildren || this.futures?.size;
    const isBusy = this.work ?? this.start ?? (entry && this.shutdown);
    const isNeeded = this.phase !== Phase.Closed && !!(hasContent || isBusy);
    if (isNeeded === !!entry) return;
    entry?.leave();
    this.entry = isNeeded ? (parent.held ??= new Roster()).add(this) : undefined;
    parent.updateRetention();
  }
}

let closed: Store | undefined;

/** Stands in for every closed store. It refuses all requests, so nothing reads its container. */
function closedStore(): Store {
  if (closed) return closed;
  const graph = new Graph(undefined, new Table(undefined, {}), {}, undefined);
  (closed = new Store(undefined as never, graph, undefined)).seal();
  return closed;
}

/** The value that `store` would give for `node` without building anything, if there is one. */
export function keptValue(store: Store, node: GraphNode): unknown {
  if (node.built || node.slot < 0) return node.value;
  return (node.binding.kind === 'perScope' ? store.scopeWith(node.slot) : store)?.slots[node.slot];
}
