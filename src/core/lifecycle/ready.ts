// The second phase of start(): the onReady hooks, one at a time, dependencies first.
import { messageOf } from '../../shared/text.js';
import { printError } from '../../shared/warn.js';
import { inDependencyOrder } from '../closing/order.js';
import { runInContext } from '../context/ambient.js';
import { RunContext, type RunningHook } from '../context/context.js';
import type { AnyHook } from '../declare/options.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { failureAt } from '../store/errors.js';
import { bindHook, startEvent } from '../store/hooks.js';
import { Future } from '../store/future.js';
import { Phase } from '../store/state.js';
import type { Start } from '../store/store.js';
import { reasonToUndo } from './rollback.js';

export async function runReadyHooks(attempt: Start): Promise<void> {
  const { graph } = attempt.store;
  const isDue = (node: GraphNode) =>
    !!node.binding.options.onReady && node.built && !node.inherited && !node.isReady;
  // A hook may build further singletons that have one.
  for (let due; (due = [...graph.nodes.values()].filter(isDue)).length;) {
    for (const node of inDependencyOrder(due)) {
      // What a hook began during a shutdown would have no `onStop` to end it.
      if (attempt.failure || attempt.store.furthestPhase !== Phase.Open) return;
      const reason = reasonToUndo(node, attempt.store);
      if (reason) throw reason;
      node.isReady = true;
      attempt.readied.push(node);
      await readyFuture(attempt, node).promise;
    }
  }
}

/** As a future, the hook is named by a timeout, and is given a moment by a rollback or a shutdown. */
function readyFuture(attempt: Start, node: GraphNode): Future {
  const { store } = attempt;
  const { token, module, options } = node.binding;
  const name = nameOf(token);
  const future = new Future(
    node,
    () => [name],
    () => store.removeFuture(future),
  );
  const hook: RunningHook = { phase: 'ready', store, future };
  store.addFuture(future, store);
  attempt.futures.add(future);
  future.running = true;

  const endEvent = startEvent('ready', node);
  const end = (failure?: { error: unknown }) => {
    hook.store = hook.future = undefined;
    future.stopRunning();
    endEvent?.(failure);
    if (!failure) return future.settle(true);
    const summary = `The onReady of ${name} failed: ${messageOf(failure.error)}`;
    if (attempt.failure) printError(summary);
    const fix = "See this error's cause. The start was rolled back, and may be tried again.";
    const details = { path: [name], cause: failure.error };
    future.settle(false, failureAt({ code: 'CONSTRUCTION_FAILED', summary, fix }, node, details));
  };
  const context = new RunContext(store, { module, hook });
  const call = () => bindHook(options.onReady as AnyHook, node.value).call();
  new Promise((resolve) => resolve(runInContext({ context }, call))).then(
    () => end(),
    (error: unknown) => end({ error }),
  );
  return future;
}
