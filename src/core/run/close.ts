// Calls the onStop hooks and the disposers of a list of instances: one at a time, consumers first.
import { listOf, messageOf } from '../../shared/text.js';
import { nameOf } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import type { GraphNode } from '../link/graph.js';
import { ambient, carry, during, releaseStorage } from '../resolve/ambient.js';
import { Place, type RunningHook } from '../resolve/context.js';
import { meansAlreadyClosed, type Disposal } from '../resolve/disposal.js';
import { startEvent, type BoundHook } from '../resolve/hooks.js';
import type { Failure, Store } from '../resolve/store.js';
import { dependenciesFirst, isInOrder } from './order.js';
import type { Steps, Wait } from './sequence.js';

export function summarise(failures: readonly Failure[]): string {
  return listOf(failures.map(({ name, error }) => `${name} (${messageOf(error)})`));
}

export function hasStopHook({ stop }: Disposal): boolean {
  return stop !== undefined;
}

/** Calls each `onStop` among `disposals` that has not been called, also those that come meanwhile. */
export function* stopEach(store: Store, disposals: Disposal[], failures: Failure[]): Steps {
  while (disposals.some(hasStopHook)) {
    dependenciesFirst(store, disposals);
    const { length } = disposals;
    for (const disposal of disposals.filter(hasStopHook).reverse()) {
      const { node, stop } = disposal;
      disposal.stop = undefined;
      const call = stop && new Call('stop', stop, store, node);
      call?.end(failures, call.mustWait() ? yield call : undefined);
      // What has been built since may need what is still to stop, so it goes first.
      if (disposals.length !== length) break;
    }
  }
}

/** Empties `disposals`. */
export function* closeEach(store: Store, disposals: Disposal[], failures: Failure[]): Steps {
  for (let sorted = 0; disposals.length;) {
    // A disposer may have built more, through a lazy dependency.
    if (disposals.length > sorted) {
      if (disposals.some(hasStopHook)) yield* stopEach(store, disposals, failures);
      dependenciesFirst(store, disposals);
    }
    const { node, close } = disposals.pop()!;
    sorted = disposals.length;
    const call = close && new Call('dispose', close, store, node);
    call?.end(failures, call.mustWait() ? yield call : undefined);
  }
}

/**
 * Begins what `closeEach` does, without the cost of a generator. It leaves off where anything has
 * to be sorted or stopped first, or with the call that has to be waited for.
 */
export function closeUntilWait(store: Store, failures: Failure[]): (Call & Wait) | undefined {
  const { disposals } = store;
  if (!disposals || disposals.some(hasStopHook) || !isInOrder(store, disposals)) return undefined;
  for (let left = disposals.length; left > 0 && left === disposals.length; left--) {
    const { node, close } = disposals.pop()!;
    const call = close && new Call('dispose', close, store, node);
    if (call?.mustWait()) return call;
    call?.end(failures);
  }
  return undefined;
}

/** One call of an `onStop` or a disposer. Its constructor makes the call. */
export class Call {
  /** What the hook has returned, if there is something to wait for. */
  promise: Promise<unknown> | undefined;
  /** Timers that the hook starts keep this, so it is apart from the rest. */
  readonly #hook: RunningHook;
  #failure: { error: unknown } | undefined;
  /** Known only if someone listens for events. */
  #isRunning = false;
  readonly #isFollowed: boolean;
  readonly #endEvent: ReturnType<typeof startEvent>;

  constructor(
    phase: 'stop' | 'dispose',
    { call, isAsync }: BoundHook,
    store: Store,
    private readonly node: GraphNode,
  ) {
    this.#hook = { phase, store };
    const module = store.isScope ? undefined : node.binding.module;
    const context = new Place(store, module, undefined, this.#hook);
    // Switching on `AsyncLocalStorage` is too dear for a scope's plain disposers.
    this.#isFollowed = isAsync || ambient.inUse || store.exposed || !store.isScope;
    this.#endEvent = startEvent(phase, node);
    ambient.closing++;
    try {
      const result = this.#isFollowed ? carry({ context }, call, true) : during(context, call);
      if (result === undefined) return;
      this.promise = Promise.resolve(result);
      this.#isRunning = !!this.#endEvent;
      if (this.#isRunning) this.promise = this.promise.finally(() => (this.#isRunning = false));
    } catch (error) {
      this.#failure = { error };
    }
  }

  mustWait(): this is Wait {
    return this.promise !== undefined;
  }

  name(): string {
    return nameOf(this.node.binding.token);
  }

  end(failures: Failure[], failure = this.#failure): void {
    ambient.closing--;
    if (this.#isFollowed) releaseStorage(this.#hook.store!.isScope);
    this.#hook.store = undefined;
    if (meansAlreadyClosed(failure?.error)) failure = undefined;
    if (failure) failures.push({ name: this.name(), error: failure.error });
    this.#endEvent?.(this.#isRunning ? { error: givenUp(this.name()) } : failure);
  }
}

function givenUp(name: string): Error {
  return new UnthreadError('STOP_TIMEOUT', `dispose() stopped waiting for ${name}.`, {
    path: [name],
  });
}
