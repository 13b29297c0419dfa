import { upgradeWebSocket } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { createContainer, token, use } from 'unthread';
import * as forExpress from 'unthread/express';
import * as forFastify from 'unthread/fastify';
import * as forHono from 'unthread/hono';

const PORT = token<number>('port');
const container = createContainer();

const fastify = Fastify().register(forFastify.unthreadFastify, {
  container,
  onError: (error, request) => request.log.warn(error),
});
fastify.container.resolve(PORT) satisfies number;
fastify.get('/', (request) => {
  request.scope.resolve(PORT) satisfies number;
  // @ts-expect-error the scope keeps a token's type
  request.scope.resolve(PORT) satisfies string;
  use(forFastify.REQUEST).routeOptions satisfies object;
  // @ts-expect-error this is not an Express request
  use(forFastify.REQUEST).get('host');
});
// @ts-expect-error a scope is not a container
fastify.register(forFastify.unthreadFastify, { container: container.createScope() });
Fastify({ http2: true }).register(forFastify.unthreadFastify, { container });

express()
  .use(forExpress.scopePerRequest(container, { onError: (_error, request) => request.path }))
  .get('/', (request) => {
    request.scope.resolve(PORT) satisfies number;
    // @ts-expect-error the scope keeps a token's type
    request.scope.resolve(PORT) satisfies string;
    use(forExpress.REQUEST).get('host') satisfies string | undefined;
    // @ts-expect-error this is not a Hono request
    use(forExpress.REQUEST).valid('json');
  });
// @ts-expect-error the container is required
forExpress.scopePerRequest();

new Hono<{ Variables: { user: string } }>()
  .use(forHono.scopePerRequest(container, { onError: (_error, c) => c.req.path }))
  .get('/', (c) => {
    c.var.scope.resolve(PORT) satisfies number;
    // @ts-expect-error the scope keeps a token's type
    c.get('scope').resolve(PORT) satisfies string;
    // @ts-expect-error this is not a Fastify request
    use(forHono.REQUEST).log.info('');
    return c.text(c.var.user + use(forHono.REQUEST).path);
  });

new Hono().use(forHono.scopePerRequest(container, { hangUpTimeout: 1000 })).get(
  '/',
  upgradeWebSocket((c) =>
    forHono.withScope(c, { onMessage: (_event, socket) => socket.send(String(use(PORT))) }),
  ),
  // @ts-expect-error a socket has no such event
  upgradeWebSocket((c) => forHono.withScope(c, { onMesage() {} })),
);
