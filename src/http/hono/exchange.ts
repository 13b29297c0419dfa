// One Hono request's scope from one container, and what holds it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context, HonoRequest, Next } from 'hono';
import { token, type OptionalToken } from 'unthread/core';
import { isEventStream, NodeConnection } from '../node/connection.js';
import { emitInScope } from '../node/emit-in-scope.js';
import { afterOtherListeners, onResponseOver } from '../node/response-over.js';
import { followUpgrade, isUpgrade } from '../node/web-socket.js';
import { backgroundTimer, ScopeLease, type LeaseOwner, type Release } from '../scope-lease.js';
import { WebBody } from '../web-body.js';
import { endStreamCallback, hasPlainBody, watchStreamCallbacks } from './internals.js';

/** Hono's `c.req`, bound in each request's scope. */
export const REQUEST: OptionalToken<HonoRequest> = token<HonoRequest>('request', {
  perScope: true,
});

/** What @hono/node-server passes as `c.env`. An upgrade has no `outgoing`. */
export interface NodeBindings {
  readonly incoming?: IncomingMessage;
  readonly outgoing?: ServerResponse;
}

/** Reading ahead finds the end of a plain body, though the caller may never read it. */
const READ_AHEAD = 2;

export class Exchange {
  readonly lease: ScopeLease<Context>;
  /** Whether Node's response or socket shows the end. Elsewhere only the body does. */
  readonly #onNode: boolean;
  /** Each body that the response has had. Middleware such as compression puts a new one in front. */
  readonly #bodies: WebBody[] = [];
  #releaseSocket: Release | undefined;
  /** The body that the handlers left, once they have returned. */
  #left: { body: WebBody | undefined } | undefined;
  #over: 'sent' | 'lost' | undefined;

  constructor(
    private readonly owner: LeaseOwner<Context>,
    private readonly context: Context,
  ) {
    const { incoming, outgoing } = (context.env ?? {}) as NodeBindings;
    const responds = typeof outgoing?.once === 'function';
    this.#onNode = incoming !== undefined && (responds || isUpgrade(incoming));
    const lease = new ScopeLease(owner, context);
    this.lease = lease;
    lease.scope.bind(REQUEST, context.req);

    if (this.#onNode) lease.connect(new NodeConnection(incoming!, responds ? outgoing : undefined));
    if (!this.#onNode) lease.onDisposed = keepAlive(context);
    else if (responds) this.#followResponse(incoming!, outgoing);
    else this.#followSocket(incoming!);
    watchStreamCallbacks(context, () => lease.holdForSign());
  }

  /** Runs the rest of the request, and passes the scope on to the body that it leaves. */
  async handle(next: Next): Promise<void> {
    const release = this.lease.hold();
    let body: WebBody | undefined;
    let upgraded = false;
    try {
      await this.lease.run(next);
      body = this.#followBody();
      // Bun's answer to an upgrade has status 200.
      upgraded = this.#releaseSocket !== undefined && this.context.res.status <= 200;
    } finally {
      this.#left = { body };
      if (!upgraded) this.#releaseSocket?.();
      if (this.#onNode) this.#dropUnreadBodies();
      else if (body) this.#endWith(body);
      else this.#end('sent');
      release();
    }
  }

  /** Runs the `next` of later middleware. */
  callNext(next: Next): Promise<void> {
    return this.lease
      .resume(async () => {
        await next();
        this.#followBody();
      })
      .finally(this.lease.hold());
  }

  /** Holds the scope for a WebSocket that only its events show, unless the upgrade is refused. */
  holdForSocket(): Release {
    const asked = this.context.req.header('upgrade')?.toLowerCase() === 'websocket';
    return asked && !this.#onNode ? (this.#releaseSocket ??= this.lease.hold()) : () => {};
  }

  #followResponse(incoming: IncomingMessage, outgoing: ServerResponse): void {
    emitInScope(incoming, this.lease);
    emitInScope(outgoing, this.lease);
    onResponseOver(incoming, outgoing, () => {
      const how = outgoing.writableEnded ? 'sent' : 'lost';
      afterOtherListeners(() => this.#end(how));
    });
  }

  #followSocket({ socket }: IncomingMessage): void {
    followUpgrade(socket, this.lease, this.lease);
    if (socket.destroyed) this.#end('sent');
    else socket.on('close', () => afterOtherListeners(() => this.#end('sent')));
  }

  /** Puts a {@link WebBody} in place of the response's body, unless its end is known already. */
  #followBody(): WebBody | undefined {
    const { context } = this;
    if (!context.finalized) return undefined;
    const response = context.res;
    if (this.#onNode && hasPlainBody(response)) return undefined;
    const source = response.body as ReadableStream<Uint8Array> | null;
    if (!source || source.locked) return undefined;
    const known = this.#bodies.find(({ stream }) => stream === source);
    if (known) return known;

    const body = new WebBody(this.lease, source, READ_AHEAD);
    this.#bodies.push(body);
    void body.over.then((whole) => whole && endStreamCallback(source));
    // Hono would merge the old response's headers into the new one, which has them already.
    context.res = undefined;
    context.res = new Response(body.stream, response);
    return body;
  }

  /** Ends the response when `body` is over, and stops a body whose client has left or never came. */
  #endWith(body: WebBody): void {
    const { context } = this;
    const { signal } = context.req.raw;
    const { error } = context;
    this.lease.connect({
      endless: isEventStream(context.res.headers.get('content-type')),
      closeAfterResponse: () => {},
      cutOff: () => body.abandon(new Error('The container has shut down.')),
    });
    // The delay lets a plain body finish.
    const abandon = () => void setTimeout(() => body.abandon(signal.reason));
    // Hono answers HEAD by dropping the body of a GET unread.
    if (signal.aborted || context.req.method === 'HEAD') abandon();
    else signal.addEventListener('abort', abandon);

    // Earlier middleware can drop the body without a sign, by throwing or by answering otherwise.
    const timer = backgroundTimer(
      () => (context.error === error ? body.abandonIfUnread() : body.abandon(context.error)),
      this.owner.hangUpTimeout,
    );
    void body.over.then((whole) => {
      clearTimeout(timer);
      signal.removeEventListener('abort', abandon);
      this.#end(whole ? 'sent' : 'lost');
    });
  }

  #end(how: 'sent' | 'lost'): void {
    this.#over = how;
    this.#dropUnreadBodies();
    this.lease.responseOver(how);
  }

  #dropUnreadBodies(): void {
    if (!this.#over || !this.#left) return;
    for (const body of this.#bodies) {
      // After a hang-up the server cancels the last body itself, and would log one that had failed.
      if (this.#over === 'sent' || body !== this.#left.body) body.abandonIfUnread();
    }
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
