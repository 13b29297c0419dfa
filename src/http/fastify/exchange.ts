// One Fastify request and its reply, and what holds their scope.
import type { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { token, type OptionalToken } from 'unthread/core';
import { emitInScope } from '../node/emit-in-scope.js';
import { ResponseWatch } from '../node/response-watch.js';
import { onResponseOver } from '../node/response-over.js';
import { ScopeLease, type Release } from '../scope-lease.js';
import { WebBody } from '../web-body.js';
import type { Host } from './host.js';

/** The Fastify request, bound in each request's scope. */
export const REQUEST: OptionalToken<FastifyRequest> = token<FastifyRequest>('request', {
  perScope: true,
});

/** The key of a request's exchange. */
export const EXCHANGE = Symbol('unthread.exchange');

/** There is none before the plugin's own hook has run, nor outside the plugin. */
export function exchangeOf(request: unknown): Exchange | null | undefined {
  return (request as { [EXCHANGE]?: Exchange | null } | undefined)?.[EXCHANGE];
}

export class Exchange {
  readonly lease: ScopeLease<FastifyRequest>;
  readonly response: ResponseWatch;
  /** The promises of the steps before the reply that have yet to settle. */
  #running = 0;
  /** How many of them are in `await reply`, which never returns after a hang-up. */
  #awaitingReply = 0;
  #releaseSteps: Release | undefined;

  constructor(
    host: Host,
    request: FastifyRequest,
    readonly reply: FastifyReply,
  ) {
    this.lease = new ScopeLease(host, request);
    this.lease.scope.bind(REQUEST, request);
    host.opened(this.lease);
    if (host.ambient) {
      emitInScope(request.raw, this.lease);
      emitInScope(reply.raw, this.lease);
    }
    this.response = new ResponseWatch(request.raw, reply.raw, this.lease);
  }

  /** Counts a step's promise as it begins, and as it settles. */
  countRunning(change: 1 | -1): void {
    this.#running += change;
    this.#updateHold();
  }

  /** Counts an `await reply` as it begins, and as it returns. */
  countAwaitingReply(change: 1 | -1): void {
    this.#awaitingReply += change;
    this.#updateHold();
  }

  #updateHold(): void {
    if (this.#running > this.#awaitingReply) {
      this.#releaseSteps ??= this.lease.hold();
    } else {
      this.#releaseSteps?.();
      this.#releaseSteps = undefined;
    }
  }

  /** Holds the scope for a payload that is a stream, and gives what to send in its place. */
  followPayload(payload: object): object {
    if ('pipe' in payload) this.response.addSource(payload as Readable);
    else if ('getReader' in payload) return this.#followWebStream(payload as ReadableStream);
    else if (Object.prototype.toString.call(payload) === '[object Response]') {
      const response = payload as Response;
      if (!response.body || response.bodyUsed || response.body.locked) return payload;
      return new Response(this.#followWebStream(response.body), response);
    }
    return payload;
  }

  #followWebStream(source: ReadableStream): ReadableStream {
    // Fastify has its own error for this.
    if (source.locked) return source;
    const { request, raw } = this.reply;
    const body = new WebBody(this.lease, source as ReadableStream<Uint8Array>, 0);
    // After a hang-up Fastify cancels a web stream, and leaves Node's response untouched.
    this.response.answer();
    onResponseOver(request.raw, raw, () => {
      if (raw.writableEnded) body.abandonIfUnread();
    });
    return body.stream;
  }
}
