import { isVisible, type GraphNode } from '../link/node.js';
import { cycleFailure, notStarted } from './failures.js';
import { retire, type Frame } from './frame.js';

/** How long a rollback or a disposal waits for constructors that are still running, in milliseconds. */
const GRACE = 2000;

const ignore = () => {};

/**
 * A value that is not ready yet. Resolving is synchronous until it meets an asynchronous provider;
 * from there up, each node gives a job in place of its value.
 */
export class Job {
  /** Resolves to nothing, so that a value which is itself a promise is not unwrapped. */
  readonly promise: Promise<void>;
  value: unknown;
  /** User code is running, or is being awaited. */
  running = false;
  settled = false;
  /** Why its result is no longer wanted. */
  abandoned: Error | undefined;
  readonly #waiters = new Set<Job>();
  readonly #hooks: ((succeeded: boolean) => void)[] = [];
  #settle!: (succeeded: boolean, error?: unknown) => void;

  static is(value: unknown): value is Job {
    return typeof value === 'object' && value !== null && #waiters in value;
  }

  /** `frame` is pinned to `node`. `work` sets `value`. */
  constructor(
    readonly node: GraphNode,
    readonly frame: Frame,
    work: (job: Job) => Promise<void>,
  ) {
    frame.job = this;
    const stores = [frame.store, frame.requester ?? frame.store];
    for (const store of stores) {
      (store.jobs ??= new Set()).add(this);
      store.updateRetention();
    }
    this.promise = new Promise((resolve, reject) => {
      this.#settle = (succeeded, error) => {
        if (this.settled) return;
        this.settled = true;
        for (const hook of this.#hooks.splice(0)) hook(succeeded);
        this.#waiters.clear();
        for (const store of stores) {
          store.jobs?.delete(this);
          store.updateRetention();
        }
        if (succeeded) resolve();
        else reject(error); // eslint-disable-line @typescript-eslint/prefer-promise-reject-errors
      };
    });
    // Whoever needed it may have failed for another reason, and be gone.
    this.promise.catch(ignore);
    const end = (succeeded: boolean) => (error?: unknown) => {
      this.#settle(succeeded, error);
      retire(frame);
    };
    work(this).then(end(true), end(false));
  }

  /** Calls `hook` at the very moment of settling, before any waiter goes on. */
  onSettled(hook: (succeeded: boolean) => void): this {
    this.#hooks.push(hook);
    return this;
  }

  /** Fails now. What its constructor still returns is closed at once. */
  abandon(reason: Error): void {
    this.abandoned = reason;
    this.#settle(false, reason);
  }

  /** Notes that the job of `frame` is going to wait for this one, unless that would be forever. */
  awaitedFrom(frame: Frame): Promise<void> {
    const waiter = frame.job;
    if (waiter && !waiter.settled && !this.settled) {
      const loop = waiter.wayFrom(this);
      if (loop) throw cycleFailure(waiter.frame, waiter.node, loop);
      this.#waiters.add(waiter);
    }
    return this.promise;
  }

  /** The nodes through which `other` waits for this job, if it does. */
  wayFrom(other: Job): GraphNode[] | undefined {
    const next = new Map<Job, Job | undefined>([[this, undefined]]);
    for (const job of next.keys()) {
      for (const waiter of job.#waiters) if (!next.has(waiter)) next.set(waiter, job);
    }
    if (!next.has(other)) return undefined;
    const way: GraphNode[] = [];
    for (let job: Job | undefined = other; job; job = next.get(job)) {
      if (isVisible(job.node) && job.node.binding !== way.at(-1)?.binding) way.push(job.node);
    }
    return way;
  }
}

/** `job`, which another caller began for `node`, if `frame` may wait for it. */
export function joined(job: Job, node: GraphNode, frame: Frame): Job {
  if (frame.wait) return job;
  const loop = frame.job?.wayFrom(job);
  throw loop ? cycleFailure(frame, node, loop.slice(1)) : notStarted(frame, node);
}

/** Resolves when `awaited` gives no more jobs, or after {@link GRACE} if one hangs. */
export async function graceFor(
  awaited: () => readonly Job[],
  ...cutShort: Promise<void>[]
): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const over = Promise.race([
    ...cutShort,
    new Promise<void>((resolve) => (timer = setTimeout(resolve, GRACE))),
  ]);
  for (let jobs = awaited(); jobs.length; jobs = awaited()) {
    if (!(await Promise.race([over, Promise.allSettled(jobs.map(({ promise }) => promise))]))) {
      break;
    }
  }
  clearTimeout(timer);
}
