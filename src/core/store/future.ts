// A future is a value that is not ready yet. Resolving is synchronous until it meets an asynchronous
// provider. From there up, each node gives a future in place of its value.
import { reach, trail } from '../../shared/search.js';
import type { GraphNode } from '../link/graph.js';
import { isNamed } from '../link/walk.js';
import { Wait } from './steps.js';

export class Future {
  /** Resolves to nothing, so that a value which is itself a promise is not unwrapped. */
  readonly promise: Promise<void>;
  value: unknown;
  /** User code is running, or is being awaited. */
  running = false;
  /** Ends when its user code has stopped running, which may be long after it was abandoned. */
  readonly stopped = new Wait();
  settled = false;
  /** Why its result is no longer wanted. */
  abandoned: Error | undefined;
  /** The futures that wait for this one, which is how a cycle is told from a diamond. */
  readonly waiters = new Set<Future>();
  readonly #listeners: ((succeeded: boolean) => void)[] = [];

  #resolve!: () => void;
  #reject!: (error: unknown) => void;

  static is(this: void, value: unknown): value is Future {
    return typeof value === 'object' && value !== null && #listeners in value;
  }

  constructor(
    readonly node: GraphNode,
    /** The token names that led to it. */
    readonly path: () => string[],
    /** Is called after all listeners. */
    private readonly onEnd: () => void,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    // Whoever needed it may have failed for another reason, and be gone.
    this.promise.catch(() => {});
  }

  settle(succeeded: boolean, error?: unknown): void {
    if (this.settled) return;
    this.settled = true;
    for (const listener of this.#listeners.splice(0)) listener(succeeded);
    this.waiters.clear();
    this.onEnd();
    if (succeeded) this.#resolve();
    else this.#reject(error);
  }

  stopRunning(): void {
    this.running = false;
    this.stopped.end();
  }

  /** Calls `listener` at the very moment of settling, before any waiter goes on. */
  onSettled(listener: (succeeded: boolean) => void): void {
    this.#listeners.push(listener);
  }

  /** Fails now. What its constructor still returns is closed at once. */
  abandon(reason: Error): void {
    this.abandoned = reason;
    this.settle(false, reason);
  }

  /** The nodes through which `other` waits for this future, if it does. */
  wayFrom(other: Future): GraphNode[] | undefined {
    const from = reach<Future>([this], ({ waiters }) => waiters);
    if (!from.has(other)) return undefined;
    const way = trail(from, other)
      .map(({ node }) => node)
      .filter(isNamed)
      .reverse();
    return way.filter(({ binding }, index) => binding !== way[index - 1]?.binding);
  }
}
