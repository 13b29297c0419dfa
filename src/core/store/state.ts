// All that can be under way in a store: a start, work in progress and a shutdown. The classes
// take the store's type as a parameter, because store.ts imports this file.
import type { Scope } from '../declare/container.js';
import type { GraphNode } from '../link/graph.js';
import type { Future } from './future.js';
import type { BoundHook } from './hooks.js';
import { Wait, type Steps } from './steps.js';

/** The stages of a store's life, and of a shutdown, in order. A store works in full until it is `Closing`. */
export enum Phase {
  Open,
  /** The `onStop` hooks are running. */
  Stopping,
  /** It waits for the work in progress, and takes no more. */
  Draining,
  Closing,
  Closed,
}

/** What is to be called for one instance when its life ends. */
export interface Disposal {
  readonly node: GraphNode;
  readonly instance: unknown;
  /** Its `onStop`, until that is called. */
  stop: BoundHook | undefined;
  readonly close: BoundHook | undefined;
  /** The record of owners has the instance, and is to be told when it is closed. */
  readonly isRecorded: boolean;
  /** Its turn to be closed has come. */
  isClosed: boolean;
}

/** A call of `start`. It is over when it has succeeded, or has failed and is rolled back. */
export class Start<Store> extends Wait {
  /**
   * Each instance that was kept (no `disposal`) or noted for closing meanwhile, in `store` or beneath
   * it. `own` says whether this start asked for it.
   */
  log: { store: Store; node: GraphNode; own: boolean; disposal?: Disposal }[] = [];
  /** The futures that it has caused, and those of them that it waits for itself. */
  readonly futures = new Set<Future>();
  awaited: Future[] = [];
  /** The singletons whose `onReady` it has called. */
  readied: GraphNode[] = [];
  /** The work that has begun meanwhile, or that has called it. See `originIn`. */
  readonly work = new WeakMap<Work<Store>, 'setOff' | 'unknown' | 'late' | 'caller'>();
  failure: Error | undefined;
  readonly failed = new Wait();
  /** Ends when its limit is reached, after which its rollback does not wait for constructors. */
  readonly hurried = new Wait();
  rollback: Shutdown<Store> | undefined;

  constructor(
    readonly store: Store,
    /** Work in progress has called it, so the shutdown of a parent lets it finish. */
    readonly isForWork: boolean,
  ) {
    super();
  }

  fail(reason: Error): void {
    this.failure ??= reason;
    this.failed.end();
  }
}

/** Makes a scope count as work in progress. */
export class Work<Store> {
  /** For a task: the singleton whose `onRun` it is. */
  task: GraphNode | undefined = undefined;
  /** How many promises from `waitUntil` keep its scope open. */
  holds = 0;
  /** Only those promises make it work, so it ends with them and not with its scope. */
  endsWithHolds = false;
  /** The function of its `runInScope` has returned. */
  hasSucceeded = false;
  /** It has called `dispose` on this store, so no shutdown there or beneath may wait for it. */
  disposes: Store | undefined = undefined;
  private change: Wait | undefined = undefined;

  constructor(
    readonly scope: Store,
    /** The work that began it. It is dropped at the end, or jobs that begin each other would all be kept. */
    public outer: Work<Store> | undefined,
    /** An adapter's request and a task have a name, and are told of a shutdown. */
    readonly named: Parameters<Scope['~beginWork']>[0],
  ) {}

  /** Resolves when a shutdown that waits for it should look again. */
  nextChange(): Promise<void> {
    return (this.change ??= new Wait()).toPromise();
  }

  noteChange(): void {
    this.change?.end();
    this.change = undefined;
  }
}

/** User code that a shutdown is waiting for, and that a limit may give up on. */
export interface NamedWait extends Wait {
  describe(): Unfinished;
}

export interface Unfinished {
  /** A provider's name, or words such as "2 unfinished requests or jobs". */
  readonly name: string;
  /** The names of those requests and tasks. */
  readonly parts?: readonly string[];
}

/** A hook or disposer that threw. */
export interface Failure {
  readonly name: string;
  readonly error: unknown;
}

/** A limit of `dispose` that has run out. */
export interface Overrun {
  /** The timeout in milliseconds, or `undefined` if it was the signal. */
  readonly timeout: number | undefined;
  readonly cause: unknown;
  /** What the shutdown went on without. */
  readonly unfinished: Unfinished[];
  /** How many children and scopes were still in a hook. */
  readonly children: number;
  /** The extra second that the remaining disposers get has passed too, so none is waited for. */
  isFinal: boolean;
}

/** The part of a store and its children that a rollback shuts down. */
export interface Selection<Store> {
  has(part: Disposal | GraphNode): boolean;
  hasWork(work: Work<Store>): boolean;
  /** Aborts the `STOPPING` signals, and gives running constructors a moment. */
  announce(): Steps;
  /** Takes the instances out of use, before they are closed. */
  forget(): Steps;
}

/** A call of `dispose`, or the rollback of a start. It is over when all has been closed. */
export class Shutdown<Store> extends Wait {
  phase = Phase.Open;
  hasLimit = false;
  overrun: Overrun | undefined = undefined;

  constructor(
    readonly store: Store,
    readonly failures: Failure[],
    /** Set for a rollback, which leaves the rest of the store open. */
    readonly only?: Selection<Store>,
  ) {
    super();
  }
}
