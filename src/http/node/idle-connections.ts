// Closes the connections that `server.close()` would wait for in vain: those that have never sent a
// byte, which browsers open ahead of need, and before Node 24 the sessions of HTTP/2.
//
// It does so only for a server that uses an adapter. Middleware is not told of its server, so that
// shows at its first request, or earlier if the adapter can recognise the server's request listener.
// A server that is not recognised is only read: it gets no listener, and no timer runs for it.
import type { Http2Session } from 'node:http2';
import type { Server, Socket } from 'node:net';
import { afterPause, nextTurn } from '../../shared/timers.js';
import { onSocketAccepted } from './accepted-sockets.js';

/**
 * Looks at the request listener of a server that has had no request yet. If it may lead to the
 * adapter, the result is asked once the server has closed, and says whether it does.
 */
export type Recogniser = (requestListener: object) => (() => boolean) | undefined;

export const certainly = () => true;

/** A server emits nothing when it stops listening, so it is looked at this often, in ms. */
const PAUSE = 100;

const recognisers = new Set<Recogniser>();
const servers = new WeakMap<Server, Connections>();

/** Begins to note the connections that servers accept. Call it as an adapter is set up. */
export function watchServers(recogniser: Recogniser): void {
  if (recognisers.size === 0) onSocketAccepted(noteSocket);
  recognisers.add(recogniser);
}

/** Says that the server of this socket uses an adapter. A request that was made up has none. */
export function claimServerOf(socket: Socket | undefined): void {
  const connections = servers.get(serverOf(socket)!);
  if (connections && connections.usesAdapter !== certainly) connections.watch(certainly);
}

const serverOf = (socket: Socket | undefined) =>
  (socket as { server?: Server } | undefined)?.server;

function noteSocket(socket: Socket): void {
  const server = serverOf(socket);
  // A server that is handed its connections by another never listens, and is not closed.
  if (!server?.listening || server.listenerCount('request') === 0) return;
  let connections = servers.get(server);
  if (!connections) {
    servers.set(server, (connections = new Connections(server)));
    const usesAdapter = recognise(server);
    if (usesAdapter) connections.watch(usesAdapter);
  }
  connections.add(socket);
}

function recognise(server: Server): (() => boolean) | undefined {
  const verdicts = server
    .listeners('request')
    .flatMap((listener) => [...recognisers].map((recogniser) => recogniser(listener)));
  return verdicts.includes(certainly) ? certainly : verdicts.find(Boolean);
}

/** Those connections of one server that it may wait for in vain. */
class Connections {
  usesAdapter: (() => boolean) | undefined;
  #open: WeakRef<Socket | Http2Session>[] = [];
  #pruneAt = 0;
  #isLookDue = false;

  constructor(private readonly server: Server) {}

  watch(usesAdapter: () => boolean): void {
    // The bytes of a TLS handshake are no request, and the socket above it does not count them.
    if (!this.usesAdapter) this.server.on('secureConnection', (tls: Socket) => this.add(tls));
    this.usesAdapter = usesAdapter;
    this.#lookLater();
  }

  add(socket: Socket): void {
    this.#open.push(new WeakRef(socket));
    const session = 'updateSettings' in this.server && sessionOf(socket);
    if (session) this.#open.push(new WeakRef(session));
    if (this.#open.length > this.#pruneAt) this.#prune();
    this.#lookLater();
  }

  #prune(): void {
    this.#open = this.#open.filter((held) => mayBeIdle(held.deref()));
    this.#pruneAt = 2 * this.#open.length + 64;
  }

  #lookLater(): void {
    if (!this.usesAdapter || this.#isLookDue || this.#open.length === 0) return;
    this.#isLookDue = true;
    // In the turn between, Node reads a request that has arrived while the process was busy.
    afterPause(() => (this.server.listening ? this.#look() : nextTurn(() => this.#look())), PAUSE);
  }

  #look(): void {
    this.#isLookDue = false;
    this.#prune();
    if (!this.server.listening && this.usesAdapter!()) {
      for (const held of this.#open) close(held.deref()!);
    }
    this.#lookLater();
  }
}

function mayBeIdle(connection: Socket | Http2Session | undefined): boolean {
  if (!connection || connection.destroyed) return false;
  return isSession(connection) ? !connection.closed : connection.bytesRead === 0;
}

/** A session that is closed takes no new streams, and lets those under way finish. */
function close(connection: Socket | Http2Session): void {
  if (isSession(connection)) connection.close();
  else connection.destroy();
}

/**
 * A server has emitted its first session before anyone here knows of that server. The socket has the
 * session too, under a key that differs between versions of Node.
 */
function sessionOf(socket: Socket): Http2Session | undefined {
  return Reflect.ownKeys(socket)
    .map((key): unknown => Reflect.get(socket, key))
    .find(isSession);
}

function isSession(value: unknown): value is Http2Session {
  return typeof (value as Partial<Http2Session> | null)?.goaway === 'function';
}
