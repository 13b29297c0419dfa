// What starting and stopping keep for each store. Most scopes never need any, and share an empty one.
import type { Roster, RosterEntry } from '../../shared/roster.js';
import type { Failure, Steps } from '../closing/steps.js';
import type { Scope } from '../declare/container.js';
import type { GraphNode } from '../link/graph.js';
import type { Future } from '../store/future.js';
import type { StartLog, Store } from '../store/store.js';

/** A call of `start` that is under way. */
export interface Start extends StartLog {
  /** The futures of the singletons that it waits for. */
  readonly awaited: Future[];
  /** The singletons whose `onReady` it has called. */
  readonly readied: GraphNode[];
  /** Work in progress has called it, so the shutdown of a parent lets it finish. */
  readonly isForWork: boolean;
  /** Settles as `start` does. */
  outcome: Promise<void>;
  /** Makes it fail, unless it has, and resolves when it is rolled back. */
  fail(reason: Error): Promise<void>;
  /** Makes its rollback go on without what is still running. */
  hurry(): void;
}

/** A call of `dispose`, under way or over. */
export interface Shutdown {
  readonly sequence: Running;
  failures: Failure[];
  /** The scopes of work that it does not wait for, because that work has called `dispose`. */
  excused: Set<Store> | undefined;
  /** Makes it look again whether it still has to wait for work. */
  wake: (() => void) | undefined;
  hasLimit: boolean;
  overrun: Overrun | undefined;
}

/** A limit of `dispose` that has run out. */
export interface Overrun {
  readonly reason: string;
  readonly cause: unknown;
  /** What was given up on. */
  readonly hung: string[];
  /** The disposers get one more second after the limit. This says that it is over, so nothing is awaited. */
  isOver: boolean;
}

/** Hooks or disposers that run one after another. See sequence.ts. */
export interface Running {
  readonly store: Store;
  readonly done: boolean;
  begin(steps: Steps | undefined): void;
  readonly promise: Promise<void>;
  /** For its first caller, to spare a request one promise. */
  onDone: (() => void) | undefined;
  /** The name of the user's code that it is waiting for, if it is. */
  readonly waitingFor: string | undefined;
  /** Goes on without that. */
  hurry(): void;
}

/** Work that has more to say than that it is running: an adapter's request, or an `onRun`. */
export type NamedWork = NonNullable<Parameters<Scope['~beginWork']>[0]>;

/** `runApp`, if it runs the container. */
export type Supervisor = NonNullable<Parameters<Scope['~supervise']>[0]>;

/** Makes a scope count as work in progress. */
export interface Work {
  /** The work that began it. */
  readonly outer: Store | undefined;
  readonly named: NamedWork | undefined;
  /** Its entry in the root's `namedWork`. */
  readonly entry: RosterEntry<Store> | undefined;
  /** How many promises from `waitUntil` keep its scope open. */
  holds: number;
  /** Only those promises make it work, so it does not last until its scope is disposed. */
  endsWithHolds: boolean;
  /** The function of its `runInScope` has returned. */
  hasSucceeded: boolean;
}

class Life {
  /** A scope whose disposers are still on the stack may have none yet. To wait for it, use `shutdownOf`. */
  shutdown: Shutdown | undefined = undefined;
  work: Work | undefined = undefined;
  /** How many scopes beneath it are work in progress. */
  workBeneath = 0;
  /** On a root: the scopes in its family whose work is named. */
  namedWork: Roster<Store> | undefined = undefined;
  /** The `onRun` hooks that are running, each with a promise for its end. */
  tasks: Map<GraphNode, Promise<void>> | undefined = undefined;
  supervisor: Supervisor | undefined = undefined;
  /** An adapter has said that a shutdown is coming. */
  isStopAnnounced = false;
  /** The latest rollback that took disposals from it. */
  rollback: Running | undefined = undefined;
  /** The latest run of its `onStop` hooks. */
  stopHooks: Running | undefined = undefined;
}

const NO_LIFE = new Life();

export function lifeOf(store: Store): Readonly<Life> {
  return (store.life as Life | undefined) ?? NO_LIFE;
}

/** The same, to change it. */
export function ownLifeOf(store: Store): Life {
  return (store.life ??= new Life()) as Life;
}

export function startOf(store: Store): Start | undefined {
  return store.activity.start as Start | undefined;
}

/** Whether a shutdown of `store`, or of something above it, was given a limit. */
export function hasLimit(store: Store | undefined): boolean {
  return !!store && (!!lifeOf(store).shutdown?.hasLimit || hasLimit(store.parent));
}

/** Such a limit that has run out, if there is one. */
export function overrunOf(store: Store | undefined): Overrun | undefined {
  return store && (overrunOf(store.parent) ?? lifeOf(store).shutdown?.overrun);
}
