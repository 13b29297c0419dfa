// The hooks through which the plugin follows each request.
import type { IncomingMessage } from 'node:http';
import type {
  FastifyInstance,
  onRequestHookHandler,
  onRouteHookHandler,
  onSendHookHandler,
  preParsingHookHandler,
} from 'fastify';
import { isShutdownRefusal, refuse } from '../refusal.js';
import { Exchange, EXCHANGE, exchangeOf } from './exchange.js';
import { HOST, type Hosted } from './host.js';
import { addFirstRouteHook, routeWrapper, type Step } from './internals.js';
import { asWrapped, wrapReplies, wrapStep } from './steps.js';

/** Follows every request of `app`, and of the plugins beneath it, from its start to its end. */
export function addRequestHooks(app: FastifyInstance): void {
  const wrapRoute = routeWrapper({
    step: wrapStep,
    replies: wrapReplies,
    beforeParser: asWrapped(refuseLostBody as Step),
    beforeSend: asWrapped(followStream as Step),
  });

  const openScope: onRequestHookHandler = function (request, reply, done) {
    if (exchangeOf(request)) return done();
    wrapRoute(request);
    // `this` owns the route, so a request has one scope, from the innermost container.
    const host = (this as unknown as Hosted)[HOST];
    let exchange: Exchange;
    try {
      exchange = new Exchange(host, request, reply);
    } catch (error) {
      if (!isShutdownRefusal(error, host.container, request.raw)) throw error;
      // Hooks that expect a scope would fail, and answer with an error of their own.
      return refuse(request.raw, reply.hijack().raw);
    }
    const decorated = request as unknown as Record<string | symbol, unknown>;
    decorated[EXCHANGE] = exchange;
    decorated.scope = exchange.lease.scope;
    exchange.lease.run(done);
  };

  app.decorateRequest(EXCHANGE, null);
  app.decorateRequest('scope', null as never);
  app.addHook('onRequest', openScope);
  addFirstRouteHook(app, holdForSocketHandler);
}

/** A parser would wait for ever on a body that is already lost. This fails as a later loss does. */
const refuseLostBody: preParsingHookHandler = ({ raw }, _reply, _payload, done) => {
  if (!raw.destroyed || !hasUnreadBody(raw)) return done();
  done(Object.assign(new Error('aborted'), { code: 'ECONNRESET', statusCode: 400 }));
};

function hasUnreadBody({ headers, method, readableEnded }: IncomingMessage): boolean {
  if (readableEnded || method === 'GET' || method === 'HEAD') return false;
  return 'transfer-encoding' in headers || Number(headers['content-length']) > 0;
}

const followStream: onSendHookHandler = (request, _reply, payload, done) => {
  const exchange = typeof payload === 'object' && payload && exchangeOf(request);
  done(null, exchange ? exchange.followPayload(payload) : payload);
};

/** @fastify/websocket keeps its handler's promise to itself, so this wraps the handler before it does. */
const holdForSocketHandler: onRouteHookHandler = (options) => {
  const route = options as unknown as { websocket?: boolean; handler: Step; wsHandler?: Step };
  const key = route.websocket ? 'handler' : 'wsHandler';
  const handler = route[key];
  if (typeof handler !== 'function') return;
  route[key] = function (this: unknown, ...args) {
    const lease = exchangeOf(args[1])?.lease;
    return lease ? lease.call(() => handler.apply(this, args)) : handler.apply(this, args);
  };
};
