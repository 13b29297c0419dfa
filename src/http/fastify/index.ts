// The entry `unthread/fastify`: the plugin, its options, and the container's start and end.
import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { token, UnthreadError } from 'unthread/core';
import type { AppContainer, ChildOptions, Container, OptionalToken, Scope } from 'unthread/core';
import { mount } from '../mounting.js';
import { emitInScope } from '../node/emit-in-scope.js';
import { certainly, watchServers, type Recogniser } from '../node/idle-connections.js';
import { isShutdownRefusal, refuse } from '../refusal.js';
import { FastifyExchange, type Registration } from './exchange.js';
import { checkFastify, EXCHANGE, exchangeOf, wrapRoute, wrapSocketHandlers } from './internals.js';
import { rootOf, tieLives } from './life.js';

/** The Fastify request, bound in each request's scope. */
export const REQUEST: OptionalToken<FastifyRequest> = token<FastifyRequest>('request', {
  perScope: true,
});

/** A Fastify instance inherits this from the nearest registration at or above it. */
const REGISTRATION = Symbol('unthread.registration');
type Registered = FastifyInstance & { readonly [REGISTRATION]?: Registration };

/** The request listeners of the apps that have the plugin. On `localhost` two servers share one. */
const listeners = new WeakSet<object>();
const recogniseApp: Recogniser = (listener) => (listeners.has(listener) ? certainly : undefined);

declare module 'fastify' {
  interface FastifyInstance {
    /** The container of the nearest `unthreadFastify`. */
    readonly container: AppContainer;
  }
  interface FastifyRequest {
    /** This request's scope, made from the container of the plugin that owns the route. */
    readonly scope: Scope;
  }
}

/**
 * Options of {@link unthreadFastify}. With `modules`, `providers`, `values` or `fresh` it serves from
 * a child container. An inner registration inherits what it leaves out.
 */
export interface UnthreadFastifyOptions extends ChildOptions {
  /** The container to serve from. Only an inner registration may leave it out. */
  readonly container?: Container;
  /** Receives a scope's failure to dispose, or a rejection in `waitUntil`. The default is `request.log`. */
  readonly onError?: (error: unknown, request: FastifyRequest) => unknown;
  /**
   * How many milliseconds to wait for work whose end Fastify does not show, and on close for the
   * handlers whose clients have gone. The default is 30,000.
   */
  readonly hangUpTimeout?: number;
  /** `false` turns `use` off for requests, and so saves the cost of `AsyncLocalStorage`. */
  readonly ambient?: boolean;
}

/**
 * Gives each request a scope, as `request.scope` and for `use`. It starts the container before the
 * server is ready, and disposes it on close once requests have drained.
 *
 * @example
 * await app.register(unthreadFastify, { container });
 * // Inside an encapsulated plugin, for its routes alone:
 * await admin.register(unthreadFastify, { modules: [audit] });
 */
export const unthreadFastify: FastifyPluginAsync<UnthreadFastifyOptions> = fastifyPlugin(
  // eslint-disable-next-line @typescript-eslint/require-await -- Fastify catches only a rejection
  async (app: Registered, options: UnthreadFastifyOptions) => {
    if (Object.hasOwn(app, REGISTRATION)) {
      throw new UnthreadError('INVALID_INPUT', 'unthreadFastify is already registered here.', {
        fix: 'Register it again only inside an encapsulated plugin, one without fastify-plugin.',
      });
    }
    const outer = app[REGISTRATION];
    const mounting = mount('unthreadFastify', options.container ?? outer?.container, {
      onError: options.onError ?? outer?.onError,
      hangUpTimeout: options.hangUpTimeout ?? outer?.hangUpTimeout,
    });
    const given = mounting.container;
    const { modules, providers, values, fresh } = options;
    const container =
      (modules ?? providers ?? values ?? fresh)
        ? given.createChildContainer({ modules, providers, values, fresh })
        : given;
    const ambient = options.ambient ?? outer?.ambient ?? true;
    const registration: Registration = { ...mounting, container, ambient, unfinished: new Set() };

    app.decorate(REGISTRATION, registration);
    app.decorate('container', container as AppContainer);
    if (!outer) {
      checkFastify(rootOf(app));
      wrapSocketHandlers(app);
      app.decorateRequest(EXCHANGE, null).decorateRequest('scope', null as never);
      // With no decoration, the app's replies would be of the class that all Fastify apps share.
      app.decorateReply(Symbol('unthread.reply'), () => {});
      app.addHook('onRequest', openScope);
      // A `serverFactory` may give something that is no server of Node's.
      for (const listener of app.server.listeners?.('request') ?? []) listeners.add(listener);
      watchServers(recogniseApp);
    }
    // A container that an outer registration serves from is for that one to start and dispose.
    const owned = new Set([given, container].filter((each) => each !== outer?.container));
    tieLives(app, registration, [...owned], given);
  },
  { name: 'unthread', fastify: '5.x' },
);

function openScope(
  this: Registered,
  request: FastifyRequest,
  reply: FastifyReply,
  done: () => void,
) {
  if (exchangeOf(request)) return done();
  wrapRoute(request);
  // `this` owns the route, so a request has one scope, from the innermost container.
  const registration = this[REGISTRATION]!;
  const exchange = new FastifyExchange(registration, reply);
  try {
    exchange.enter(registration, REQUEST, request);
  } catch (error) {
    if (!isShutdownRefusal(error, registration.container, request.raw)) throw error;
    // Hooks that expect a scope would fail, and answer with an error of their own.
    return refuse(request.raw, reply.hijack().raw);
  }
  const decorated = request as { scope: Scope; [EXCHANGE]?: FastifyExchange };
  decorated[EXCHANGE] = exchange;
  decorated.scope = exchange.scope;
  emitInScope(request.raw, exchange);
  emitInScope(reply.raw, exchange);
  exchange.follow();
  exchange.run(done);
}
