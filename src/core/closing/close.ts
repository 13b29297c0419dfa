// Calls the onStop hooks and the disposers of one store: one at a time, consumers first.
import { NONE } from '../../shared/collections.js';
import { printError } from '../../shared/warn.js';
import { record } from '../bind/owners.js';
import { ambient, releaseStorage, runInContext, withContext } from '../context/ambient.js';
import { RunContext, type RunningHook } from '../context/context.js';
import { nameOf } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { startEvent, type BoundHook } from '../store/hooks.js';
import { Phase, type Disposal, type Failure, type Overrun } from '../store/state.js';
import { Wait, type Steps } from '../store/steps.js';
import type { Shutdown, Store } from '../store/store.js';
import { wasNotOpen } from './already-closed.js';
import { dependenciesFirst } from './order.js';

/**
 * Calls each `onStop` in `store` that is still due and, if the shutdown is closing, each disposer.
 * Several shutdowns may do this at once, as a child's and its parent's. They take turns at `store.call`.
 */
export function* callHooks(store: Store, { phase, only, failures }: Shutdown): Steps {
  let due: Disposal[] = NONE;
  // The list that `due` was made from, and its length then.
  let listed: Disposal[] | undefined;
  let count = 0;
  // How many of `due`, from the first, may still need each hook.
  let toStop = 0;
  let toClose = 0;
  for (;;) {
    const { call, disposals } = store;
    // A hook may build more, which may need what is still to come, so the order is worked out anew.
    if (disposals !== listed || (disposals?.length ?? 0) !== count) {
      listed = disposals;
      count = disposals?.length ?? 0;
      if (disposals) dependenciesFirst(store, disposals);
      due = (only ? disposals?.filter((each) => only.has(each)) : disposals) ?? NONE;
      toStop = due.length;
      toClose = phase === Phase.Closing ? due.length : 0;
    }
    while (toStop && !due[toStop - 1]!.stop) toStop--;
    while (toClose && due[toClose - 1]!.isClosed) toClose--;

    // A child that is closing by itself does not hold up the first phase of its parent.
    if (call && (toStop || call.phase === 'stop' || phase === Phase.Closing)) yield call;
    else if (toStop) stop(store, due[toStop - 1]!, failures);
    else if (toClose) close(store, due[toClose - 1]!, failures);
    else return;
  }
}

function stop(store: Store, disposal: Disposal, failures: Failure[]): void {
  const hook = disposal.stop!;
  disposal.stop = undefined;
  new Call('stop', store, disposal, failures).run(hook);
}

function close(store: Store, disposal: Disposal, failures: Failure[]): void {
  disposal.isClosed = true;
  if (!disposal.close) return;
  // A pool may hand the same object out again, to a new owner.
  if (disposal.isRecorded) record(disposal.instance, store.parent ? 'closed' : 'closedByRoot');
  new Call('dispose', store, disposal, failures).run(disposal.close);
}

/** Closes what was finished after its owner gave up on it. No caller is left to throw to. */
export function closeLate(disposal: Disposal): void {
  const { node, stop, close } = disposal;
  const log = (phase: Call['phase']) => (error: unknown) => {
    if (wasNotOpen(error, disposal, phase)) return;
    printError(`unthread could not dispose ${nameOf(node.binding.token)}:`, error);
  };
  const stopped = Promise.resolve();
  (stop ? stopped.then(stop.call).catch(log('stop')) : stopped)
    .then(close?.call)
    .catch(log('dispose'));
}

/** The limit that has run out on a shutdown of `store`, or of something above it, if one has. */
export function overrunOf(store: Store | undefined): Overrun | undefined {
  return store && (overrunOf(store.parent) ?? store.shutdown?.overrun);
}

/** One call of an `onStop` or a disposer. To end it from outside is to give up on it. */
class Call extends Wait {
  /** Timers that the hook starts keep this object, so it refers to as little as it can. */
  private readonly hook: RunningHook;
  private readonly endEvent: ReturnType<typeof startEvent>;
  private isFollowed = false;

  constructor(
    readonly phase: 'stop' | 'dispose',
    private readonly store: Store,
    readonly disposal: Disposal,
    private readonly failures: Failure[],
  ) {
    super();
    this.hook = { phase, store };
    this.endEvent = startEvent(phase, disposal.node);
  }

  run({ call, isAsync }: BoundHook): void {
    const { store, hook } = this;
    const module = store.isScope ? undefined : this.disposal.node.binding.module;
    const context = new RunContext(store, { module, hook });
    // Switching on `AsyncLocalStorage` is too dear for a scope's plain disposers.
    this.isFollowed = isAsync || ambient.inUse || store.exposed || !store.isScope;
    store.call = this;
    ambient.closing++;
    let result: unknown;
    try {
      result = this.isFollowed ? runInContext({ context }, call, true) : withContext(context, call);
    } catch (error) {
      return this.settle({ error });
    }
    if (result === undefined) return this.settle();
    Promise.resolve(result).then(
      () => this.settle(),
      (error: unknown) => this.settle({ error }),
    );
    if (overrunOf(store)?.isFinal) this.end();
  }

  describe() {
    return { name: nameOf(this.disposal.node.binding.token) };
  }

  override end(): void {
    const { name } = this.describe();
    const summary = `dispose() stopped waiting for ${name}.`;
    this.finish(
      this.endEvent && { error: new UnthreadError('STOP_TIMEOUT', summary, { path: [name] }) },
    );
  }

  private settle(failure?: { error: unknown }): void {
    if (!failure || wasNotOpen(failure.error, this.disposal, this.phase)) return this.finish();
    const { name } = this.describe();
    if (this.isOver) {
      printError(`${name} failed after dispose() had given up on it:`, failure.error);
    } else this.failures.push({ name, ...failure });
    this.finish(failure);
  }

  private finish(failure?: { error: unknown }): void {
    if (!this.hook.store) return;
    this.hook.store = this.store.call = undefined;
    ambient.closing--;
    if (this.isFollowed) releaseStorage(this.store.isScope);
    this.endEvent?.(failure);
    super.end();
  }
}
