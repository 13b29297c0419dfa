// The two things besides hooks that a shutdown waits for: running constructors, and work in progress.
import { NONE } from '../../shared/collections.js';
import { listOf } from '../../shared/text.js';
import { setLimit } from '../../shared/timers.js';
import { warn } from '../../shared/warn.js';
import { overrunOf } from '../closing/close.js';
import { namesOf } from '../link/walk.js';
import type { Future } from '../store/future.js';
import type { Unfinished } from '../store/state.js';
import { Wait, type Steps } from '../store/steps.js';
import type { Shutdown, Store } from '../store/store.js';
import { wordsFor } from './report.js';
import { awaitedWork } from './work.js';

/** How long constructors that are still running get to finish, in milliseconds. */
const GRACE = 2000;

/** How long a shutdown waits for work if it was given no limit, in milliseconds. */
const PATIENCE = 8000;

interface Waiting {
  /** Is asked again whenever all that it gave has settled. The wait is over when it gives nothing. */
  readonly left: () => Promise<unknown>[];
  readonly describe: () => Unfinished;
  /** When to go on regardless, in milliseconds, unless `mayGoOn` then says otherwise. */
  readonly limit?: number;
  readonly mayGoOn?: () => boolean;
  /** It goes on when this ends, too. */
  readonly cutShortBy?: Wait;
}

/** The wait is listed in `store`, where a limit of `dispose` finds it. */
function* waitFor(store: Store, { left, describe, limit, mayGoOn, cutShortBy }: Waiting): Steps {
  const wait = Object.assign(new Wait(), { describe });
  const look = () => {
    const promises = wait.isOver ? NONE : left();
    if (promises.length) void Promise.allSettled(promises).then(look);
    else wait.end();
  };
  cutShortBy?.whenOver(() => wait.end());
  look();
  if (wait.isOver) return;
  const cancel = limit && setLimit(() => void ((mayGoOn?.() ?? true) && wait.end()), limit, true);
  (store.waits ??= new Set()).add(wait);
  yield wait;
  store.waits.delete(wait);
  if (cancel) cancel();
}

/** Gives the code behind `futures` a moment to finish. */
export function* giveTime(store: Store, futures: () => Future[], more?: Partial<Waiting>): Steps {
  const left = () => futures().map(({ promise }) => promise);
  const describe = () => ({ name: listOf(namesOf(futures().map(({ node }) => node))) });
  if (!overrunOf(store)) yield* waitFor(store, { left, describe, limit: GRACE, ...more });
}

/** The same for those futures of `store` that are running, and that count. */
export function giveFuturesTime(store: Store, counts: (future: Future) => boolean): Steps {
  const all = () => [...(store.futures?.keys() ?? NONE)];
  return giveTime(store, () => all().filter((future) => future.running && counts(future)));
}

/** Waits for the promises that were given to a scope's `waitUntil`, and for the work beneath it. */
export function* finishWork(shutdown: Shutdown): Steps {
  const { store } = shutdown;
  const isHeld = () => !!store.work?.holds && store.isOpen && !overrunOf(store);
  const describe = () => describeWork(shutdown);
  const mayGoOn = () => {
    if (hasLimit(store)) return false;
    const who = shutdown.only ? 'The rollback of start()' : 'dispose()';
    const message = `${who} waited ${PATIENCE / 1000} s for ${wordsFor(describe())}, and goes on without them.`;
    warn({ code: 'UNFINISHED_WORK', message });
    return true;
  };
  // Nested work may call `waitUntil` in its turn.
  do {
    yield* waitFor(store, {
      left: () => (isHeld() ? [store.work!.nextChange()] : []),
      describe: () => ({ name: 'a promise that was passed to waitUntil()' }),
    });
    if (!awaitedWork(shutdown).length) return;
    // Once a limit has run out, the time that remains is for the disposers.
    const overrun = overrunOf(store);
    if (overrun) return void overrun.unfinished.push(describe());
    const left = () => awaitedWork(shutdown).map((work) => work.nextChange());
    yield* waitFor(store, { left, describe, limit: PATIENCE, mayGoOn });
  } while (isHeld());
}

function describeWork(shutdown: Shutdown): Unfinished {
  const work = awaitedWork(shutdown);
  const parts = work.flatMap(({ named, holds }) =>
    named ? named.describe() + (holds ? ', held by waitUntil()' : '') : [],
  );
  const kind = work.length > 1 ? 'requests or jobs' : 'request or job';
  return { name: `${work.length} unfinished ${kind}`, parts };
}

function hasLimit(store: Store | undefined): boolean {
  return !!store && (!!store.shutdown?.hasLimit || hasLimit(store.parent));
}
