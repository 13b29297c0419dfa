// A store is what one container or scope owns: its scoped instances, and all that it has to close.
// The records of its start and shutdown are declared here too, because they and it refer to each other.
import { Roster, type Seat } from '../../shared/roster.js';
import type { IncludedModule } from '../bind/binding.js';
import type { Container } from '../declare/container.js';
import type { Graph, GraphNode } from '../link/graph.js';
import { closeLate, type Disposal } from './disposal.js';
import { warnIfNotReady } from './hooks.js';
import type { Job } from './waiting/job.js';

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
  /** The singletons whose `onReady` it has called. */
  readonly readied: GraphNode[];
  failure: Error | undefined;
  /** Settles as `start` does. */
  outcome: Promise<void>;
  /** Makes the attempt fail, unless it has, and resolves when it is rolled back. */
  fail(reason: Error): Promise<void>;
  /** Makes its rollback go on without what is still running. */
  hurry(): void;
}

/** A call of `dispose`, under way or over. */
export interface Shutdown {
  readonly sequence: Progress;
  readonly failures: Failure[];
  /** The scopes of work that it does not wait for, because that work has called `dispose`. */
  excused: Set<Store> | undefined;
  onWorkEnded: (() => void) | undefined;
  hasLimit: boolean;
  overrun: Overrun | undefined;
}

/** Work in progress that wants to be told of a shutdown. */
export interface Watcher {
  readonly scope: Store;
  readonly onShutdown: (step: 'stopping' | 'closing') => void;
}

/** A hook or disposer that threw. */
export interface Failure {
  readonly name: string;
  readonly error: unknown;
}

/** A limit of `dispose` that has run out. */
export interface Overrun {
  readonly reason: string;
  readonly cause: unknown;
  /** What was given up on. */
  readonly hung: string[];
  /** Its last second has passed too, so nothing is waited for any more. */
  isOver: boolean;
}

/** Hooks or disposers that run one after another. See run/sequence.ts. */
export interface Progress {
  readonly store: Store;
  readonly done: boolean;
  readonly promise: Promise<void>;
  /** For its first caller, to spare a request one promise. */
  onDone: (() => void) | undefined;
  /** The name of the user's code that it is waiting for, if it is. */
  readonly waitingFor: string | undefined;
  /** Goes on without that. */
  hurry(): void;
}

/**
 * How timers and promises refer to a store. They may outlive it by far, so when it closes, its
 * addresses are pointed at an empty store, and all that it held can be collected.
 */
export interface Address {
  store: Store;
  module: IncludedModule | undefined;
  readonly next: Address | undefined;
}

/** What is under way in a store or beneath it. Most scopes have none of this, and share an empty one. */
class Activity {
  /** The jobs that are under way for it, each with the owner of its result. */
  jobs: Map<Job, Owner> | undefined = undefined;
  /** Those of them whose result will be kept, by where it will be. See `cacheKeyOf`. */
  pending: Map<object, Job> | undefined = undefined;
  /** The jobs that were given up on while they were running. */
  abandoned: Job[] | undefined = undefined;
  attempt: Attempt | undefined = undefined;
  /** The latest rollback that took disposals from it. */
  undoing: Progress | undefined = undefined;
  /** The source of the STOPPING signal, once that is asked for. */
  stopping: AbortController | undefined = undefined;
  /** The latest run of its `onStop` hooks. */
  stopHooks: Progress | undefined = undefined;
  /** How many scopes beneath it are work in progress. */
  workBeneath = 0;
  /** On a root: the work in its family that is to be told of a shutdown. */
  watchers: Roster<Watcher> | undefined = undefined;
  /** The children and scopes that have something to close. The rest can be collected. */
  held: Roster<Store> | undefined = undefined;
}

const NO_ACTIVITY = new Activity();

export class Store implements Owner {
  readonly isScope: boolean;
  phase = Phase.Open;
  /** Per-scope values and scoped instances, by their node's `slot`. A hole is not `undefined`. */
  slots = new Array<unknown>(8);
  /** In the order of construction. */
  disposals: Disposal[] | undefined = undefined;
  /** User code was injected with `container`, so a disposer may call it. */
  exposed = false;

