// What happens when something is used or closed after it has been closed.
import { codeOf } from '../../shared/errors.js';
import { reach } from '../../shared/search.js';
import { messageOf } from '../../shared/text.js';
import { warn } from '../../shared/warn.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { holdsOf } from '../link/walk.js';
import type { Disposal } from '../store/state.js';
import { keptValue, type Store } from '../store/store.js';

/** Node's errors for closing what is not open, each with a method by which to know such an object. */
const NOT_OPEN = new Map<unknown, string>([
  ['ERR_SERVER_NOT_RUNNING', 'getConnections'],
  ['ERR_SOCKET_DGRAM_NOT_RUNNING', 'addMembership'],
  ['ERR_DIR_CLOSED', 'closeSync'],
]);

/**
 * Whether `error` only says that there was nothing to close: the instance is itself the server,
 * socket or folder, or an `onStop` was to undo an `onReady` that never ran. A hook of the user's
 * may have had more to do, so that gives a warning.
 */
export function wasNotOpen(error: unknown, disposal: Disposal, phase: 'stop' | 'dispose') {
  const hook = phase === 'stop' ? 'onStop' : 'onDispose';
  const method = NOT_OPEN.get(codeOf(error));
  if (!method) return false;
  const { binding, isReady } = disposal.node;
  const wasNeverReady = hook === 'onStop' && !!binding.options.onReady && !isReady;
  if (!wasNeverReady && !(method in Object(disposal.instance))) return false;
  if (binding.options[hook]) {
    const message = `The ${hook} of ${nameOf(binding.token)} stopped at something that was not open (${messageOf(error)}), so any further steps in it have not run. Have it close only what is open, as with if (server.listening).`;
    warn({ code: 'ALREADY_CLOSED', message, oncePer: binding });
  }
  return true;
}

/** For code that asks `store` for `entry` while that closes: warns if it would get a closed instance. */
export function warnIfClosed(store: Store, entry: GraphNode): void {
  const needed = reach([entry], holdsOf);
  for (let at: Store | undefined = store; at; at = at.parent) {
    const running = at.call?.disposal;
    for (const { node, close, instance, isClosed } of running ? at.disposals! : []) {
      if (!isClosed || !close || node === running!.node || !needed.has(node)) continue;
      if (keptValue(store, node) !== instance) continue;
      const asker = running!.node.binding;
      const [user, used] = [nameOf(asker.token), nameOf(node.binding.token)];
      const message = `The disposer of ${user} was given ${used}, which is already closed. List ${used} in the deps of ${user}, so that it closes later.`;
      return warn({ code: 'USED_AFTER_CLOSE', message, oncePer: asker });
    }
  }
}
