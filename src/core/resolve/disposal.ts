// What is left to do for one instance when its life ends.
import { codeOf } from '../../shared/errors.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import type { BoundHook } from './hooks.js';

export interface Disposal {
  readonly node: GraphNode;
  /** Its `onStop`, until that is called. */
  stop: BoundHook | undefined;
  readonly close: BoundHook | undefined;
}

/** What Node throws on closing a server, socket or folder that is not open. That is no failure. */
export function meansAlreadyClosed(error: unknown): boolean {
  return ['ERR_SERVER_NOT_RUNNING', 'ERR_SOCKET_DGRAM_NOT_RUNNING', 'ERR_DIR_CLOSED'].includes(
    codeOf(error) as string,
  );
}

/** Closes what was finished after its owner gave up on it. No caller is left to throw to. */
export function closeLate({ node, stop, close }: Disposal): void {
  const log = (error: unknown) => {
    if (meansAlreadyClosed(error)) return;
    console.error(`unthread could not dispose ${nameOf(node.binding.token)}:`, error);
  };
  const stopped = stop ? Promise.resolve().then(stop.call).catch(log) : Promise.resolve();
  stopped.then(close?.call).catch(log);
}
