import type { FastifyReply, FastifyRequest } from 'fastify';
import { token, type OptionalToken } from 'unthread/core';
import { ResponseWatch } from '../response-watch.js';
import { ScopeLease } from '../scope-lease.js';
import type { Host } from './host.js';

/** The Fastify request, bound in each request's scope. */
export const REQUEST: OptionalToken<FastifyRequest> = token<FastifyRequest>('request', {
  perScope: true,
});

/** One request and its reply. The scope is held by the response, the handler and `onResponse` hooks. */
export class Exchange {
  readonly lease: ScopeLease<FastifyRequest>;
  readonly response: ResponseWatch;
  /** Whether {@link handle} was called. */
  handled = false;
  #releaseHooks: (() => void) | undefined;
  #hooksTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly host: Host,
    request: FastifyRequest,
    private readonly reply: FastifyReply,
  ) {
    const scope = host.container.createScope().bind(REQUEST, request);
    host.open++;
    this.lease = new ScopeLease(scope, request, host);
    this.response = new ResponseWatch(
      request.raw,
      reply.raw,
      host.hangUpTimeout,
      this.lease.hold(),
    );
  }

  run<Result>(fn: () => Result): Result {
    return this.host.ambient ? this.lease.run(fn) : fn();
  }

  /** Calls the route's handler, and holds the scope until the promise that it returns has settled. */
  handle(handler: () => unknown): unknown {
    const { lease, reply } = this;
    this.handled = true;
    let release: (() => void) | undefined = lease.hold();

    // After a hang-up `await reply` never returns, so a handler that waits there holds nothing.
    const then = reply.then; // eslint-disable-line @typescript-eslint/unbound-method
    reply.then = (fulfilled, rejected) => {
      if (reply.sent || !release) return then.call(reply, fulfilled, rejected);
      const resume = () => void (release &&= (release(), lease.hold()));
      release();
      then.call(
        reply,
        () => (resume(), fulfilled()),
        rejected && ((error) => (resume(), rejected(error))),
      );
    };
    const settle = () => {
      release!();
      release = undefined;
    };

    let promise: Promise<unknown> | undefined;
    try {
      const result = this.run(handler);
      if (result === reply || !isThenable(result)) return result;
      // A query builder runs again at each `then`, so Fastify gets this promise in its place.
      promise = Promise.resolve(result);
    } finally {
      if (!promise) settle();
    }
    promise.then((payload) => {
      // With no payload and no client, Fastify sends nothing.
      if (payload === undefined) this.response.answer();
      settle();
    }, settle);
    return promise;
  }

  /** Runs the `onResponse` hooks, and holds the scope until {@link hooksDone} is called. */
  runHooks(next: () => void): void {
    const release = (this.#releaseHooks = this.lease.hold());
    this.run(next);
    // If a hook fails, Fastify skips the rest without a sign.
    if (this.#releaseHooks !== undefined) {
      this.#hooksTimer = setTimeout(release, this.host.hangUpTimeout).unref();
    }
  }

  hooksDone(): void {
    clearTimeout(this.#hooksTimer);
    this.#releaseHooks?.();
    this.#releaseHooks = undefined;
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}
