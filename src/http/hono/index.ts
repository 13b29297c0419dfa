// The entry `unthread/hono`: the middleware, its options, and the helper for a WebSocket's events.
import type { Context, HonoRequest, MiddlewareHandler, Next } from 'hono';
import type { WSEvents } from 'hono/ws';
import { token, UnthreadError, use } from 'unthread/core';
import type { Container, OptionalToken, Scope } from 'unthread/core';
import { warn } from '../../shared/warn.js';
import { mount } from '../mounting.js';
import { isShutdownRefusal, REFUSAL, refusalHeaders } from '../refusal.js';
import { HonoExchange, type NodeBindings } from './exchange.js';
import { awaitServer } from './first-server.js';
import { beforeEachHandler, wrapLaterMiddleware } from './internals.js';

/** Hono's `c.req`, bound in each request's scope. */
export const REQUEST: OptionalToken<HonoRequest> = token<HonoRequest>('request', {
  perScope: true,
});

declare module 'hono' {
  interface ContextVariableMap {
    /** This request's scope, from `scopePerRequest`. */
    scope: Scope;
  }
}

/** Options of {@link scopePerRequest}. */
export interface ScopePerRequestOptions {
  /** Receives a scope's failure to dispose, or a rejection in `waitUntil`. The default is the console. */
  readonly onError?: (error: unknown, context: Context) => unknown;
  /**
   * How many milliseconds to wait for a body that nobody reads, or for a stream that goes on after
   * a hang-up, before the scope is disposed all the same. The default is 30,000.
   */
  readonly hangUpTimeout?: number;
}

const EXCHANGE = Symbol('unthread.exchange');
type Followed = Context & { [EXCHANGE]?: HonoExchange };

/**
 * Middleware that gives each request a scope, as `c.var.scope` and for `use`, and disposes it when
 * the handlers have returned and the body is sent. Starting and disposing the container is left to
 * the caller.
 *
 * @example
 * app.use(scopePerRequest(container));
 */
export function scopePerRequest(
  container: Container,
  options: ScopePerRequestOptions = {},
): MiddlewareHandler {
  const mounting = mount('scopePerRequest()', container, options);
  awaitServer(container);

  return function unthreadScope(context: Followed, next) {
    const outer = context[EXCHANGE]?.isHandling ? context[EXCHANGE] : undefined;
    const outerScope = outer?.scope;
    const exchange = outer ?? new HonoExchange(context);
    try {
      exchange.enter(mounting, REQUEST, context.req);
    } catch (error) {
      const { incoming } = (context.env ?? {}) as NodeBindings;
      if (!isShutdownRefusal(error, container, incoming)) throw error;
      return Promise.resolve(context.body(REFUSAL, 503, refusalHeaders(incoming)));
    }
    context[EXCHANGE] = exchange;
    context.set('scope', exchange.scope);
    if (outerScope) {
      const goBack = () => context.set('scope', (exchange.scope = outerScope));
      return exchange.run(() => exchange.callNext(next)).finally(goBack);
    }
    if (!wrapLaterMiddleware(context, nextInScope)) {
      warnOfForeignScope(context);
      exchange.followEachResponse();
    }
    return exchange.handle(next);
  };
}

/** Middleware may call `next` from a callback that another request has set off. */
function nextInScope(context: Followed, next: Next): Promise<void> {
  return context[EXCHANGE]?.callNext(next) ?? next();
}

/** Where Hono does not let the adapter bring `next` back to its scope, this tells when it strays. */
function warnOfForeignScope(context: Context): void {
  beforeEachHandler(context, () => {
    try {
      if (use(REQUEST) === context.req) return;
    } catch {
      // The handler's own use() then fails too, and says why.
      return;
    }
    warn({
      oncePer: REQUEST,
      message:
        "unthread: a middleware called next() from a callback that another request set off, so use() in the later handlers sees that request's scope. Upgrade to Hono 4.8 or later, or await the callback before you call next().",
    });
  });
}

/**
 * Gives a WebSocket's events the request's scope on any runtime. The scope stays open until the
 * socket has closed and every `async` event has ended.
 *
 * @example
 * app.get('/chat', upgradeWebSocket((c) => withScope(c, { onMessage: () => use(Room).post() })));
 */
export function withScope<Socket>(context: Context, events: WSEvents<Socket>): WSEvents<Socket> {
  const exchange = (context as Followed)[EXCHANGE];
  if (!exchange) {
    throw new UnthreadError('NO_CONTEXT', 'withScope() was given a request that has no scope.', {
      fix: 'Mount scopePerRequest() before the route, and pass the context of upgradeWebSocket.',
    });
  }
  const { scope } = exchange;
  const onClosed = exchange.holdForSocket();
  const { onOpen, onMessage, onError, onClose } = events;
  const inScope = <Args extends unknown[]>(listener: ((...args: Args) => void) | undefined) =>
    listener && ((...args: Args) => exchange.call(() => listener.apply(events, args), scope));
  return {
    onOpen: inScope(onOpen),
    onMessage: inScope(onMessage),
    onError: inScope(onError),
    onClose: (...args) => (onClosed(), inScope(onClose)?.(...args)),
  };
}
