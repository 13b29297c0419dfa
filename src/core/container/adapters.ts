// What the framework adapters and runApp need of the core, and no app does: the methods that begin with "~".
import { currentContext } from '../context/ambient.js';
import { constructionOf, hookOf } from '../context/context.js';
import type { Scope } from '../declare/container.js';
import { holdingUp } from '../lifecycle/start.js';
import { workBeneath } from '../lifecycle/work.js';
import { namesOf } from '../link/walk.js';
import { abortOwnStopping, abortStopping } from '../store/stopping.js';
import type { Store } from '../store/store.js';

export type Standing = ReturnType<Scope['~standing']>;

export function announceStop(store: Store, signalOnly: boolean): void {
  abortOwnStopping(store);
  abortStopping(store);
  if (signalOnly) return;
  store.isStopAnnounced = true;
  for (const { named } of workBeneath(store)) named?.onShutdown('stopping');
}

export function standingOf(store: Store): Standing {
  const context = currentContext();
  const [frame, hook] = [constructionOf(context), hookOf(context)];
  const isOwn = (other: Store | undefined) => !!other && store.isUnder(other);
  return {
    isClosed: store.isClosed,
    isStarting: store.start !== undefined,
    waitingFor: store.start ? namesOf(holdingUp(store).map(({ node }) => node)) : [],
    isForTest: !!store.isForTest,
    caller: isOwn(frame?.store) ? 'construction' : isOwn(hook?.store) ? hook!.phase : undefined,
    hasSingleton: (instance) =>
      [...store.graph.nodes.values()].some(({ built, value }) => built && value === instance),
  };
}
