// What may not hold a shutdown up, and how one that is held up says by what.
import { once } from 'node:events';
import { createServer } from 'node:http';
import * as http2 from 'node:http2';
import { createServer as createSecureServer, get } from 'node:https';
import { connect, createServer as createTcpServer } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { certificate } from './http2.js';
import { aWhile, expectOpenUntil, gate, send, until, whoseScope } from './probe.js';
import { apps, EXPRESSES, listening } from './servers.js';

const make = apps();
const never = () => new Promise(() => {});
const LIMIT = { timeout: 10_000 };

async function hangUpOn(port, sessions) {
  const { hangUp } = send(port, '/');
  await until(() => sessions.length);
  hangUp();
  await aWhile();
}

describe.each(EXPRESSES)('%s, after a hang-up', (name) => {
  const giveUp = async (_req, res) => void (await once(res, 'close'));

  test.each([
    ['a handler', (app) => app.get('/', giveUp)],
    ['a handler that takes next', (app) => app.get('/', (req, res, _next) => giveUp(req, res))],
    ['middleware', (app) => app.use(giveUp)],
    ['a handler in a router', (app) => app.use(require(name).Router().get('/', giveUp))],
    ['a handler in a sub-app', (app) => app.use(require(name)().get('/', giveUp))],
    ["a handler that heard the request's error", (app) => app.use((req) => once(req, 'error'))],
    [
      'an error handler',
      (app) =>
        app.use((_req, _res, next) => next(1)).use((_error, req, res, _next) => giveUp(req, res)),
    ],
  ])('%s that returns without an answer does not hold a shutdown', async (_what, addTo) => {
    const { app, listen, sessions, container } = make.express(name);
    addTo(app);
    await hangUpOn(await listen(), sessions);
    await container.dispose(LIMIT);
    expect(sessions[0].closed).toBe(1);
  });

  test('a handler that returns during the shutdown is waited for until then', async () => {
    const { app, listen, sessions, container } = make.express(name);
    const resume = gate();
    app.get('/', async () => resume.opened);
    await hangUpOn(await listen(), sessions);
    const disposing = container.dispose(LIMIT);
    await expectOpenUntil(resume, sessions);
    await disposing;
  });

  test.each([
    ['had returned before it', (later) => async (_req, res) => later(res)],
    [
      'is called by one that has returned',
      (later) => {
        const router = require(name)
          .Router()
          .use((_req, res) => later(res));
        return async (req, res, next) => (await once(res, 'close'), router(req, res, next));
      },
    ],
  ])('a shutdown waits for the callback of a handler that %s', async (_what, handlerOf) => {
    const { app, listen, sessions, container } = make.express(name);
    const resume = gate();
    let seen;
    app.use(handlerOf((res) => void resume.opened.then(() => res.send((seen = whoseScope())))));
    await hangUpOn(await listen(), sessions);
    const disposing = container.dispose(LIMIT);
    await expectOpenUntil(resume, sessions);
    await disposing;
    expect(seen).toBe('a');
  });
});

test.each([
  ['Fastify', () => make.fastify(), (_request, reply) => void reply.raw.destroy()],
  ['Express', () => make.express('express'), (_req, res) => void res.destroy()],
])('%s: a handler that destroys its response has answered', async (_name, setUp, handler) => {
  const { app, listen, sessions } = await setUp();
  app.get('/', handler);
  expect(await send(await listen(), '/').reply).toEqual({ lost: true });
  await until(() => sessions[0].closed);
});

