// Calling a provider's hooks, and telling `onEvent` how long they took.
import { printError, warn } from '../../shared/warn.js';
import { isAsyncFunction } from '../bind/specs.js';
import type { LifecycleEvent } from '../declare/container.js';
import type { AnyHook } from '../declare/options.js';
import { nameOf } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import type { GraphNode } from '../link/graph.js';
import { isSingleton } from '../link/walk.js';

/** A hook, ready to be called for one instance. */
export interface BoundHook {
  readonly call: () => unknown;
  /** It is an async function, so it may call `use` or `dispose` after an `await`. */
  readonly isAsync: boolean;
}

/** It throws if the hook names a method that the instance lacks. */
export function bindHook(hook: AnyHook, instance: unknown, ...args: unknown[]): BoundHook {
  if (typeof hook === 'function') {
    return { call: () => hook(instance, ...args), isAsync: isAsyncFunction(hook) };
  }
  const methods = instance as Record<PropertyKey, (...args: unknown[]) => unknown>;
  const method: unknown = methods?.[hook];
  if (typeof method !== 'function') {
    const summary = `A hook names the method ${String(hook)}, which the instance does not have.`;
    const fix = `If it is optional, make the hook (it) => it.${String(hook)}?.().`;
    throw new UnthreadError('INVALID_INPUT', summary, { fix });
  }
  return { call: () => methods[hook]!(...args), isAsync: isAsyncFunction(method) };
}

/** Starts a clock, if anyone listens. The function that it gives reports the time, and any error. */
export function startEvent(
  phase: LifecycleEvent['phase'],
  node: GraphNode,
): ((failure?: { error: unknown }) => void) | undefined {
  const { onEvent } = node.graph.rules;
  if (!onEvent || !isSingleton(node)) return undefined;
  const began = performance.now();
  const { token, module } = node.binding;
  return (failure) => {
    const ms = performance.now() - began;
    const event = { phase, token: nameOf(token), module: module?.name, ms, ...failure };
    // A fault in logging must not stop a start or a shutdown.
    new Promise((resolve) => resolve(onEvent(event))).catch((error: unknown) => {
      printError('The onEvent of a container failed:', error);
    });
  };
}

/** For a singleton that is built after its container has started. */
export function warnIfNotReady({ binding: { options, token } }: GraphNode): void {
  if (!options.onReady && !options.onRun) return;
  const message = `${nameOf(token)} was first built after start(), so its ${options.onReady ? 'onReady' : 'onRun'} has not run. List it in a module, or call start() again.`;
  warn({ code: 'NOT_READY', message });
}
