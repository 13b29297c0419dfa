// Finds out when a Node response is over, whichever way the server or a stand-in for it shows that.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** The listeners of the responses that have no socket of their own, by their request's socket. */
const queued = new WeakMap<Socket, Set<() => void>>();

/** Calls `listener` once, when the response is sent or its connection is lost, or at once if so. */
export function onResponseOver(
  request: IncomingMessage,
  response: ServerResponse,
  listener: () => void,
): void {
  const { stream } = response as { stream?: { destroyed: boolean } };
  const gone =
    request.httpVersionMajor === 2
      ? stream?.destroyed
      : response.destroyed || request.socket?.destroyed;
  if (gone) return listener();

  // A pipelined response waits for its turn on the socket, and that of an upgrade may never get one.
  // Node emits nothing on these when the connection is lost.
  const waiting =
    response.socket === null && hasConnection(request) ? queueOf(request.socket) : undefined;
  let called = false;
  const once = () => {
    if (called) return;
    called = true;
    waiting?.delete(once);
    listener();
  };
  waiting?.add(once);
  // A Lambda shim emits only 'finish', and a hang-up only 'close'.
  response.on('finish', once).on('close', once);
}

/** Calls `fn` once the request and the response have emitted the rest of their last events. */
export function afterOtherListeners(fn: () => void): void {
  setImmediate(fn);
}

/** False of a request that was made up, as by a Lambda shim. */
export function hasConnection(request: IncomingMessage): boolean {
  return typeof request.socket?.once === 'function';
}

function queueOf(socket: Socket): Set<() => void> {
  const known = queued.get(socket);
  if (known) return known;
  const waiting = new Set<() => void>();
  queued.set(socket, waiting);
  socket.once('close', () => waiting.forEach((listener) => listener()));
  return waiting;
}