describe('a connection that has sent nothing', () => {
  const address = { host: '127.0.0.1', port: 0 };
  const isClosed = (server) => {
    let closed = false;
    server.close(() => (closed = true));
    return () => closed;
  };

  test('is served while its server listens, and is closed with it', async () => {
    const server = createServer(make.express('express').app.use((_req, res) => res.end('served')));
    const { port } = await listening(server.listen(address));
    const [late, silent] = [connect(port, address.host), connect(port, address.host).resume()];
    for (let pauses = 0; pauses < 3; pauses++) await aWhile();
    late.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n');
    expect(String(await once(late, 'data'))).toContain('served');
    await until(isClosed(server));
    await until(() => silent.closed);
  });

  test.each(['HTTP/1', 'HTTP/2'])(
    'is not mistaken for one with %s over TLS under way',
    async (protocol) => {
      make.express('express');
      const pem = certificate();
      const server = http2.createSecureServer({ key: pem, cert: pem, allowHTTP1: true });
      const { port } = await listening(server.listen(address));
      const [url, trust] = [`https://127.0.0.1:${port}`, { ca: pem, servername: 'localhost' }];
      const session = protocol === 'HTTP/2' ? http2.connect(url, trust) : undefined;
      const client = session?.request().resume() ?? get(url, { ...trust, agent: false });
      const [, response] = await once(server, 'request');
      server.close();
      for (let pauses = 0; pauses < 4; pauses++) await aWhile();
      response.end();
      const [answer] = await once(client, 'response');
      expect(answer[':status'] ?? answer.resume().statusCode).toBe(200);
      session?.close();
    },
  );

  test('is served by a server that is handed its connections, and so never listens', async () => {
    const server = createServer(make.express('express').app.use((_req, res) => res.end('served')));
    const front = createTcpServer((socket) => server.emit('connection', socket));
    const client = connect((await listening(front.listen(address))).port, address.host);
    for (let pauses = 0; pauses < 3; pauses++) await aWhile();
    client.end('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n');
    expect(String(await once(client, 'data'))).toContain('served');
    front.close();
  });

  test('is closed after a TLS handshake too', async () => {
    const pem = certificate();
    const server = createSecureServer({ key: pem, cert: pem }, make.express('express').app);
    const { port } = await listening(server.listen(address));
    const client = connectSecurely({ ...address, port, ca: pem, servername: 'localhost' });
    await Promise.all([once(client.resume(), 'secureConnect'), once(server, 'secureConnection')]);
    await until(isClosed(server));
    await until(() => client.closed);
  });

  test('is left alone once it has begun a request, or if its server is not for HTTP', async () => {
    const servers = [createServer(make.express('express').app), createTcpServer()];
    const clients = [];
    for (const server of servers) {
      clients.push(connect((await listening(server.listen(address))).port, address.host).resume());
      await once(server, 'connection');
    }
    clients[0].write('GET / HT');
    await aWhile();
    for (const server of servers) server.close();
    for (let pauses = 0; pauses < 4; pauses++) await aWhile();
    expect(clients.map(({ closed }) => closed)).toEqual([false, false]);
    for (const client of clients) client.destroy();
  });
});

describe('a shutdown that gives up on a request names', () => {
  async function expectNamed({ listen, sessions, container }, text) {
    const { hangUp } = send(await listen(), '/api/users/7?key=secret');
    await until(() => sessions.length);
    await aWhile();
    const { code, message } = await container.dispose({ timeout: 20 }).catch((error) => error);
    hangUp();
    expect([code, message]).toEqual(['STOP_TIMEOUT', expect.stringContaining(text)]);
    expect(message).not.toContain('secret');
  }

  describe.each(['onRequest', 'preHandler', 'onSend', 'onResponse'])(
    "Fastify's %s hook",
    (kind) => {
      test.each([
        ['that never calls done', function audit() {}],
        [
          'whose promise never settles',
          function audit() {
            return never();
          },
        ],
      ])('%s', async (_what, hook) => {
        const made = await make.fastify({ hangUpTimeout: 500 });
        made.app.addHook(kind, (...args) => args.at(-1)()).addHook(kind, hook);
        made.app.get('/api/users/:id', async () => 'ok');
        await expectNamed(made, `GET /api/users/:id (in the ${kind} hook audit)`);
      });
    },
  );

  test("Fastify's handler, and not a hook that has ended", async () => {
    const made = await make.fastify({ hangUpTimeout: 500 });
    made.app.addHook('onResponse', async function audit() {});
    made.app.get('/api/users/:id', function findUser(_request, reply) {
      return (reply.send('ok'), never());
    });
    await expectNamed(made, 'GET /api/users/:id (in the handler findUser)');
  });

  test.each(EXPRESSES)("%s's route and handler", async (name) => {
    const made = make.express(name);
    made.app.use(
      '/api',
      require(name)
        .Router()
        .get('/users/:id', function findUser() {}),
    );
    await expectNamed(made, 'GET /api/users/:id (in findUser)');
  });

  test.each(EXPRESSES)("%s's path and middleware, before there is a route", async (name) => {
    const made = make.express(name);
    made.app.use(function authenticate() {});
    await expectNamed(made, 'GET /api/users/7 (in authenticate)');
  });

  test("Hono's route", async () => {
    const made = make.hono();
    made.app.get('/api/users/:id', never as any);
    await expectNamed(made, 'GET /api/users/:id');
  });

  test("Hono's path, before there is a route", async () => {
    const made = make.hono();
    made.app.use(never as any);
    await expectNamed(made, 'GET /api/users/7');
  });
});
