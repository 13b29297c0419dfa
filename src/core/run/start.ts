// start(): builds the asynchronous singletons, within its limits, or rolls back.
import { NONE } from '../../shared/collections.js';
import { listOf } from '../../shared/text.js';
import { isAsync } from '../bind/binding.js';
import type { StartOptions } from '../declare/container.js';
import { UnthreadError, type ErrorCode } from '../errors/unthread-error.js';
import { declaredNodes } from '../link/declared.js';
import type { GraphNode } from '../link/graph.js';
import { checked } from '../link/problems.js';
import { isSingleton, leadingTo, namesOf, reach, usesOf } from '../link/walk.js';
import { ambient, currentContext } from '../resolve/ambient.js';
import { holderOf } from '../resolve/children/share.js';
import { constructionOf } from '../resolve/context.js';
import { cycleFailure, markLocated } from '../resolve/failures.js';
import { firstFrame, pathTo, type Frame } from '../resolve/frame.js';
import { refuseIfDisposed } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';
import { refuseRunaway } from '../resolve/runaway.js';
import type { Attempt, Store } from '../resolve/store.js';
import { Job } from '../resolve/waiting/job.js';
import { waitFor } from '../resolve/waiting/jobs.js';
import { rollBack } from './rollback.js';

export async function start(store: Store, { signal, timeout }: StartOptions = {}): Promise<void> {
  refuseIfDisposed(store, undefined);
  if ((timeout !== undefined && !(timeout >= 0)) || (signal && !signal.addEventListener)) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'start() takes an AbortSignal, and a timeout of 0 or more milliseconds.',
    );
  }
  const caller = constructionOf(currentContext());
  if (store.attempt && caller?.task.attempt === store.attempt) {
    throw cycleFailure(pathTo(caller), caller.node);
  }
  const aborted = () =>
    interruption(store, 'START_ABORTED', 'was aborted', { cause: signal!.reason });
  if (signal?.aborted) throw aborted();

  const onAbort = () => void store.attempt?.fail(aborted(), true);
  const onTimeout = () =>
    void store.attempt?.fail(
      interruption(store, 'START_TIMEOUT', `took more than ${timeout} ms`),
      true,
    );
  // Timers fire at once if they are set for longer than this.
  const timer =
    timeout !== undefined && timeout < 2 ** 31 ? setTimeout(onTimeout, timeout) : undefined;
  signal?.addEventListener('abort', onAbort);
  try {
    // Callers that overlap share an attempt, and then build what was registered too late for it.
    while (store.attempt) {
      if (caller) for (const job of store.attempt.awaited) void waitFor(job, caller);
      await store.attempt.outcome;
    }
    await begin(store, caller).outcome;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
  }
}

function begin(store: Store, caller: Frame | undefined): Attempt {
  let stop!: () => void;
  let hurry!: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  const hurried = new Promise<void>((resolve) => (hurry = resolve));
  const attempt: Attempt = {
    store,
    log: [],
    jobs: new Set(),
    awaited: [],
    failure: undefined,
    outcome: stopped,
    fail(reason, atOnce) {
      attempt.failure ??= reason;
      stop();
      if (atOnce) hurry();
      return attempt.outcome.catch(() => {});
    },
  };
  store.attempt = attempt;

  const run = async () => {
    ambient.starting++;
    try {
      await Promise.race([
        buildAll(attempt, caller).catch((error: Error) => void attempt.fail(error)),
        stopped,
      ]);
      const { failure } = attempt;
      // Disposal closes all there is, so it needs no rollback.
      if (failure) throw store.phase === 'open' ? await rollBack(attempt, hurried) : failure;
    } finally {
      ambient.starting--;
      store.attempt = undefined;
      attempt.log.length = attempt.awaited.length = 0;
      attempt.jobs.clear();
    }
  };
  attempt.outcome = run();
  return attempt;
}

async function buildAll(attempt: Attempt, caller: Frame | undefined): Promise<void> {
  const { store } = attempt;
  const task = { canWait: true, job: caller?.task.job, attempt };
  const jobs: Promise<void>[] = [];
  for (const node of asynchronousSingletons(store).map((node) => checked(node))) {
    const frame = { ...firstFrame(store, node, caller), task };
    const result = enter(refuseRunaway(frame));
    if (!Job.is(result)) continue;
    attempt.awaited.push(result);
    jobs.push(waitFor(result, frame));
  }
  await Promise.all(jobs);
}

/** Those that this container owns and that plain `resolve` could not build. */
function asynchronousSingletons(store: Store): GraphNode[] {
  const { graph } = store;
  if (graph.parent) {
    // Run-time dependencies that have shown since the child was made may add to what it rebuilds.
    graph.declared = undefined;
    for (const node of declaredNodes(graph)) if (node.inherited) holderOf(node, store);
  }
  const nodes = [
    ...reach(declaredNodes(graph), (node) => (node.inherited ? NONE : usesOf(node))).keys(),
  ];
  const waiting = nodes.filter(({ binding }) => isAsync(binding));
  // A singleton has to wait, too, if it needs an asynchronous instance of its own.
  if (!waiting.length) return NONE;
  const holders = leadingTo(waiting, nodes, ({ deps }) => deps.filter((dep) => !isSingleton(dep)));
  return nodes.filter(
    (node) =>
      holders.has(node) &&
      isSingleton(node) &&
      node.graph === graph &&
      !node.inherited &&
      !node.built,
  );
}

function interruption(
  store: Store,
  code: ErrorCode,
  what: string,
  details?: { cause: unknown },
): UnthreadError {
  const jobs = [...(store.jobs?.keys() ?? NONE)];
  const running = jobs.filter((job) => job.running);
  const waitingOn = running.length ? running : jobs;
  // A factory that awaits another provider is held up by it, so the newest is the likeliest cause.
  const culprit =
    waitingOn.findLast((job) => waitingOn.every((other) => other === job || !other.wayFrom(job))) ??
    waitingOn[0];
  const names = listOf(namesOf(waitingOn.map(({ node }) => node)));
  return markLocated(
    new UnthreadError(code, `start() ${what}${names && ` while waiting for ${names}`}.`, {
      ...details,
      path: culprit?.path(),
      module: culprit?.node.binding.module?.name,
      fix: 'What it had built is disposed, so start() may be called again.',
    }),
  );
}
