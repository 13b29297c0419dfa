// All that the adapter relies on beyond Fastify's public API.
//
// Fastify has no hook around the other hooks, and shows a plugin neither the 404 handler nor the
// routes that came before it. But it keeps all that it will call for a route in one "context".
import type { FastifyInstance, FastifyReply, FastifyRequest, onRouteHookHandler } from 'fastify';
import { UnthreadError } from 'unthread/core';
import { findSymbol } from '../symbols.js';

/** A hook or handler of the app. */
export type Step = (...args: unknown[]) => unknown;

const HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onError',
  'onSend',
  'onResponse',
  'onTimeout',
  'onRequestAbort',
] as const;

export type StepKind = (typeof HOOKS)[number] | 'handler' | 'errorHandler';

/** Its prototype is the error handler to try next. */
interface ErrorHandler {
  readonly func?: Step;
}

type Context = Record<(typeof HOOKS)[number], Step[] | null> & {
  handler: Step;
  errorHandler: ErrorHandler;
  readonly Reply: { readonly prototype: FastifyReply };
};

/** How to change what Fastify calls. Each may be given its own result again. */
export interface Wrappers {
  step(step: Step, kind: StepKind): Step;
  replies(prototype: FastifyReply): void;
  /** A hook to run after all the other `preParsing` hooks. */
  readonly beforeParser: Step;
  /** A hook to run before all the other `onSend` hooks. */
  readonly beforeSend: Step;
}

/** Makes a function that wraps all the steps of a request's route, at the route's first request. */
export function routeWrapper(wrap: Wrappers): (request: FastifyRequest) => void {
  const done = new WeakSet<Context>();
  let key: symbol | undefined;
  return (request) => {
    key ??= symbolOf(request, 'fastify.context');
    const context = Reflect.get(request, key) as Context;
    if (done.has(context)) return;
    wrapContext(context, wrap);
    // reply.callNotFound() moves the request to this one.
    const notFound = Reflect.get(context, symbolOf(context, 'fastify.404ContextKey')) as unknown;
    if (notFound) wrapContext(notFound as Context, wrap);
    done.add(context);
  };
}

function wrapContext(context: Context, wrap: Wrappers): void {
  if (typeof context.handler !== 'function') throw unsupported("a route's handler");
  if (!context.errorHandler?.func) throw unsupported("a route's error handler");
  if (context.Reply?.prototype === undefined) throw unsupported("a route's replies");
  for (const kind of HOOKS) {
    const hooks = context[kind];
    if (hooks !== null && !Array.isArray(hooks)) throw unsupported(`a route's ${kind} hooks`);
    // In place, because Fastify is part of the way through the onRequest hooks.
    hooks?.forEach((hook, index) => (hooks[index] = wrap.step(hook, kind)));
  }
  if (!context.preParsing?.includes(wrap.beforeParser)) {
    context.preParsing = [...(context.preParsing ?? []), wrap.beforeParser];
  }
  if (!context.onSend?.includes(wrap.beforeSend)) {
    context.onSend = [wrap.beforeSend, ...(context.onSend ?? [])];
  }
  context.handler = wrap.step(context.handler, 'handler');
  context.errorHandler = wrapErrorHandlers(context.errorHandler, wrap);
  wrap.replies(context.Reply.prototype);
}

/** Copies the chain, whose end is shared by every Fastify app in the process. */
function wrapErrorHandlers(handler: ErrorHandler, wrap: Wrappers): ErrorHandler {
  if (!handler.func) return handler;
  const next = wrapErrorHandlers(Object.getPrototypeOf(handler) as ErrorHandler, wrap);
  const func = wrap.step(handler.func, 'errorHandler');
  return Object.assign(Object.create(next) as ErrorHandler, handler, { func });
}

/** Adds an `onRoute` hook ahead of those of the plugins that were registered earlier. */
export function addFirstRouteHook(app: FastifyInstance, hook: onRouteHookHandler): void {
  const hooks = Reflect.get(app, symbolOf(app, 'fastify.hooks')) as { onRoute?: unknown };
  if (!Array.isArray(hooks.onRoute)) throw unsupported('the onRoute hooks');
  hooks.onRoute.unshift(hook);
}

function symbolOf(object: object, description: string): symbol {
  const key = findSymbol(object, description);
  if (!key) throw unsupported(`Symbol(${description})`);
  return key;
}

function unsupported(what: string): UnthreadError {
  return new UnthreadError(
    'INVALID_INPUT',
    `unthreadFastify cannot find ${what} in this version of Fastify, so requests could see each other's scopes.`,
    { fix: 'Update unthread, or go back to the version of Fastify that you had.' },
  );
}
