// One Hono request, whose scope is held by its handlers and then by the body that they leave.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context, Next } from 'hono';
import { nextTurn, setLimit } from '../../shared/timers.js';
import { Exchange, type Release } from '../exchange.js';
import { isEventStream, NodeConnection } from '../node/connection.js';
import { emitInScope } from '../node/emit-in-scope.js';
import { onResponseOver } from '../node/response-over.js';
import { followUpgrade, isUpgrade } from '../node/web-socket.js';
import { WebBody } from '../web-body.js';
import { noteServer } from './first-server.js';
import {
  afterEachResponse,
  endStreamCallback,
  hasPlainBody,
  watchStreamCallbacks,
} from './internals.js';

/** What @hono/node-server passes as `c.env`. An upgrade has no `outgoing`. */
export interface NodeBindings {
  readonly incoming?: IncomingMessage;
  readonly outgoing?: ServerResponse;
}

/** Reading ahead finds the end of a plain body, though the caller may never read it. */
const READ_AHEAD = 2;

export class HonoExchange extends Exchange<Context> {
  /** Whether the handlers have yet to return. */
  isHandling = true;
  /** Whether Node's response or socket shows the end. Elsewhere only the body does. */
  #onNode = false;
  /** Each body that the response has had. Middleware such as compression puts a new one in front. */
  readonly #bodies: WebBody[] = [];
  /** The body that the handlers left. */
  #last: WebBody | undefined;
  #hasSocket = false;

  describe(): string {
    const { method, path, routePath } = this.subject.req;
    // Middleware for every path has no route to show.
    return `${method} ${routePath.endsWith('*') ? path : routePath}`;
  }

  /** Runs the rest of the request, and passes the scope on to the body that it leaves. */
  handle(next: Next): Promise<void> {
    this.hold();
    this.#follow();
    const finish = (hasReturned: boolean) => {
      this.release();
      this.isHandling = false;
      this.#last = hasReturned ? this.#followBody() : undefined;
      // Bun's answer to an upgrade has status 200.
      if (this.#hasSocket && !(hasReturned && this.subject.res.status <= 200)) {
        this.#releaseSocket();
      }
      if (this.#onNode) this.#dropUnreadBodies();
      else if (this.#last) this.#endWith(this.#last);
      else this.#end('sent');
    };
    return afterwards(() => this.run(next), finish);
  }

  /** Runs the `next` of later middleware. */
  callNext(next: Next): Promise<void> {
    this.hold();
    return afterwards(
      () => this.resume(next),
      (hasReturned) => {
        this.release();
        if (hasReturned) this.#followBody();
      },
    );
  }

  /** Where {@link callNext} cannot be put in, this finds a body before middleware hides it in another. */
  followEachResponse(): void {
    afterEachResponse(this.subject, () => this.isHandling && this.#followBody());
  }

  /** Holds the scope for a WebSocket that only its events show, unless the upgrade is refused. */
  holdForSocket(): Release {
    const asked = this.subject.req.header('upgrade')?.toLowerCase() === 'websocket';
    if (!asked || this.#onNode) return () => {};
    if (!this.#hasSocket) this.hold();
    this.#hasSocket = true;
    return () => this.#releaseSocket();
  }

  #releaseSocket(): void {
    if (this.#hasSocket) this.release();
    this.#hasSocket = false;
  }

  #follow(): void {
    watchStreamCallbacks(this.subject, () => this.holdForSign());
    const { incoming, outgoing } = (this.subject.env ?? {}) as NodeBindings;
    const responds = typeof outgoing?.once === 'function';
    if (!incoming || !(responds || isUpgrade(incoming))) {
      this.onDisposed = keepAlive(this.subject);
      return;
    }
    this.#onNode = true;
    noteServer();
    this.connect(new NodeConnection(incoming, responds ? outgoing : undefined));
    // Listeners for the events that are still to come get the rest of this turn of the event loop.
    const end = (ended: boolean) => nextTurn(() => this.#end(ended ? 'sent' : 'lost'));
    if (responds) {
      emitInScope(incoming, this);
      emitInScope(outgoing, this);
      onResponseOver(incoming, outgoing, end);
    } else {
      followUpgrade(incoming.socket, this);
      if (incoming.socket.destroyed) end(true);
      else incoming.socket.on('close', () => end(true));
    }
  }

  /** Puts a {@link WebBody} in place of the response's body, unless its end is known already. */
  #followBody(): WebBody | undefined {
    const context = this.subject;
    if (!context.finalized) return undefined;
    const response = context.res;
    if (this.#onNode && hasPlainBody(response)) return undefined;
    const source = response.body as ReadableStream<Uint8Array> | null;
    if (!source || source.locked) return undefined;
    const known = this.#bodies.find(({ stream }) => stream === source);
    if (known) return known;

    const body = new WebBody(this, source, READ_AHEAD);
    this.#bodies.push(body);
    void body.over.then((whole) => whole && endStreamCallback(source));
    // Hono would merge the old response's headers into the new one, which has them already.
    context.res = undefined;
    context.res = new Response(body.stream, response);
    return body;
  }

  /** Ends the response when `body` is over, and stops a body whose client has left or never came. */
  #endWith(body: WebBody): void {
    const context = this.subject;
    const { signal } = context.req.raw;
    const { error } = context;
    this.connect({
      endless: isEventStream(context.res.headers.get('content-type')),
      cutOff: () => body.abandon(new Error('The container has shut down.')),
    });
    // The delay lets a plain body finish.
    const abandon = () => nextTurn(() => body.abandon(signal.reason));
    // Hono answers HEAD by dropping the body of a GET unread.
    if (signal.aborted || context.req.method === 'HEAD') abandon();
    else signal.addEventListener('abort', abandon);

    // Earlier middleware can drop the body without a sign, by throwing or by answering otherwise.
    const cancelLimit = setLimit(
      () => (context.error === error ? body.abandonIfUnread() : body.abandon(context.error)),
      this.hangUpTimeout,
    );
    void body.over.then((whole) => {
      cancelLimit();
      signal.removeEventListener('abort', abandon);
      this.#end(whole ? 'sent' : 'lost');
    });
  }

  #end(outcome: 'sent' | 'lost'): void {
    this.responseOver(outcome);
    this.#dropUnreadBodies();
  }

  #dropUnreadBodies(): void {
    if (!this.outcome || this.isHandling) return;
    for (const body of this.#bodies) {
      // After a hang-up the server may yet read the last body, and would log one that had failed.
      if (this.outcome === 'sent' || body !== this.#last) body.abandonIfUnread();
      else body.loseClient();
    }
  }
}

/** Like `finally`, with one promise where that makes three. */
function afterwards(next: Next, fn: (hasReturned: boolean) => void): Promise<void> {
  const fail = (error: unknown) => {
    fn(false);
    throw error;
  };
  try {
    return Promise.resolve(next()).then(() => fn(true), fail);
  } catch (error) {
    return Promise.resolve(error).then(fail);
  }
}

/** An edge runtime may stop at the end of the response, unless it is told of work that is left. */
function keepAlive(context: Context): (() => void) | undefined {
  let done: (() => void) | undefined;
  try {
    context.executionCtx.waitUntil(new Promise<void>((resolve) => (done = resolve)));
  } catch {
    // Hono throws where the runtime has no such thing, and there the process goes on anyway.
  }
  return done;
}
