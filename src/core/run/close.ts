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
import { dependenciesFirst } from './order.js';
import type { Steps } from './sequence.js';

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
      if (stop) yield* call('stop', stop, store, node, failures);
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
    if (close) yield* call('dispose', close, store, node, failures);
  }
}

function* call(
  phase: 'stop' | 'dispose',
  { call, isAsync }: BoundHook,
  store: Store,
  node: GraphNode,
  failures: Failure[],
): Steps {
  const name = () => nameOf(node.binding.token);
  const hook: RunningHook = { phase, store };
  const context = new Place(
    store,
    store.isScope ? undefined : node.binding.module,
    undefined,
    hook,
  );
  // Switching on `AsyncLocalStorage` is too dear for a scope's plain disposers.
  const isFollowed = isAsync || ambient.inUse || store.exposed || !store.isScope;
  const endEvent = startEvent(phase, node);
  let failure: { error: unknown } | undefined;
  let isRunning = false;
  ambient.closing++;
  try {
    const result = isFollowed ? carry({ context }, call, true) : during(context, call);
    if (result !== undefined) {
      let promise = Promise.resolve(result);
      if (endEvent) [isRunning, promise] = [true, promise.finally(() => (isRunning = false))];
      failure = yield { promise, name };
    }
  } catch (error) {
    failure = { error };
  }
  ambient.closing--;
  hook.store = undefined;
  if (isFollowed) releaseStorage(store.isScope);

  if (meansAlreadyClosed(failure?.error)) failure = undefined;
  if (failure) failures.push({ name: name(), error: failure.error });
  endEvent?.(isRunning ? { error: givenUp(name()) } : failure);
}

function givenUp(name: string): Error {
  return new UnthreadError('STOP_TIMEOUT', `dispose() stopped waiting for ${name}.`, {
    path: [name],
  });
}
