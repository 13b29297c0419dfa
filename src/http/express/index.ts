import type { EventEmitter } from 'node:events';
import type { Request, RequestHandler } from 'express';
import { token, type Container, type OptionalToken, type Scope } from 'unthread/core';
import { checkOptions, HANG_UP_TIMEOUT } from '../options.js';
import { ResponseWatch } from '../response-watch.js';
import { logDisposalError, ScopeLease } from '../scope-lease.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- how Express's types are extended
  namespace Express {
    interface Request {
      /** This request's scope, from `scopePerRequest`. */
      scope: Scope;
    }
  }
}

/** The Express request, bound in each request's scope. */
export const REQUEST: OptionalToken<Request> = token<Request>('request', { perScope: true });

/** Options of {@link scopePerRequest}. */
export interface ScopePerRequestOptions {
  /** Receives the error if a scope fails to dispose. By default it goes to `console.error`. */
  readonly onError?: (error: unknown, request: Request) => unknown;
  /**
   * After a hang-up, how many milliseconds to wait for the handler to end the response before the
   * scope is disposed all the same. The default is 30,000.
   */
  readonly hangUpTimeout?: number;
}

/** The latest scope of each request, and the container that it came from. */
const opened = new WeakMap<Request, { container: Container; lease: ScopeLease<Request> }>();

/**
 * Middleware that gives each request a scope, as `req.scope` and for `use`, and disposes it when the
 * response is over. Starting and disposing the container is left to the caller.
 *
 * @example
 * app.use(scopePerRequest(container));
 */
export function scopePerRequest(
  container: Container,
  options: ScopePerRequestOptions = {},
): RequestHandler {
  checkOptions('scopePerRequest()', container, options);
  const { onError = logDisposalError, hangUpTimeout = HANG_UP_TIMEOUT } = options;
  const owner = { onError };

  return function unthreadScope(request, response, next) {
    const earlier = opened.get(request);
    if (earlier?.container === container) return earlier.lease.run(next);

    request.scope = container.createScope().bind(REQUEST, request);
    const lease = new ScopeLease(request.scope, request, owner);
    opened.set(request, { container, lease });
    if (!earlier) {
      emitInScope(request, request);
      emitInScope(response, request);
    }
    new ResponseWatch(request, response, hangUpTimeout, lease.hold());
    lease.run(next);
  };
}

/** Events come from the socket, so middleware that calls `next` in a listener would lose the scope. */
function emitInScope(emitter: EventEmitter, request: Request): void {
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (...args: Parameters<typeof emit>) =>
    opened.get(request)!.lease.run(() => emit(...args));
}
