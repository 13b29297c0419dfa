import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** The listeners of the pipelined responses that are waiting for their turn on a socket. */
const queued = new WeakMap<Socket, Set<() => void>>();

/** Calls `listener` once, when a Node response is sent or its connection is lost, or at once if so. */
export function onResponseClose(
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
  if (response.socket !== null || !request.socket?.once) return void response.on('close', listener);

  // Node emits nothing on a response whose connection is lost before its turn has come.
  const waiting = queueOf(request.socket);
  const once = () => void (waiting.delete(once) && listener());
  waiting.add(once);
  response.once('close', once);
}

function queueOf(socket: Socket): Set<() => void> {
  const known = queued.get(socket);
  if (known) return known;
  const waiting = new Set<() => void>();
  queued.set(socket, waiting);
  socket.once('close', () => waiting.forEach((listener) => listener()));
  return waiting;
}
