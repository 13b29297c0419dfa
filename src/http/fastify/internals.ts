// All that the adapter relies on beyond Fastify's public API.
//
// Fastify has no hook around the other hooks, and shows a plugin neither the 404 handler nor the
// routes that came before it. But it keeps all that it will call for a route in one "context".
import type { FastifyInstance, FastifyReply, FastifyRequest, onRouteHookHandler } from 'fastify';
import { inPlaceOf, readSymbol, unsupported, type Step } from '../internals.js';
import type { FastifyExchange } from './exchange.js';

/** The key of a request's exchange. There is none before the plugin's own hook has run. */
export const EXCHANGE = Symbol('unthread.exchange');

export const exchangeOf = (request: unknown) =>
  (request as { [EXCHANGE]?: FastifyExchange | null } | undefined)?.[EXCHANGE];

const EARLY = ['onRequest', 'preParsing', 'preValidation', 'preHandler'];
const LATE = ['preSerialization', 'onError', 'onSend', 'onResponse', 'onTimeout', 'onRequestAbort'];
const BODILESS = ['GET', 'HEAD'];

/** Its prototype is the error handler to try next. */
interface ErrorHandler {
  readonly func?: Step;
}

type Context = Record<string, Step[] | null> & {
  readonly config?: { readonly method?: unknown };
  handler: Step;
  errorHandler: ErrorHandler;
  readonly Request: new () => object;
  readonly Reply: { readonly prototype: FastifyReply };
};

/** The contexts, steps and methods that are wrapped already. */
const wrapped = new WeakSet<object>([refuseLostBody]);

/** Tries the context of the 404 handler, so that a Fastify which is laid out otherwise fails to load. */
export function checkFastify(app: FastifyInstance): void {
  const context = internal<Context>(app, 'fastify.404ContextKey');
  // Before Fastify 5.12.10 a context lacks some of its hook lists until the app is ready.
  checkContext(context, internal(app, 'fastify.hooks'));
  if (typeof context.Request !== 'function') unsupported('Fastify', "a route's requests");
  const blank = Reflect.construct(context.Request, [0, {}, {}, {}, app.log, context]) as object;
  internal(blank, 'fastify.context');
}

/** Wraps all the steps of a request's route, if this is the route's first request. */
export function wrapRoute(request: FastifyRequest): void {
  const context = internal<Context>(request, 'fastify.context');
  if (wrapped.has(context)) return;
  wrapContext(context);
  // reply.callNotFound() moves the request to this one.
  const notFound = internal<Context | null>(context, 'fastify.404ContextKey');
  if (notFound) wrapContext(notFound);
  wrapped.add(context);
}

function checkContext(context: Context, hooks: Record<string, unknown> = context): void {
  if (typeof context?.handler !== 'function') unsupported('Fastify', "a route's handler");
  if (!context.errorHandler?.func) unsupported('Fastify', "a route's error handler");
  if (context.Reply?.prototype === undefined) unsupported('Fastify', "a route's replies");
  const odd = [...EARLY, ...LATE].find(
    (kind) => hooks[kind] !== null && !Array.isArray(hooks[kind]),
  );
  if (odd) unsupported('Fastify', `a route's ${odd} hooks`);
}

function wrapContext(context: Context): void {
  checkContext(context);
  for (const kind of [...EARLY, ...LATE]) {
    // In place, because Fastify is part of the way through the onRequest hooks.
    context[kind]?.forEach((hook, index, hooks) => (hooks[index] = wrapStep(hook, kind)));
  }
  const takesBody = !BODILESS.includes(context.config?.method as string);
  if (takesBody && !context.preParsing?.includes(refuseLostBody as Step)) {
    context.preParsing = [...(context.preParsing ?? []), refuseLostBody as Step];
  }
  context.handler = wrapStep(context.handler, 'handler');
  context.errorHandler = wrapErrorHandlers(context.errorHandler);
  wrapReplies(context.Reply.prototype);
}

