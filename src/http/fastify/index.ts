// The entry `unthread/fastify`: the plugin, its options, and the container's start and end.
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import {
  UnthreadError,
  type AppContainer,
  type ChildOptions,
  type Container,
  type Scope,
} from 'unthread/core';
import { checkOptions, HANG_UP_TIMEOUT } from '../options.js';
import { addRequestHooks } from './hooks.js';
import { tieLives } from './life.js';
import { Host, HOST, type Hosted } from './host.js';

export { REQUEST } from './exchange.js';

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
  /** Receives the error if a scope fails to dispose. By default it goes to `request.log`. */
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
  async (app: FastifyInstance, options: UnthreadFastifyOptions) => {
    if (Object.hasOwn(app, HOST)) {
      throw new UnthreadError('INVALID_INPUT', 'unthreadFastify is already registered here.', {
        fix: 'Register it again only inside an encapsulated plugin, one without fastify-plugin.',
      });
    }
    const outer = (app as Partial<Hosted>)[HOST];
    const given = options.container ?? outer?.container;
    checkOptions('unthreadFastify', given, options);
    const { modules, providers, values, fresh } = options;
    const container =
      (modules ?? providers ?? values ?? fresh)
        ? given!.createChildContainer({ modules, providers, values, fresh })
        : given!;
    const host = new Host(
      container,
      options.onError ?? outer?.onError ?? logDisposalError,
      options.hangUpTimeout ?? outer?.hangUpTimeout ?? HANG_UP_TIMEOUT,
      options.ambient ?? outer?.ambient ?? true,
    );

    app.decorate(HOST, host);
    app.decorate('container', container as AppContainer);
    if (!outer) addRequestHooks(app);
    // A container that an outer registration serves from is for that one to start and dispose.
    const owned = new Set([given!, container].filter((each) => each !== outer?.container));
    tieLives(app, host, [...owned], given!);
  },
  { name: 'unthread', fastify: '5.x' },
);

function logDisposalError(error: unknown, request: FastifyRequest): void {
  request.log.error({ err: error }, "The request's scope failed to dispose");
}
