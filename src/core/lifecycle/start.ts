// start(): builds the singletons that need it and runs their onReady and onRun hooks, or rolls back.
import { NONE } from '../../shared/collections.js';
import { didYouMean } from '../../shared/did-you-mean.js';
import { listOf } from '../../shared/text.js';
import { warn } from '../../shared/warn.js';
import { ambient, currentContext } from '../context/ambient.js';
import { constructionOf, hookOf } from '../context/context.js';
import type { StartOptions } from '../declare/container.js';
import { errorOf, requireFlag, wrongType } from '../errors/fault.js';
import { UnthreadError, type ErrorCode } from '../errors/unthread-error.js';
import { checked } from '../link/report.js';
import { namesOf } from '../link/walk.js';
import { enter } from '../resolve/resolve.js';
import { refuseRunaway } from '../resolve/runaway.js';
import { waitFor } from '../resolve/waiting/futures.js';
import { cycleFailure, DISPOSED, failure, markLocated } from '../store/errors.js';
import { firstFrame, pathTo, type Frame } from '../store/frame.js';
import { Future } from '../store/future.js';
import { Phase, Start as StartState } from '../store/state.js';
import type { Start, Store } from '../store/store.js';
import { checkLimits, watchLimits } from './limits.js';
import { runReadyHooks } from './ready.js';
import { addFailuresOf } from './report.js';
import { Rollback } from './rollback.js';
import { beginShutdown } from './shutdown.js';
import { startTargets } from './start-targets.js';
import { runTasks } from './tasks.js';
import { callingWork, currentWork, mayGoOn } from './work.js';

export async function start(store: Store, options: StartOptions = {}): Promise<void> {
  const { signal, timeout, only } = options;
  refuseIfStopping(store);
  checkLimits('start', options);
  warnOfTypos(options);
  requireFlag('ready', options.ready);
  if (only !== undefined && !Array.isArray(only)) {
    throw errorOf(wrongType('only', only, 'an array'));
  }
  const context = currentContext();
  const caller = constructionOf(context);
  if (caller?.waiting.start && caller.waiting.start === store.start) {
    throw cycleFailure(pathTo(caller), caller.node);
  }
  // All is built by the time of an `onReady`, and the start is waiting for that very hook.
  if (store.start && hookOf(context)?.store === store) return;

  const aborted = () =>
    interruption(store, 'START_ABORTED', 'was aborted', { cause: signal!.reason });
  if (signal?.aborted) throw aborted();
  const stopWatching = watchLimits(options, (which) => {
    const attempt = store.start;
    if (!attempt) return;
    const late = () => interruption(store, 'START_TIMEOUT', `took more than ${timeout} ms`);
    attempt.fail(which === 'signal' ? aborted() : late());
    // An abort lets a running `onReady` finish, so that its `onStop` can undo it.
    if (which === 'timeout' || !attempt.readied.length) attempt.hurried.end();
  });
  try {
    // Callers that overlap share an attempt, and then build what was registered too late for it.
    for (let other; (other = store.start);) {
      if (caller) for (const future of other.awaited) void waitFor(future, caller);
      await join(other);
      refuseIfStopping(store);
    }
    const attempt = new StartState(store, !!currentWork()?.scope.isUnder(store.root));
    await Promise.all([join(attempt), run(attempt, caller, options)]);
  } finally {
    stopWatching();
  }
}

/** Any object that has a `signal` may be passed, so only what looks like a slip is reported. */
function warnOfTypos(options: StartOptions): void {
  const known = ['signal', 'timeout', 'only', 'ready'];
  for (const key of Object.keys(options)) {
    const suggestion = known.includes(key) ? '' : didYouMean(key, known);
    if (suggestion) warn({ message: `start() ignores the option ${key}.${suggestion}` });
  }
}

/** During a shutdown, the work that it waits for may still start a container, as for a tenant. */
function refuseIfStopping(store: Store): void {
  if (store.furthestPhase === Phase.Open) return;
  const isStartedChild = store.phase === Phase.Open && store.graph.isStarted;
  if (store.isOpen && (isStartedChild || mayGoOn(currentWork(), store, Phase.Stopping))) return;
  throw failure(DISPOSED, undefined);
}

/** Settles as `attempt` does. Its rollback must not wait for the work that is waiting here. */
async function join(attempt: Start): Promise<void> {
  for (const work of callingWork()) {
    attempt.work.set(work, 'caller');
    work.noteChange();
  }
  await attempt.toPromise();
  if (attempt.failure) throw attempt.failure;
}

async function run(attempt: Start, caller: Frame | undefined, options: StartOptions) {
  const { store } = attempt;
  const isWhole = !options.only && options.ready !== false;
  const bothPhases = async () => {
    await buildAll(attempt, caller, options);
    if (!isWhole) return;
    await runReadyHooks(attempt);
    store.graph.isStarted ||= !attempt.failure;
  };
  store.start = attempt;
  // A parent that shuts down has to find this start, to end it.
  store.updateRetention();
  ambient.starting++;
  const built = bothPhases().catch((error: Error) => attempt.fail(error));
  await Promise.race([built, attempt.failed.toPromise()]);
  // A shutdown closes all there is, so it needs no rollback.
  if (attempt.failure && store.furthestPhase === Phase.Open) {
    const rollback = beginShutdown(store, [], new Rollback(attempt));
    await rollback.toPromise();
    addFailuresOf(rollback, attempt.failure);
  }
  ambient.starting--;
  store.start = attempt.rollback = undefined;
  store.updateRetention();
  // What was built keeps this object, through the frames of its lazy dependencies.
  [attempt.log, attempt.awaited, attempt.readied] = [[], [], []];
  attempt.futures.clear();
  if (isWhole && !attempt.failure) runTasks(store);
  attempt.end();
}

async function buildAll(attempt: Start, caller: Frame | undefined, options: StartOptions) {
  const { store } = attempt;
  const waiting = { canWait: true, future: caller?.waiting.future, start: attempt };
  const futures: Promise<void>[] = [];
  for (const node of startTargets(store, options).map((node) => checked(node))) {
    const frame = { ...firstFrame(store, node, caller), waiting };
    const result = enter(refuseRunaway(frame));
    if (!Future.is(result)) continue;
    attempt.awaited.push(result);
    futures.push(waitFor(result, frame));
  }
  await Promise.all(futures);
}

/** What a start is waiting for: the constructors and hooks that are running, if any are. */
export function holdingUp(store: Store): Future[] {
  const futures = [...(store.futures?.keys() ?? NONE)];
  const running = futures.filter((future) => future.running);
  return running.length ? running : futures;
}

function interruption(
  store: Store,
  code: ErrorCode,
  what: string,
  details?: { cause: unknown },
): UnthreadError {
  const waitingOn = holdingUp(store);
  // A factory that awaits another provider is held up by it, so the newest is the likeliest cause.
  const culprit =
    waitingOn.findLast((future) =>
      waitingOn.every((other) => other === future || !other.wayFrom(future)),
    ) ?? waitingOn[0];
  const names = listOf(namesOf(waitingOn.map(({ node }) => node)));
  return markLocated(
    new UnthreadError(code, `start() ${what}${names && ` while waiting for ${names}`}.`, {
      ...details,
      path: culprit?.path(),
      module: culprit?.node.binding.module?.name,
      fix: 'Check that what it waits for can be reached, or allow more time. What it had built is disposed, and the rest will be once it has started.',
    }),
  );
}
