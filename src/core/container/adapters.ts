// What the framework adapters and runApp need of the core, and no app does: the methods that begin with "~".
import { currentContext } from '../context/ambient.js';
import { constructionOf, hookOf } from '../context/context.js';
import type { Scope } from '../declare/container.js';
import { ownLifeOf } from '../lifecycle/life.js';
import { holdingUp } from '../lifecycle/start.js';
import { tellWork } from '../lifecycle/work.js';
import { namesOf } from '../link/walk.js';
import type { Store } from '../store/store.js';

export type Standing = ReturnType<Scope['~standing']>;

/** The signals stay aborted, so that code which asks for one later is told as well. */
export function announceStop(store: Store, signalOnly: boolean): void {
  for (const member of store.family) {
    if (!member.isScope) (member.ownActivity.stopping ??= new AbortController()).abort();
  }
  if (signalOnly) return;
  ownLifeOf(store).isStopAnnounced = true;
  tellWork(store, 'stopping');
}

export function standingOf(store: Store): Standing {
  const context = currentContext();
  const [frame, hook] = [constructionOf(context), hookOf(context)];
  const isOwn = (other: Store | undefined) => !!other && store.isUnder(other);
  return {
    isClosed: store.isClosed,
    isStarting: store.activity.start !== undefined,
    waitingFor: store.activity.start ? namesOf(holdingUp(store).map(({ node }) => node)) : [],
    isForTest: store.isForTest,
    caller: isOwn(frame?.store) ? 'construction' : isOwn(hook?.store) ? hook!.phase : undefined,
    hasSingleton: (instance) =>
      [...store.graph.nodes.values()].some(({ built, value }) => built && value === instance),
  };
}
