// The start and the end of a container that serves requests, with the server inside it or outside.
import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import { connect } from 'node:net';
import { createAdaptorServer } from '@hono/node-server';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { CONTAINER, createContainer, Lifecycle, provide, STOPPING, token, use } from 'unthread';
import * as forExpress from 'unthread/express';
import { unthreadFastify } from 'unthread/fastify';
import * as forHono from 'unthread/hono';
import { aWhile, gate, send, until } from './probe.js';
import { apps, EXPRESSES } from './servers.js';

const make = apps();
const SERVER = token<any>('server');
const lifecycle = Lifecycle.Singleton;
const address = { host: '127.0.0.1', port: 0 };

let log, entered, resume, agent;
beforeEach(() => {
  [log, entered, resume, agent] = [[], gate(), gate(), new Agent({ keepAlive: true })];
});
afterEach(() => agent.destroy());

const resources = [
  provide('database', {
    lifecycle,
    useAsyncFactory: async () => 'database',
    onDispose: () => log.push('database'),
  }),
  provide('transaction', {
    deps: ['database'],
    lifecycle: Lifecycle.ContainerScoped,
    useFactory: () => 'paid',
    onDispose: () => log.push('transaction'),
  }),
];

async function pay() {
  use('transaction');
  entered.open();
  await resume.opened;
  log.push('handler');
  return use<string>('transaction');
}

const LARGE = 'x'.repeat(30_000_000);

const responseOf = async (port, path) =>
  (await once(get({ host: '127.0.0.1', port, path, agent }), 'response'))[0].resume();

const eventStream = (response) =>
  void response.setHeader('content-type', 'text/event-stream').write('data: open\n\n');

const ofNode = (server) => ({
  server,
  listen: () => once(server.listen(address), 'listening'),
  close: () => once(server.close(), 'close'),
});

const builders = {
  async Fastify(container) {
    const app = Fastify();
    await app.register(unthreadFastify, { container });
    app.get('/', pay).get('/events', (_request, reply) => eventStream(reply.hijack().raw));
    app.get('/large', () => LARGE);
    return { server: app.server, listen: () => app.listen(address), close: () => app.close() };
  },
  ...Object.fromEntries(
    EXPRESSES.map((name) => [
      name,
      async (container) => {
        const app = require(name)().use(forExpress.scopePerRequest(container));
        app.get('/', async (_req, res) => res.send(await pay()));
        app.get('/events', (_req, res) => eventStream(res));
        app.get('/large', (_req, res) => res.end(LARGE));
        return ofNode(createServer(app));
      },
    ]),
  ),
  async Hono(container) {
    const app = new Hono().use(forHono.scopePerRequest(container));
    app.get('/', async (c) => c.text(await pay()));
    app.get('/events', (c) => streamSSE(c, (out) => (out.write('open'), new Promise(() => {}))));
    app.get('/large', (c) => c.text(LARGE));
    return ofNode(createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }));
  },
};

describe.each(Object.entries(builders))('%s', (_name, build) => {
  async function start(closeIn) {
    const options = { lifecycle, deps: [CONTAINER], onReady: 'listen', [closeIn]: 'close' };
    const server = provide(SERVER, { ...options, useAsyncFactory: build } as any);
    const container = createContainer({ providers: closeIn ? [...resources, server] : resources });
    await container.start();
    const made = closeIn ? container.resolve(SERVER) : await build(container);
    if (!closeIn) await made.listen();
    return { ...made, container, port: made.server.address().port };
  }

  test.each(['onStop', 'onDispose'])(
    'as a provider that closes in %s, it finishes a request, and the database closes last',
    async (closeIn) => {
      const { container, server, port } = await start(closeIn);
      const response = responseOf(port, '/');
      await entered.opened;
      const disposing = container.dispose();
      await aWhile();
      resume.open();
      await disposing;
      expect(await response).toMatchObject({ statusCode: 200, headers: { connection: 'close' } });
      expect([server.listening, log]).toEqual([false, ['handler', 'transaction', 'database']]);
    },
  );

  test('outside the container, it answers 503 while the last request finishes', async () => {
    const { container, close, port } = await start(undefined);
    const { reply } = send(port, '/', { agent });
    await entered.opened;
    const disposing = container.dispose();
    const refused = await responseOf(port, '/');
    expect(refused).toMatchObject({ statusCode: 503, headers: { connection: 'close' } });
    resume.open();
    await disposing;
    await close();
    expect(await reply).toEqual({ status: 200, text: 'paid' });
    expect(log).toEqual(['handler', 'transaction', 'database']);
  });

  test('an answer that a slow client is still reading is not cut short by close', async () => {
    const { container, server, port } = await start('onStop');
    const [response] = await once(get({ ...address, port, path: '/large', agent }), 'response');
    const disposing = container.dispose();
    await until(() => !server.listening);
    let length = 0;
    for await (const chunk of response) length += chunk.length;
    await disposing;
    expect(length).toBe(LARGE.length);
  });

  test('pipelined requests that have begun are all answered', async () => {
    const { container, port } = await start('onStop');
    const socket = connect(port, '127.0.0.1');
    let text = '';
    socket.on('data', (chunk) => (text += chunk));
    socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(3));
    await entered.opened;
    await aWhile();
    const disposing = container.dispose();
    resume.open();
    await Promise.all([disposing, once(socket, 'close')]);
    expect(text.match(/paid/g)).toHaveLength(3);
  });

  test.each(['onStop', 'onDispose'])(
    'at the limit an event stream is cut off, so a server that closes in %s does close',
    async (closeIn) => {
      const { container, server, port } = await start(closeIn);
      const { firstChunk, reply } = send(port, '/events');
      await firstChunk;
      const closed = once(server, 'close');
      await expect(container.dispose({ timeout: 50 })).rejects.toMatchObject({
        code: 'STOP_TIMEOUT',
      });
      await closed;
      expect([await reply, log]).toEqual([{ lost: true }, ['database']]);
    },
  );

  test('an event stream whose client has left without a sign does not fail the shutdown', async () => {
    const { container, port } = await start('onStop');
    const { firstChunk, hangUp } = send(port, '/events');
    await firstChunk;
    hangUp();
    await container.dispose({ timeout: 10_000 });
    expect(log).toEqual(['database']);
  });
});

