// The entry `unthread/express`: the middleware and its options.
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { token, type Container, type OptionalToken, type Scope } from 'unthread/core';
import { mount } from '../mounting.js';
import { emitInScope } from '../node/emit-in-scope.js';
import { certainly, watchServers, type Recogniser } from '../node/idle-connections.js';
import { isShutdownRefusal, refuse } from '../refusal.js';
import { ExpressExchange } from './exchange.js';
import { CALLER, checkExpress, hasMiddleware, wrapEmit, wrapSteps } from './internals.js';

/** The Express request, bound in each request's scope. */
export const REQUEST: OptionalToken<Request> = token<Request>('request', { perScope: true });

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
  /** Receives a scope's failure to dispose, or a rejection in `waitUntil`. The default is the console. */
  readonly onError?: (error: unknown, request: Request) => unknown;
  /**
   * After a hang-up, how many milliseconds to wait for the handler to end the response before the
   * scope is disposed all the same. The default is 30,000.
   */
  readonly hangUpTimeout?: number;
}

type Followed = Request & { [CALLER]?: ExpressExchange };

/** All that `scopePerRequest` has returned. */
const middleware = new WeakSet<object>();
const recogniseApp: Recogniser = (app) => (hasMiddleware(app, middleware) ? certainly : undefined);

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
  const mounting = mount('scopePerRequest()', container, options);
  checkExpress();
  watchServers(recogniseApp);
  middleware.add(unthreadScope);
  return unthreadScope;

  function unthreadScope(request: Followed, response: Response, next: NextFunction): void {
    wrapSteps(request);
    const earlier = request[CALLER];
    const exchange = earlier ?? new ExpressExchange(request, response);
    try {
      exchange.enter(mounting, REQUEST, request);
    } catch (error) {
      if (!isShutdownRefusal(error, container, request)) throw error;
      return refuse(request, response);
    }
    request[CALLER] = exchange;
    request.scope = exchange.scope;
    if (!earlier) {
      if (!wrapEmit(request)) emitInScope(request, exchange);
      if (!wrapEmit(response)) emitInScope(response, exchange);
      exchange.follow();
    }
    exchange.run(next);
  }
}