/** Fastify has bound `step` already, so it needs no `this`. */
function wrapStep(step: Step, kind: string): Step {
  if (wrapped.has(step)) return step;
  const stage = EARLY.includes(kind) ? 'early' : LATE.includes(kind) && 'late';
  const name = `the ${kind} ${stage ? 'hook ' : ''}${step.name.replace(/^(bound )+/, '')}`.trim();
  const requestIndex = kind === 'error handler' ? 1 : 0;
  const wrapper = inPlaceOf(step, (...args) => {
    const exchange = exchangeOf(args[requestIndex]);
    if (!exchange) return step(...args);
    return stage
      ? exchange.callHook(step, args, name, stage)
      : exchange.callHandler(step, args, name);
  });
  wrapped.add(wrapper);
  return wrapper;
}

/** Copies the chain, whose end is shared by every Fastify app in the process. */
function wrapErrorHandlers(handler: ErrorHandler): ErrorHandler {
  if (!handler.func) return handler;
  const next = wrapErrorHandlers(Object.getPrototypeOf(handler) as ErrorHandler);
  const func = wrapStep(handler.func, 'error handler');
  return Object.assign(Object.create(next) as ErrorHandler, handler, { func });
}

/** Shows the exchange what is sent, and who waits for that. */
function wrapReplies(prototype: FastifyReply): void {
  const { send, then } = prototype; // eslint-disable-line @typescript-eslint/unbound-method
  // Another library may have put its own `send` in front since, but it has no cause to wrap `then`.
  if (wrapped.has(then)) return;
  prototype.send = function (this: FastifyReply, payload?: unknown) {
    const exchange = exchangeOf(this.request);
    return exchange ? exchange.send(send, payload) : send.call(this, payload);
  };
  prototype.then = function (this: FastifyReply, fulfilled, rejected) {
    const exchange = exchangeOf(this.request);
    if (!exchange || this.sent) return then.call(this, fulfilled, rejected);
    exchange.countBusy(-1);
    then.call(
      this,
      () => (exchange.countBusy(1), fulfilled()),
      rejected && ((error) => (exchange.countBusy(1), rejected(error))),
    );
  };
  wrapped.add(prototype.then); // eslint-disable-line @typescript-eslint/unbound-method
}

/** A parser would wait for ever on a body that is already lost. This fails as a later loss does. */
function refuseLostBody(
  { raw }: FastifyRequest,
  _reply: unknown,
  _body: unknown,
  done: Step,
): void {
  const isLost = raw.destroyed && !raw.readableEnded && !BODILESS.includes(raw.method!);
  if (isLost && ('transfer-encoding' in raw.headers || Number(raw.headers['content-length']) > 0)) {
    done(Object.assign(new Error('aborted'), { code: 'ECONNRESET', statusCode: 400 }));
  } else done();
}

/** @fastify/websocket keeps its handler's promise to itself, so this wraps the handler before it does. */
export function wrapSocketHandlers(app: FastifyInstance): void {
  const { onRoute } = internal<{ onRoute?: onRouteHookHandler[] }>(app, 'fastify.hooks');
  if (!Array.isArray(onRoute)) unsupported('Fastify', 'the onRoute hooks');
  onRoute.unshift((options) => {
    const route = options as unknown as { websocket?: boolean; handler: Step; wsHandler?: Step };
    const key = route.websocket ? 'handler' : 'wsHandler';
    const handler = route[key];
    if (typeof handler !== 'function') return;
    route[key] = function (this: unknown, ...args) {
      const [exchange, call] = [exchangeOf(args[1]), () => handler.apply(this, args)];
      return exchange ? exchange.call(call) : call();
    };
  });
}

function internal<T>(object: object, description: string): T {
  const value = readSymbol(object, description);
  return value === undefined ? unsupported('Fastify', `Symbol(${description})`) : (value as T);
}
