import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context, HonoRequest, MiddlewareHandler } from 'hono';
import { token, type Container, type OptionalToken, type Scope } from 'unthread/core';
import { checkOptions } from '../options.js';
import { onResponseClose } from '../response-close.js';
import { logDisposalError, ScopeLease } from '../scope-lease.js';
import { holdForBody } from './hold-for-body.js';

declare module 'hono' {
  interface ContextVariableMap {
    /** This request's scope, from `scopePerRequest`. */
    scope: Scope;
  }
}

/** Hono's `c.req`, bound in each request's scope. */
export const REQUEST: OptionalToken<HonoRequest> = token<HonoRequest>('request', {
  perScope: true,
});

/** Options of {@link scopePerRequest}. */
export interface ScopePerRequestOptions {
  /** Receives the error if a scope fails to dispose. By default it goes to `console.error`. */
  readonly onError?: (error: unknown, context: Context) => unknown;
}

/** What @hono/node-server passes as `c.env`. */
interface NodeBindings {
  readonly incoming?: IncomingMessage;
  readonly outgoing?: ServerResponse;
}

const containerOf = new WeakMap<Scope, Container>();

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
  checkOptions('scopePerRequest()', container, options);
  const { onError = logDisposalError } = options;

  return async function unthreadScope(context, next) {
    const outer = context.get('scope') as Scope | undefined;
    if (outer && containerOf.get(outer) === container) return outer.run(next);

    const scope = container.createScope().bind(REQUEST, context.req);
    containerOf.set(scope, container);
    context.set('scope', scope);
    const { incoming, outgoing } = (context.env ?? {}) as NodeBindings;
    const onNode = incoming !== undefined && typeof outgoing?.once === 'function';
    const onDisposed = onNode ? undefined : keepAlive(context);
    const lease = new ScopeLease(scope, context, { onError, onDisposed });
    const release = lease.hold();
    // Watching Node's response leaves the body alone, which keeps the server's fast path.
    if (onNode) onResponseClose(incoming, outgoing, deferred(lease.hold()));
    try {
      await lease.run(next);
      if (!onNode && context.finalized) holdForBody(context, lease);
    } finally {
      if (outer) context.set('scope', outer);
      release();
    }
  };
}

/** Lets the other listeners for the response's end go first, such as a stream's `onAbort`. */
function deferred(release: () => void): () => void {
  return () => void setImmediate(release);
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
