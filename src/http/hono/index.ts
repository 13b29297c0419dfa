// The entry `unthread/hono`: the middleware, its options, and the helper for a WebSocket's events.
import type { Context, MiddlewareHandler, Next } from 'hono';
import type { WSEvents } from 'hono/ws';
import { UnthreadError, type Container, type Scope } from 'unthread/core';
import { mountingOf } from '../options.js';
import { isShutdownRefusal, REFUSAL, refusalHeaders } from '../refusal.js';
import { Exchange, type NodeBindings } from './exchange.js';
import { warnOfForeignScope } from './foreign-scope.js';
import { wrapLaterMiddleware } from './internals.js';

export { REQUEST } from './exchange.js';

declare module 'hono' {
  interface ContextVariableMap {
    /** This request's scope, from `scopePerRequest`. */
    scope: Scope;
  }
}

/** Options of {@link scopePerRequest}. */
export interface ScopePerRequestOptions {
  /** Receives the error if a scope fails to dispose. By default it goes to `console.error`. */
  readonly onError?: (error: unknown, context: Context) => unknown;
  /**
   * How many milliseconds to wait for a body that nobody reads, or for a stream that goes on after
   * a hang-up, before the scope is disposed all the same. The default is 30,000.
   */
  readonly hangUpTimeout?: number;
}

/** A request has a scope for each container that it meets. */
interface Scopes {
  readonly opened: Map<Container, Exchange>;
  current: Exchange | undefined;
}

const scopesOf = new WeakMap<Context, Scopes>();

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
  const owner = mountingOf(container, options);

  return async function unthreadScope(context, next) {
    const scopes: Scopes = scopesOf.get(context) ?? { opened: new Map(), current: undefined };
    const outer = scopes.current;
    if (!outer && !wrapLaterMiddleware(context, nextInScope)) warnOfForeignScope(context);
    const earlier = scopes.opened.get(container);
    let exchange: Exchange;
    try {
      exchange = earlier ?? new Exchange(owner, context);
    } catch (error) {
      const { incoming } = (context.env ?? {}) as NodeBindings;
      if (!isShutdownRefusal(error, container, incoming)) throw error;
      return context.body(REFUSAL, 503, refusalHeaders(incoming));
    }
    scopes.opened.set(container, exchange);
    scopesOf.set(context, scopes);

    makeCurrent(context, scopes, exchange);
    try {
      await (earlier ? earlier.lease.run(() => earlier.callNext(next)) : exchange.handle(next));
    } finally {
      if (outer) makeCurrent(context, scopes, outer);
    }
  };
}

function makeCurrent(context: Context, scopes: Scopes, exchange: Exchange): void {
  scopes.current = exchange;
  context.set('scope', exchange.lease.scope);
}

/** Middleware may call `next` from a callback that another request has set off. */
function nextInScope(context: Context, next: Next): Promise<void> {
  const exchange = scopesOf.get(context)?.current;
  return exchange ? exchange.callNext(next) : next();
}

/**
 * Gives a WebSocket's events the request's scope on any runtime. The scope stays open until the
 * socket has closed and every `async` event has ended.
 *
 * @example
 * app.get('/chat', upgradeWebSocket((c) => withScope(c, { onMessage: () => use(Room).post() })));
 */
export function withScope<Socket>(context: Context, events: WSEvents<Socket>): WSEvents<Socket> {
  const exchange = scopesOf.get(context)?.current;
  if (!exchange) {
    throw new UnthreadError('NO_CONTEXT', 'withScope() was given a request that has no scope.', {
      fix: 'Mount scopePerRequest() before the route, and pass the context of upgradeWebSocket.',
    });
  }
  const { lease } = exchange;
  const onClosed = exchange.holdForSocket();
  const { onOpen, onMessage, onError, onClose } = events;
  const inScope = <Args extends unknown[]>(listener: ((...args: Args) => void) | undefined) =>
    listener && ((...args: Args) => lease.call(() => listener.apply(events, args)));
  return {
    onOpen: inScope(onOpen),
    onMessage: inScope(onMessage),
    onError: inScope(onError),
    onClose: (...args) => (onClosed(), inScope(onClose)?.(...args)),
  };
}
