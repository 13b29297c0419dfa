// Calls the onStop hooks and the disposers of a list of instances: one at a time, consumers first.
import { listOf, messageOf } from '../../shared/text.js';
import { printError } from '../../shared/warn.js';
import { ambient, releaseStorage, runInContext, withContext } from '../context/ambient.js';
import { RunContext, type RunningHook } from '../context/context.js';
import { nameOf } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { startEvent, type BoundHook } from '../store/hooks.js';
import { Phase, type Disposal, type Store } from '../store/store.js';
import { wasNotOpen } from './already-closed.js';
import { dependenciesFirst, isInOrder } from './order.js';
import { record } from './owners.js';
import type { Failure, Steps, Wait } from './steps.js';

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
      const { stop } = disposal;
      disposal.stop = undefined;
      const call = stop && new Call('stop', stop, store, disposal);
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
    sorted = disposals.length - 1;
    const call = closeLast(store, disposals);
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
    const call = closeLast(store, disposals);
    if (call?.mustWait()) return call;
    call?.end(failures);
  }
  return undefined;
}

/** Takes the last of `disposals` out, and calls its disposer. */
function closeLast(store: Store, disposals: Disposal[]): Call | undefined {
  const disposal = disposals.pop()!;
  const { close, isRecorded, instance } = disposal;
  if (!close) return undefined;
  // A pool may hand the same object out again, to a new owner.
  if (isRecorded) record(instance, store.parent ? 'closed' : 'closedByRoot');
  if (store.phase === Phase.Closing) {
    disposal.previous = store.closing;
    store.closing = disposal;
  }
  return new Call('dispose', close, store, disposal);
}

/** Closes what was finished after its owner gave up on it. No caller is left to throw to. */
export function closeLate(disposal: Disposal): void {
  const { node, stop, close } = disposal;
  const log = (hook: 'onStop' | 'onDispose') => (error: unknown) => {
    if (wasNotOpen(error, disposal, hook)) return;
    printError(`unthread could not dispose ${nameOf(node.binding.token)}:`, error);
  };
  const stopped = Promise.resolve();
  (stop ? stopped.then(stop.call).catch(log('onStop')) : stopped)
    .then(close?.call)
    .catch(log('onDispose'));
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
    private readonly disposal: Disposal,
  ) {
    const { node } = disposal;
    this.#hook = { phase, store };
    const module = store.isScope ? undefined : node.binding.module;
    const context = new RunContext(store, { module, hook: this.#hook });
    // Switching on `AsyncLocalStorage` is too dear for a scope's plain disposers.
    this.#isFollowed = isAsync || ambient.inUse || store.exposed || !store.isScope;
    this.#endEvent = startEvent(phase, node);
    ambient.closing++;
    try {
      const result = this.#isFollowed
        ? runInContext({ context }, call, true)
        : withContext(context, call);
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
    return nameOf(this.disposal.node.binding.token);
  }

  end(failures: Failure[], failure = this.#failure): void {
    ambient.closing--;
    if (this.#isFollowed) releaseStorage(this.#hook.store!.isScope);
    this.#hook.store = undefined;
    const hook = this.#hook.phase === 'stop' ? 'onStop' : 'onDispose';
    if (failure && wasNotOpen(failure.error, this.disposal, hook)) failure = undefined;
    if (failure) failures.push({ name: this.name(), error: failure.error });
    this.#endEvent?.(this.#isRunning ? { error: givenUp(this.name()) } : failure);
  }
}

function givenUp(name: string): Error {
  return new UnthreadError('STOP_TIMEOUT', `dispose() stopped waiting for ${name}.`, {
    path: [name],
  });
}
