// The last step of start(): the onRun hooks, which are long tasks that nothing waits for until the shutdown.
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
import { Phase, type Store } from '../store/store.js';
import { dispose } from './dispose.js';
import { lifeOf, ownLifeOf } from './life.js';
import { addWork, endWork } from './work.js';

export function runTasks(store: Store): void {
  for (const node of store.graph.nodes.values()) {
    if (!node.binding.options.onRun || !node.built || node.inherited || node.hasRun) continue;
    // The one before may have asked for a shutdown.
    if (store.furthestPhase !== Phase.Open) return;
    node.hasRun = true;
    runTask(store, node);
  }
}

function runTask(store: Store, node: GraphNode): void {
  const { token, module, options } = node.binding;
  const name = `the onRun of ${nameOf(token)}`;
  const stopping = signalOf(store);
  // The task resolves in the container. This scope is only there to count as work.
  const scope = store.newScope();
  const onError = (error: unknown) => printError(`A promise of ${name} failed:`, error);
  addWork(scope, undefined, { describe: () => name, onShutdown() {}, onError });
  const context = new RunContext(store, { module, work: scope.handle });
  const call = () => bindHook(options.onRun as AnyHook, node.value, stopping).call();

  const tasks = (ownLifeOf(store).tasks ??= new Map<GraphNode, Promise<void>>());
  const endEvent = startEvent('run', node);
  const end = (failure?: { error: unknown }) => {
    if (failure && isAbortOf(stopping, failure.error)) failure = undefined;
    if (tasks.get(node) === ended) tasks.delete(node);
    endEvent?.(failure);
    endWork(scope);
    if (failure) runInStore(store, stopFor, store, node, failure.error);
  };
  const running = new Promise((resolve) => resolve(runInContext({ context }, call)));
  const ended = running.then(
    () => end(),
    (error: unknown) => end({ error }),
  );
  tasks.set(node, ended);
}

/** Whether `error` is what an API throws, or wraps, because `signal` has aborted. */
function isAbortOf(signal: AbortSignal, error: unknown): boolean {
  const { name, cause } = Object(error) as Error;
  return (
    signal.aborted && (error === signal.reason || cause === signal.reason || name === 'AbortError')
  );
}

function stopFor(store: Store, node: GraphNode, cause: unknown): void {
  const name = nameOf(node.binding.token);
  const summary = `The onRun of ${name} failed, so its container shuts down: ${messageOf(cause)}`;
  const fix = "See this error's cause. Catch inside the task what it should outlive.";
  const error = failureAt({ code: 'RUN_FAILED', summary, fix }, node, { path: [name], cause });
  const { supervisor } = lifeOf(store);
  if (supervisor) return supervisor.onFailure(error);
  printError(error);
  dispose(store, undefined).catch((second: unknown) => printError(second));
}
