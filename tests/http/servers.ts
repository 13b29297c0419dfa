// The same small app on each framework, as a real server on loopback.
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { serve } from '@hono/node-server';
import Fastify from 'fastify';
import { Hono } from 'hono';
import * as forExpress from 'unthread/express';
import * as forFastify from 'unthread/fastify';
import * as forHono from 'unthread/hono';
import { probe, SESSION } from './probe.js';

export async function listening(server) {
  if (!server.listening) await once(server, 'listening');
  return {
    port: server.address().port,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

const fastify = {
  name: 'Fastify',
  REQUEST: forFastify.REQUEST,
  idOf: (request) => request.headers['x-id'],
  async start(container, routes, options) {
    const app = Fastify({ forceCloseConnections: true });
    await app.register(forFastify.unthreadFastify, { container, ...options });
    app.addHook('onRequest', async () => void (await routes.before()));
    app.addHook('preHandler', async () => void (await routes.afterBody()));
    app.post('/work', async (request) => routes.work(request.body, request.scope));
    app.get('/stream', (_request, reply) => reply.send(Readable.from(routes.chunks())));
    app.setErrorHandler(async (error, _request, reply) => {
      reply.code(500);
      return routes.failed(error);
    });
    await app.listen({ host: '127.0.0.1', port: 0 });
    return { port: app.addresses()[0].port, close: () => app.close() };
  },
};

const express = (name, module) => ({
  name,
  REQUEST: forExpress.REQUEST,
  idOf: (request) => request.get('x-id'),
  start(container, routes, options) {
    const app = module();
    // Express 4 does not catch a rejection.
    const caught = (handler) => (req, res, next) => handler(req, res, next).catch(next);
    app.use(forExpress.scopePerRequest(container, options));
    app.use(caught(async (_req, _res, next) => (await routes.before(), next())));
    app.use(module.json());
    app.use(caught(async (_req, _res, next) => (await routes.afterBody(), next())));
    app.post(
      '/work',
      caught(async (req, res) => res.json(await routes.work(req.body, req.scope))),
    );
    app.get('/stream', (_req, res) => {
      pipeline(Readable.from(routes.chunks()), res).catch(() => {});
    });
    app.use(async (error, _req, res, _next) => res.status(500).json(await routes.failed(error)));
    return listening(app.listen(0, '127.0.0.1'));
  },
});

const hono = (name, fetchOf) => ({
  name,
  REQUEST: forHono.REQUEST,
  idOf: (request) => request.header('x-id'),
  start(container, routes, options) {
    const app = new Hono<any>();
    app.use(forHono.scopePerRequest(container, options));
    app.use(async (_c, next) => (await routes.before(), next()));
    app.use(async (c, next) => {
      // Hono 4.0 parses outside Jest's sandbox, and then takes the SyntaxError for no Error.
      if (c.req.method === 'POST') c.set('body', JSON.parse(await c.req.text()));
      await routes.afterBody();
      await next();
    });
    app.post('/work', async (c) => c.json(await routes.work(c.get('body'), c.var.scope)));
    app.get('/stream', (c) => {
      const chunks = routes.chunks();
      const body = new ReadableStream({
        async pull(controller) {
          const { done, value } = await chunks.next();
          if (done) controller.close();
          else controller.enqueue(Buffer.from(value));
        },
      });
      // Hono's older servers collect a text body whole, unless they are told not to.
      return c.body(body, 200, { 'x-accel-buffering': 'no' });
    });
    app.onError(async (error, c) => c.json(await routes.failed(error), 500));
    const fetch = fetchOf(app);
    return listening(
      serve({ fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false }),
    );
  },
});

export const frameworks = [
  fastify,
  express('Express 5', require('express')),
  express('Express 4', require('express4')),
  hono('Hono on Node', (app) => app.fetch),
  hono('Hono with web streams alone', (app) => (request) => app.fetch(request)),
];

const idOf = (request) => (request.headers ? request.headers['x-id'] : request.header('x-id'));

/**
 * Makers of an app that has the adapter and a session for each request, for a test to add its routes
 * to. Call it at the top of a test file: it closes the servers after each test.
 */
export function apps() {
  const closers = [];
  afterEach(async () => {
    for (const close of closers.splice(0)) await close();
    jest.restoreAllMocks();
  });
  const portOf = async (server) => {
    const { port, close } = await listening(server);
    closers.push(close);
    return port;
  };

  return {
    async fastify(options = {}, serverOptions = {}, addFirst = async (_app) => {}) {
      const probed = probe(forFastify.REQUEST, idOf);
      const app: any = Fastify({ forceCloseConnections: true, ...serverOptions });
      await addFirst(app);
      await app.register(forFastify.unthreadFastify, { container: probed.container, ...options });
      app.addHook('onRequest', (request, _reply, done) => (request.scope.resolve(SESSION), done()));
      closers.push(() => app.close());
      const listen = async () => (
        await app.listen({ host: '127.0.0.1', port: 0 }),
        app.addresses()[0].port
      );
      return { ...probed, app, listen };
    },
    express(name, options = {}, addFirst = (_app) => {}) {
      const probed = probe(forExpress.REQUEST, idOf);
      const app = require(name)().set('env', 'test');
      addFirst(app);
      app.use(forExpress.scopePerRequest(probed.container, options));
      app.use((req, _res, next) => (req.scope.resolve(SESSION), next()));
      const listen = (prepare = (server) => server) => portOf(prepare(app.listen(0, '127.0.0.1')));
      return { ...probed, app, listen };
    },
    hono(options = {}, addFirst = (_app) => {}) {
      const probed = probe(forHono.REQUEST, idOf);
      const app = new Hono();
      addFirst(app);
      app.use(forHono.scopePerRequest(probed.container, options));
      app.use((c, next) => (c.var.scope.resolve(SESSION), next()));
      const address = { hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false };
      const listen = (more = {}, prepare = (server) => server) =>
        portOf(prepare(serve({ fetch: app.fetch, ...address, ...more })));
      return { ...probed, app, listen };
    },
  };
}

export const EXPRESSES = ['express', 'express4'];
