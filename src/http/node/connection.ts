// What becomes of a Node connection when the container shuts down.
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Connection } from '../exchange.js';
import { claimServerOf } from './idle-connections.js';
import { isUpgrade } from './web-socket.js';

/** The response that each socket is to close after. */
const lastResponses = new WeakMap<Socket, ServerResponse>();

/** A server that is closing waits for every connection, so none may be left open for good. */
export class NodeConnection implements Connection {
  /** Hono gives an upgrade no `response`. */
  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse | undefined,
  ) {
    claimServerOf(request.socket);
  }

  get endless(): boolean {
    const { request, response } = this;
    if (isUpgrade(request)) return true;
    if (!response?.headersSent) return false;
    // Headers that were given to writeHead can be read back only from the text that was sent.
    const sent = /^content-type: (.*)/im.exec((response as { _header?: string })._header ?? '');
    return isEventStream(sent?.[1] ?? response.getHeader('content-type'));
  }

  closeAfterResponse(): void {
    const { request, response } = this;
    if (!response || request.httpVersionMajor !== 1) return;
    const { socket } = request;
    if (typeof socket?.destroySoon !== 'function') return;
    // Of pipelined requests, only the last may close the connection.
    const earlier = lastResponses.get(socket);
    if (earlier && !earlier.headersSent) earlier.shouldKeepAlive = true;
    lastResponses.set(socket, response);
    if (!response.headersSent) response.shouldKeepAlive = false;
    protectUnsentAnswers(socket);

    // The headers may have promised to keep it alive already.
    response.once('finish', () => {
      if (lastResponses.get(socket) !== response || !response.shouldKeepAlive) return;
      // While a socket closes slowly, a handler could begin on a request that it cannot answer.
      if (request.complete) socket.destroy();
      else socket.destroySoon();
    });
  }

  cutOff(): void {
    const { request, response } = this;
    if (isUpgrade(request)) request.socket?.destroy();
    else if (response?.headersSent && !response.writableEnded) response.destroy();
  }
}

/** The sockets of each server that had a request under way during a shutdown. */
const busySockets = new WeakMap<Server, Set<Socket>>();

/**
 * Node's `server.close()` takes a connection for idle as soon as `end` has been called on its
 * response, and drops what a slow client has yet to read. This makes it pass over such a socket.
 */
function protectUnsentAnswers(socket: Socket): void {
  const { server } = socket as { server?: Server };
  if (!server?.closeIdleConnections) return;
  const known = busySockets.get(server);
  const sockets = known ?? new Set();
  if (!sockets.has(socket)) sockets.add(socket.once('close', () => sockets.delete(socket)));
  if (known) return;

  busySockets.set(server, sockets);
  const closeIdle = server.closeIdleConnections.bind(server);
  server.closeIdleConnections = () => {
    const sending = [...sockets].filter((each) => !lastResponses.get(each)!.writableFinished);
    for (const each of sending) each.destroy = () => each;
    closeIdle();
    for (const each of sending) delete (each as Partial<Socket>).destroy;
  };
}

export function isEventStream(type: unknown): boolean {
  return typeof type === 'string' && type.startsWith('text/event-stream');
}
