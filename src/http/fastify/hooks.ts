import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest, onResponseHookHandler, RouteOptions } from 'fastify';
import { Exchange } from './exchange.js';
import { HOST, type Hosted } from './host.js';

const EXCHANGE = Symbol('unthread.exchange');

/** Marks the `config` of a route whose last `onResponse` hook is ours. */
const WATCHED = Symbol('unthread.watched');

/** It is `null` where a hook that comes before ours has replied. */
function exchangeOf(request: FastifyRequest): Exchange | null {
  return (request as unknown as { [EXCHANGE]: Exchange | null })[EXCHANGE];
}

/** Follows every request of `app`, and of the plugins beneath it, from its start to its end. */
export function addRequestHooks(app: FastifyInstance): void {
  app.decorateRequest(EXCHANGE, null);
  app.decorateRequest('scope', null as never);
  app.addHook('onRoute', watchRoute);

  app.addHook('onRequest', function openScope(request, reply, done) {
    if (exchangeOf(request)) return done();
    // `this` owns the route, so a request has one scope, from the innermost container.
    const exchange = new Exchange((this as unknown as Hosted)[HOST], request, reply);
    const decorated = request as unknown as Record<string | symbol, unknown>;
    decorated[EXCHANGE] = exchange;
    decorated.scope = exchange.lease.scope;
    exchange.run(done);
  });

  // A parser would wait for ever on a body that is already lost. This fails as a later loss does.
  app.addHook('preParsing', function refuseLostBody({ raw }, _reply, _payload, done) {
    if (!raw.destroyed || !hasUnreadBody(raw)) return done();
    done(Object.assign(new Error('aborted'), { code: 'ECONNRESET', statusCode: 400 }));
  });

  // After a hang-up Fastify cancels a web stream, and leaves Node's response untouched.
  app.addHook('onSend', function noteStream(request, _reply, payload, done) {
    if (typeof payload === 'object' && payload && ('getReader' in payload || 'body' in payload)) {
      exchangeOf(request)?.response.answer();
    }
    done();
  });

  app.addHook('onResponse', function enterScope(request, _reply, done) {
    const exchange = exchangeOf(request);
    if (!exchange) done();
    else if (exchange.handled || WATCHED in request.routeOptions.config) exchange.runHooks(done);
    else exchange.run(done);
  });
}

const leaveScope: onResponseHookHandler = (request, _reply, done) => {
  exchangeOf(request)?.hooksDone();
  done();
};

function watchRoute(route: RouteOptions): void {
  const { handler } = route;
  route.handler = function (request, reply) {
    const exchange = exchangeOf(request);
    const call = () => handler.call(this, request, reply);
    return exchange ? exchange.handle(call) : call();
  };
  // Tracing plugins name their spans after the handler.
  Object.defineProperty(route.handler, 'name', { value: handler.name });
  route.onResponse = [route.onResponse ?? [], leaveScope].flat();
  route.config = { ...route.config, [WATCHED]: true };
}

function hasUnreadBody({ headers, method, readableEnded }: IncomingMessage): boolean {
  if (readableEnded || method === 'GET' || method === 'HEAD') return false;
  return 'transfer-encoding' in headers || Number(headers['content-length']) > 0;
}
