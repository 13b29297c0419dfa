// The last step of start(). A task is a running onRun hook, which nothing waits for until the shutdown.
import { messageOf } from '../../shared/text.js';
import { printError } from '../../shared/warn.js';
import { runInContext, runInStore } from '../context/ambient.js';
import { RunContext } from '../context/context.js';
import type { AnyHook } from '../declare/options.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { failureAt } from '../store/errors.js';
import { bindHook, startEvent } from '../store/hooks.js';
import { signalOf } from '../store/stopping.js';
import { Phase } from '../store/state.js';
import type { Store } from '../store/store.js';
import { dispose } from './dispose.js';
import { reasonToUndo } from './rollback.js';
import { addWork, endWork } from './work.js';

export function runTasks(store: Store): void {
  for (const node of store.graph.nodes.values()) {
    if (!node.binding.options.onRun || !node.built || node.inherited || node.hasRun) continue;
    // The one before may have asked for a shutdown.
    if (store.furthestPhase !== Phase.Open) return;
    node.hasRun = true;
    if (!reasonToUndo(node, store)) runTask(store, node);
  }
}

function runTask(store: Store, node: GraphNode): void {
  const { token, module, options } = node.binding;
  const name = `the onRun of ${nameOf(token)}`;
  const stopping = signalOf(store);
  // The task resolves in the container. This scope is only there to count as work.
  const scope = store.newScope();
  const onError = (error: unknown) => printError(`A promise of ${name} failed:`, error);
  const work = addWork(scope, undefined, { describe: () => name, onShutdown() {}, onError });
  work.task = node;
  const context = new RunContext(store, { module, work: scope.handle });
  const call = () => bindHook(options.onRun as AnyHook, node.value, stopping).call();

  const endEvent = startEvent('run', node);
  const end = (failure?: { error: unknown }) => {
    if (failure && stopping.aborted && isCancellation(failure.error, stopping)) failure = undefined;
    endEvent?.(failure);
    endWork(work);
    if (failure) runInStore(store, stopFor, store, node, failure.error);
  };
  new Promise((resolve) => resolve(runInContext({ context }, call))).then(
    () => end(),
    (error: unknown) => end({ error }),
  );
}

/** Such as `AbortError`, axios's `CanceledError` and `ERR_CANCELED`, but not `TransactionAbortedError`. */
const CANCELLED_NAME =
  /(^|User|Request|Operation|Task)(Abort(ed)?|Cancel(l?ed|lation)?)(Error|Exception|Failure)?$/;
const CANCELLED_CODE = /^(ABORT_ERR|(\w*ERR_|E)?(ABORTED|CANCELL?ED))$/;

/** Whether `error`, or any cause beneath it, is how some library says that it was told to stop. */
function isCancellation(error: unknown, signal: AbortSignal): boolean {
  const chain = new Set([error]);
  for (const each of chain) {
    const { name, constructor, code, cause, metadata } = Object(each) as Record<string, unknown>;
    const names = [name, (constructor as { name?: string } | undefined)?.name];
    if (each === signal.reason || names.some((it) => matches(CANCELLED_NAME, it))) return true;
    // gRPC's status for a cancelled call is 1.
    if (matches(CANCELLED_CODE, code) || (code === 1 && metadata)) return true;
    if (cause) chain.add(cause);
  }
  return false;
}

function matches(pattern: RegExp, text: unknown): boolean {
  return typeof text === 'string' && pattern.test(text);
}

function stopFor(store: Store, node: GraphNode, cause: unknown): void {
  const name = nameOf(node.binding.token);
  const summary = `The onRun of ${name} failed, so its container shuts down: ${messageOf(cause)}`;
  const fix = "See this error's cause. Catch inside the task what it should outlive.";
  const error = failureAt({ code: 'RUN_FAILED', summary, fix }, node, { path: [name], cause });
  if (store.supervisor) return store.supervisor.onFailure(error);
  printError(error);
  dispose(store, undefined).catch((second: unknown) => printError(second));
}