  /** To change it, go through {@link ownActivity}. */
  activity: Readonly<Activity> = NO_ACTIVITY;
  /** Set while this scope is work in progress. `outer` is the work that began it. */
  work: { readonly outer: Store | undefined; seat: Seat<Watcher> | undefined } | undefined =
    undefined;
  shutdown: Shutdown | undefined = undefined;
  private address: Address | undefined = undefined;
  /** Its place among the stores that its parent holds on to. */
  private seat: Seat<Store> | undefined = undefined;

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

  get ownActivity(): Activity {
    if (this.activity === NO_ACTIVITY) this.activity = new Activity();
    return this.activity;
  }

  keepSingleton(node: GraphNode, value: unknown, by: Attempt | undefined): void {
    node.built = true;
    node.isReady = false;
    node.value = value;
    if (this.graph.isStarted && !this.activity.attempt) warnIfNotReady(node);
    this.logForRollback(node, by);
  }

  addDisposal(disposal: Disposal, by: Attempt | undefined): void {
    if (this.isClosed) return closeLate(disposal);
    this.logForRollback(disposal.node, by, disposal);
    if (this.disposals) this.disposals.push(disposal);
    else this.disposals = [disposal];
    if (this.disposals.length === 1) this.updateRetention();
  }

  /** Tells the starts that are under way, here or above, of an instance that they may have to undo. */
  logForRollback(
    node: GraphNode,
    by: Attempt | undefined,
    disposal?: Disposal,
    store: Store = this,
  ): void {
    this.activity.attempt?.log.push({ store, node, own: by === this.activity.attempt, disposal });
    this.parent?.logForRollback(node, by, disposal, store);
  }

  addJob(job: Job, owner: Owner): void {
    (this.ownActivity.jobs ??= new Map()).set(job, owner);
    this.updateRetention();
  }

  removeJob(job: Job): void {
    this.activity.jobs?.delete(job);
    this.updateRetention();
  }

  abandon(job: Job, reason: Error): void {
    if (job.running) {
      this.ownActivity.abandoned = [
        ...(this.activity.abandoned ?? []).filter(({ running }) => running),
        job,
      ];
    }
    job.abandon(reason);
  }

  addressIn(module: IncludedModule | undefined): Address {
    if (this.phase === Phase.Closed) {
      return { store: Store.empty(), module: undefined, next: undefined };
    }
    let found = this.address;
    while (found && found.module !== module) found = found.next;
    return found ?? (this.address = { store: this, module, next: this.address });
  }

  /** Gives a closed store that holds nothing. run/container.ts sets this, as it needs a container. */
  static empty: () => Store;

  /** The last step of closing. */
  seal(): void {
    this.phase = Phase.Closed;
    this.slots = [];
    for (let at = this.address; at; at = at.next) {
      at.store = Store.empty();
      at.module = undefined;
    }
    this.updateRetention();
  }

  /** Its own phase, or that of something that it was made from if that is further on. */
  get furthestPhase(): Phase {
    return Math.max(this.phase, this.parent?.furthestPhase ?? Phase.Open);
  }

  /** Whether a shutdown that concerns it was given a limit, and the limit that has run out, if any. */
  get hasLimit(): boolean {
    return !!(this.shutdown?.hasLimit || this.parent?.hasLimit);
  }

  get overrun(): Overrun | undefined {
    return this.parent?.overrun ?? this.shutdown?.overrun;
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
    const held = this.seat !== undefined;
    const isBusy = this.hasChildren || this.activity.attempt || this.activity.stopping;
    const needed =
      this.phase !== Phase.Closed &&
      !!(isBusy || this.disposals?.length || this.activity.jobs?.size);
    if (held === needed || (held && this.phase !== Phase.Closed && this.phase !== Phase.Open)) {
      return;
    }
    if (held) this.leaveParent();
    else this.seat = (parent.ownActivity.held ??= new Roster()).add(this);
    parent.updateRetention();
  }

  leaveParent(): void {
    this.seat?.leave();
    this.seat = undefined;
  }
}