test('Hono without Node answers 503, and stops a body at the limit', async () => {
  const { app, container } = make.hono();
  app.get('/', (c) => c.body(new ReadableStream()));
  const body = (await app.request('/')).text().catch(({ message }) => message);
  const disposing = container.dispose({ timeout: 200 }).catch(({ code }) => code);
  const refused = await app.request('/');
  expect([refused.status, refused.headers.get('connection')]).toEqual([503, 'close']);
  expect([await disposing, await body]).toEqual(['STOP_TIMEOUT', 'The container has shut down.']);
});

describe('a Fastify app that is itself a provider', () => {
  const factories = {
    'an async factory': {
      async useAsyncFactory(container) {
        const app = Fastify();
        await app.register(unthreadFastify, { container });
        return app.get('/', pay);
      },
    },
    'a factory that waits for ready': {
      async useAsyncFactory(container) {
        const app = Fastify().register(unthreadFastify, { container }).get('/', pay);
        await app.ready();
        return app;
      },
    },
    'a plain factory': {
      useFactory: (container) => Fastify().register(unthreadFastify, { container }).get('/', pay),
    },
    'a plain factory that serves from a child': {
      useFactory: (container) =>
        Fastify().register(unthreadFastify, { container, providers: [] }).get('/', pay),
    },
  };

  describe.each(Object.entries(factories))('from %s', (_name, factory) => {
    const containerWith = (hooks, ...more) => {
      const onReady = (app) => app.listen(address);
      const options = { lifecycle, deps: [CONTAINER], onReady, ...factory, ...hooks };
      return createContainer({ providers: [...resources, provide(SERVER, options), ...more] });
    };
    const onStop = (app) => app.close();

    test.each([
      ['close', 'onStop', { onStop }],
      ['close', 'no hook', {}],
      ['dispose', 'onStop', { onStop }],
      ['dispose', 'no hook', {}],
      ['both', 'onStop', { onStop }],
    ])(
      '%s during a request finishes, with %s, and the database closes last',
      async (how, _hook, hooks) => {
        const container = containerWith(hooks);
        await container.start();
        const app = container.resolve(SERVER);
        const { reply } = send(app.addresses()[0].port, '/', { agent });
        await entered.opened;
        const ending = Promise.all([
          how !== 'dispose' && app.close(),
          how !== 'close' && container.dispose(),
        ]);
        await aWhile();
        resume.open();
        await ending;
        expect(await reply).toEqual({ status: 200, text: 'paid' });
        expect([app.server.listening, log]).toEqual([
          false,
          ['handler', 'transaction', 'database'],
        ]);
      },
    );

    test('in a test that runs no onReady, getting it ready does not make it listen', async () => {
      const container = containerWith({ onStop });
      await container.start({ only: [SERVER] });
      const app = container.resolve(SERVER);
      await app.ready();
      expect(app.server.listening).toBe(false);
      await container.dispose();
    });

    test.each([
      ["a child's start", (root) => root.createChildContainer().start({ only: [SERVER] })],
      ['resolveAsync', (root) => root.resolveAsync(SERVER)],
    ])('%s builds it, though its own container is not starting', async (_how, build) => {
      const container = containerWith({ onStop });
      await build(container);
      await container.resolve(SERVER).ready();
      expect(container.resolve(SERVER).server.listening).toBe(false);
      await container.dispose();
    });

    test('a start that is rolled back closes it, and may be tried again', async () => {
      const onReady = jest.fn().mockRejectedValueOnce(new Error('no'));
      const later = provide('later', {
        lifecycle,
        deps: [SERVER],
        useFactory: () => ({}),
        onReady,
      });
      const container = containerWith({ onStop }, later);
      await expect(container.start()).rejects.toThrow('The onReady of later failed');
      await container.start();
      expect(container.resolve(SERVER).server.listening).toBe(true);
      await container.dispose();
    });
  });
});

describe('closing a Fastify app that is outside the container', () => {
  test('aborts STOPPING first, so that event streams end, and onClose hooks still resolve', async () => {
    const { app, listen, container } = await make.fastify({}, { forceCloseConnections: false });
    app.addHook('onClose', async () => log.push(await container.runInScope(() => 'resolved')));
    app.get('/', (_request, reply) => {
      eventStream(reply.hijack().raw);
      use(STOPPING).addEventListener('abort', () => reply.raw.end());
    });
    const { firstChunk, reply } = send(await listen(), '/', { agent });
    await firstChunk;
    await app.close();
    expect([(await reply).status, log]).toEqual([200, ['resolved']]);
  });

  test('cuts off an event stream that takes no notice, at hangUpTimeout', async () => {
    const options = [{ hangUpTimeout: 50 }, { forceCloseConnections: false }];
    const { app, listen, sessions } = await make.fastify(...options);
    app.get('/', (_request, reply) => eventStream(reply.hijack().raw));
    const { firstChunk, reply } = send(await listen(), '/');
    await firstChunk;
    await app.close();
    await until(() => sessions[0].closed);
    expect(await reply).toEqual({ lost: true });
  });
});
