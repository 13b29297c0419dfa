import { Lifecycle } from '../declare/lifecycle.js';
import type { StartOptions } from '../declare/container.js';
import { UnthreadError, type ErrorCode } from '../errors/unthread-error.js';
import { listOf } from '../shared/text.js';
import { isAsync, NONE } from '../link/binding.js';
import { namesOf } from '../link/check.js';
import { leadingTo, reach, usesOf, type GraphNode } from '../link/node.js';
import { ready } from '../link/ready.js';
import { declaredNodes } from '../link/wiring.js';
import { ambient, currentFrame } from '../plan/ambient.js';
import { cycleFailure, locate } from '../plan/failures.js';
import { constructionOf, pathTo, topFrame, type Frame } from '../plan/frame.js';
import { Job } from '../plan/job.js';
import { enter } from '../plan/produce.js';
import { refuseIfDisposed } from '../plan/request.js';
import { homeOf } from '../plan/sharing.js';
import type { Attempt, Store } from '../plan/store.js';
import { rollBack } from './rollback.js';

export async function start(store: Store, { signal, timeout }: StartOptions = {}): Promise<void> {
  refuseIfDisposed(store, undefined);
  if ((timeout !== undefined && !(timeout >= 0)) || (signal && !signal.addEventListener)) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'start() takes an AbortSignal, and a timeout of 0 or more milliseconds.',
    );
  }
  const caller = constructionOf(currentFrame());
  if (store.attempt && caller?.attempt === store.attempt) throw cycleFailure(caller, caller.node);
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
      if (caller) for (const job of store.attempt.jobs) void job.awaitedFrom(caller);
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
    events: [],
    jobs: [],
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
      attempt.events.length = attempt.jobs.length = 0;
    }
  };
  attempt.outcome = run();
  return attempt;
}

async function buildAll(attempt: Attempt, caller: Frame | undefined): Promise<void> {
  const { store } = attempt;
  const jobs: Promise<void>[] = [];
  for (const node of asynchronousSingletons(store).map((node) => ready(node))) {
    const frame = topFrame(store, node, caller);
    frame.wait = true;
    frame.attempt = attempt;
    const result = enter(frame);
    if (!Job.is(result)) continue;
    attempt.jobs.push(result);
    jobs.push(result.awaitedFrom(frame));
  }
  await Promise.all(jobs);
}

/** Those that this container owns and that plain `resolve` could not build. */
function asynchronousSingletons(store: Store): GraphNode[] {
  const { graph } = store;
  if (graph.parent) {
    // Run-time dependencies that have shown since the child was made may add to what it rebuilds.
    graph.declared = undefined;
    for (const node of declaredNodes(graph)) if (node.source) homeOf(node, store);
  }
  const isSingleton = ({ lifecycle }: GraphNode) => lifecycle === Lifecycle.Singleton;
  const nodes = [
    ...reach(declaredNodes(graph), (node) => (node.source ? NONE : usesOf(node))).keys(),
  ];
  const waiting = nodes.filter(({ binding }) => isAsync(binding));
  // A singleton has to wait, too, if it needs an asynchronous instance of its own.
  if (!waiting.length) return NONE;
  const holders = leadingTo(waiting, nodes, ({ deps }) => deps.filter((dep) => !isSingleton(dep)));
  return nodes.filter(
    (node) =>
      holders.has(node) && isSingleton(node) && node.graph === graph && !node.source && !node.built,
  );
}

function interruption(
  store: Store,
  code: ErrorCode,
  what: string,
  details?: { cause: unknown },
): UnthreadError {
  const jobs = [...(store.jobs ?? NONE)];
  const running = jobs.filter((job) => job.running);
  const waitingOn = running.length ? running : jobs;
  // A factory that awaits another provider is held up by it, so the newest is the likeliest cause.
  const culprit =
    waitingOn.findLast((job) => waitingOn.every((other) => other === job || !other.wayFrom(job))) ??
    waitingOn[0];
  const names = listOf(namesOf(waitingOn.map(({ node }) => node)));
  return locate(
    new UnthreadError(code, `start() ${what}${names && ` while waiting for ${names}`}.`, {
      ...details,
      path: pathTo(culprit?.frame),
      module: culprit?.node.binding.module?.name,
      fix: 'What it had built is disposed, so start() may be called again.',
    }),
  );
}
