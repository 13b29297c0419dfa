// Which server is the adapter's own, and that it changes nothing for any other in the process.
import { once } from 'node:events';
import { createServer } from 'node:http';
import * as http2 from 'node:http2';
import { connect, Server } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { createContainer } from 'unthread';
import * as forExpress from 'unthread/express';
import { unthreadFastify } from 'unthread/fastify';
import * as forHono from 'unthread/hono';
import { send, until } from './probe.js';
import { EXPRESSES } from './servers.js';

const GET = 'GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n';
/** Several times as long as an adapter takes to see that its server has closed. */
const longEnough = () => sleep(350);

const answer = (_request, response) => void response.end('ok');
const ofHono = (app) =>
  getRequestListener(app.get('/', (c) => c.text('ok')).fetch, { overrideGlobalObjects: false });

/** Each gives a request listener, which has the adapter if there is a container. */
const listeners: Record<string, (container?) => any> = {
  ...Object.fromEntries(
    EXPRESSES.map((name) => [
      name,
      (container) => {
        const app = require(name)();
        return (container ? app.use(forExpress.scopePerRequest(container)) : app).use(answer);
      },
    ]),
  ),
  Hono: (container) =>
    ofHono(container ? new Hono().use(forHono.scopePerRequest(container)) : new Hono()),
  async Fastify(container) {
    const app = Fastify();
    if (container) await app.register(unthreadFastify, { container });
    await app.get('/', () => 'ok').ready();
    return app.server.listeners('request')[0];
  },
};

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function accepted(server) {
  const client = connect(server.address().port, '127.0.0.1');
  await Promise.all([once(server, 'connection'), once(client, 'connect')]);
  return client;
}

/** Sends the request, and gives the first line of the answer. */
async function statusOf(client) {
  client.write(GET);
  return String(await once(client, 'data')).split('\r')[0];
}

describe.each(Object.keys(listeners))('with an adapter on %s', (name) => {
  const others = { ...listeners, 'node:http': () => answer };

  test('every other server that closes still answers a connection that it had accepted', async () => {
    await listeners[name](createContainer());
    const statuses = Object.values(others).map(async (make) => {
      const server = await listen(createServer(await make()));
      const client = await accepted(server);
      server.close();
      await longEnough();
      return statusOf(client);
    });
    expect(new Set(await Promise.all(statuses))).toEqual(new Set(['HTTP/1.1 200 OK']));
  });

  test('as the app stops, its own server drops a silent connection, and no other does', async () => {
    const container = createContainer();
    const own = await listen(createServer(await listeners[name](container)));
    await send(own.address().port, '/').reply;
    const other = await listen(createServer(await listeners[name]()));
    const [silent, late] = [(await accepted(own)).resume(), await accepted(other)];
    await container.dispose();
    other.close();
    await Promise.all([once(own.close(), 'close'), once(silent, 'close'), longEnough()]);
    expect(await statusOf(late)).toBe('HTTP/1.1 200 OK');
  });

  test('its own server drops a silent connection though it has never had a request', async () => {
    const container = createContainer();
    const server = await listen(createServer(await listeners[name](container)));
    const silent = (await accepted(server)).resume();
    await container.dispose();
    server.close();
    await until(() => silent.closed);
  });

  test('its own server answers a request that was still unread as it closed', async () => {
    const server = await listen(createServer(await listeners[name](createContainer())));
    await send(server.address().port, '/').reply;
    const client = await accepted(server);
    const status = statusOf(client);
    server.close();
    // The process is busy until the adapter's next look is due.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
    expect(await status).toBe('HTTP/1.1 200 OK');
  });
});

test.each([
  ['a router', (express, middleware) => express().use(express.Router().use(middleware, answer)), 0],
  ['a route', (express, middleware) => express().get('/', middleware, answer), 0],
  ['a sub-app', (express, middleware) => express().use(express().use(middleware, answer)), 1],
])('Express: middleware in %s makes the server its own', async (_where, build, requests) => {
  const app = build(require('express'), forExpress.scopePerRequest(createContainer()));
  const server = await listen(createServer(app));
  const silent = (await accepted(server)).resume();
  if (requests) await send(server.address().port, '/').reply;
  server.close();
  await until(() => silent.closed);
});

test("Hono: a server that passes the app no `c.env` still counts as the adapter's own", async () => {
  const container = createContainer();
  const app = new Hono().use(forHono.scopePerRequest(container));
  const options = { overrideGlobalObjects: false };
  const server = await listen(createServer(getRequestListener((req) => app.fetch(req), options)));
  await send(server.address().port, '/').reply;
  const silent = (await accepted(server)).resume();
  await container.dispose();
  server.close();
  await until(() => silent.closed);
});

test("another server's idle HTTP/2 session is not closed", async () => {
  await listeners.Hono(createContainer());
  const server = await listen(http2.createServer(answer));
  const client = http2.connect(`http://127.0.0.1:${server.address().port}`);
  const [session] = await once(server, 'session');
  // From Node 24 the server's own close() would end the session.
  Server.prototype.close.call(server);
  await longEnough();
  expect(session.closed).toBe(false);
  client.destroy();
});

test("a Fastify app without the plugin keeps Fastify's own reply methods", async () => {
  const methodsOfPlainApp = async () => {
    let methods;
    const app = Fastify().get('/', (_request, reply) => ((methods = [reply.send, reply.then]), ''));
    await app.listen({ host: '127.0.0.1', port: 0 });
    await send(app.addresses()[0].port, '/').reply;
    await app.close();
    return methods;
  };
  const server = await listen(createServer(await listeners.Fastify(createContainer())));
  await send(server.address().port, '/').reply;
  server.close();
  expect((await methodsOfPlainApp()).join()).not.toContain('exchange');
});
