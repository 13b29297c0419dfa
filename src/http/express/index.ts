// The entry `unthread/express`: the middleware and its options.
import type { Request, RequestHandler } from 'express';
import type { Container, Scope } from 'unthread/core';
import { mountingOf } from '../options.js';
import { isShutdownRefusal, refuse } from '../refusal.js';
import { Exchange } from './exchange.js';
import { wrapSteps } from './internals.js';

export { REQUEST } from './exchange.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- how Express's types are extended
  namespace Express {
    interface Request {
      /** This request's scope, from `scopePerRequest`. */
      scope: Scope;
    }
  }
}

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

const exchanges = new WeakMap<object, Exchange>();
const exchangeOf = (request: unknown) => exchanges.get(request as object);

/**
 * Middleware that gives each request a scope, as `req.scope` and for `use`, and disposes it when the
 * response is over and the handlers have ended. Starting and disposing the container is left to the caller.
 *
 * @example
 * app.use(scopePerRequest(container));
 */
export function scopePerRequest(
  container: Container,
  options: ScopePerRequestOptions = {},
): RequestHandler {
  const owner = mountingOf(container, options);

  return function unthreadScope(request, response, next) {
    wrapSteps(request, exchangeOf);
    const exchange = exchangeOf(request) ?? new Exchange(request, response);
    try {
      exchange.enter(owner);
    } catch (error) {
      if (!isShutdownRefusal(error, container, request)) throw error;
      return refuse(request, response);
    }
    exchanges.set(request, exchange);
    exchange.run(next);
  };
}
