// Which signal the STOPPING token gives. Each container has one, made when it is first asked for.
import { NONE } from '../../shared/collections.js';
import type { Frame } from './frame.js';
import { Phase } from './state.js';
import { Followers, StopSignal } from './stop-signal.js';
import type { Store } from './store.js';

export function stoppingSignal({ store, owner }: Frame): AbortSignal {
  if (owner === store) return signalOf(store.containerOf(store.graph));
  // Which container's signal it has to follow is not certain yet.
  const own = new AbortController();
  owner.afterwards((home) => {
    const signal = signalOf(home);
    if (signal.aborted) own.abort();
    else signal.addEventListener('abort', () => own.abort());
  });
  return own.signal;
}

export function signalOf(store: Store): AbortSignal {
  if (store.stopping) return store.stopping.signal;
  const above: Followers[] = [];
  let isAborted = store.furthestPhase !== Phase.Open;
  for (let at = store.parent; at; at = at.parent) {
    above.push((at.followers ??= new Followers()));
    // A parent's rollback does not stop its children.
    isAborted ||= !!at.stopping?.isAborted && !at.start?.rollback;
  }
  return isAborted ? AbortSignal.abort() : (store.stopping = new StopSignal(above)).signal;
}

/** Aborts the signals of a container and of all beneath it, the newest child first. They stay aborted. */
export function abortStopping({ stopping, followers }: Store): void {
  const beneath = Array.from(followers?.all ?? NONE, (ref) => ref.deref()).reverse();
  for (const each of [stopping, ...beneath]) each?.abort();
}

/** Aborts the signal of one container. It is made if need be, so that code which asks later is told too. */
export function abortOwnStopping(store: Store): void {
  signalOf(store);
  store.stopping?.abort();
}
