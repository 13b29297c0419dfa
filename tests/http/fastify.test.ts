import { execFile } from 'node:child_process';
import { connect } from 'node:http2';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import Fastify from 'fastify';
import { createContainer, defineModule, Lifecycle, optional, provide, token, use } from 'unthread';
import { REQUEST, unthreadFastify } from 'unthread/fastify';
import { withContainer } from 'unthread/testing';
import { aWhile, expectOpenUntil, gate, probe, send, SESSION, until } from './probe.js';

let app;
afterEach(() => app?.close().catch(() => {}));

async function setUp({ onClose, ...options }: any = {}, fastifyOptions = {}) {
  const probed = probe(REQUEST, (request) => request.headers['x-id'], onClose);
  app = Fastify({ forceCloseConnections: true, ...fastifyOptions });
  await app.register(unthreadFastify, { container: probed.container, ...options });
  return probed;
}

async function listen() {
  if (!app.server.listening) await app.listen({ host: '127.0.0.1', port: 0 });
  return app.addresses()[0].port;
}

const get = async (path, id?) => send(await listen(), path, { id }).reply;
const getJson = async (path) => JSON.parse((await get(path)).text);

const resource = (key, log, onDispose = () => {}) =>
  provide(key, {
    lifecycle: Lifecycle.Singleton,
    useAsyncFactory: async () => (await sleep(5), log.push(`open ${key.description}`), 'ready'),
    onDispose: () => (log.push(`close ${key.description}`), onDispose()),
  });
const DB = token('db');
const AUDIT = token('audit');

describe('the life of the container', () => {
  test('it is started before the server is ready, and disposed on close', async () => {
    const log = [];
    const container = createContainer({ providers: [resource(DB, log)] });
    app = Fastify().register(unthreadFastify, { container });
    await app.ready();
    expect(app.container.resolve(DB)).toBe('ready');
    await app.close();
    expect(log).toEqual(['open db', 'close db']);
  });

  test("a test's child is started without its onReady hooks, so no worker runs", async () => {
    const [onStart, onReady] = [jest.fn(), jest.fn()];
    const worker = { useFactory: () => ({}), lifecycle: Lifecycle.Singleton, onStart, onReady };
    const root = createContainer({ providers: [provide('worker', worker)] });
    await withContainer(root, { fresh: true, start: false }, async (container) => {
      const server = Fastify().register(unthreadFastify, { container });
      await server.ready();
      await server.close();
    });
    expect([onStart.mock.calls.length, onReady.mock.calls.length]).toEqual([1, 0]);
  });

  test('a failed start keeps the server from listening', async () => {
    const refuse = () => Promise.reject(new Error('refused'));
    const providers = [provide(DB, { useAsyncFactory: refuse, lifecycle: Lifecycle.Singleton })];
    app = Fastify().register(unthreadFastify, { container: createContainer({ providers }) });
    await expect(listen()).rejects.toMatchObject({ code: 'CONSTRUCTION_FAILED', path: ['db'] });
    expect(app.server.listening).toBe(false);
  });

  test.each([false, true])('close waits for a running handler (hung up: %s)', async (hungUp) => {
    const log = [];
    const [entered, resume] = [gate(), gate()];
    await setUp(
      { providers: [resource(DB, log)], onClose: () => sleep(10).then(() => log.push('scope')) },
      { forceCloseConnections: false },
    );
    app.get('/', async () => {
      use(SESSION);
      entered.open();
      await resume.opened;
      log.push('handler');
      return use(DB);
    });
    const { reply, hangUp } = send(await listen(), '/');
    await entered.opened;
    if (hungUp) hangUp();
    const closing = app.close();
    await aWhile();
    resume.open();
    await closing;
    expect(log).toEqual(['open db', 'handler', 'scope', 'close db']);
    expect(await reply).toEqual(hungUp ? { lost: true } : { status: 200, text: 'ready' });
  });

  test('close gives up, with a warning, on a handler that never ends', async () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    const lines = [];
    const logger = { level: 'warn', stream: { write: (line) => lines.push(JSON.parse(line).msg) } };
    const { sessions } = await setUp({ hangUpTimeout: 20 }, { logger });
    app.get('/', () => new Promise(() => use(SESSION)));
    send(await listen(), '/');
    await until(() => sessions.length);
    await app.close();
    expect(sessions[0].closed).toBe(1);
    expect(lines).toEqual(['Disposing the container under 1 unfinished request(s)']);
  });

  test('a container that fails to dispose rejects close, and the outer one is still disposed', async () => {
    const log = [];
    await setUp({ providers: [resource(DB, log)] });
    const providers = [resource(AUDIT, log, () => Promise.reject(new Error('stuck')))];
    app.register(async (inner) => inner.register(unthreadFastify, { providers }));
    await app.ready();
    await expect(app.close()).rejects.toMatchObject({ code: 'DISPOSE_FAILED' });
    expect(log).toEqual(['open db', 'open audit', 'close audit', 'close db']);
  });
});

describe('an encapsulated plugin', () => {
  test('brings modules that its siblings and its parent do not see', async () => {
    const log = [];
    const NAME = token('name');
    const audit = defineModule({
      name: 'audit',
      inputs: { name: NAME },
      providers: [resource(AUDIT, log)],
    });
    const container = createContainer({ providers: [resource(DB, log)] });
    const look = async () => [use(DB), use(optional(AUDIT)), use(optional(NAME))];
    app = Fastify();
    await app.register(unthreadFastify, { container });
    app.register(async (admin) => {
      await admin.register(unthreadFastify, { modules: [audit], values: { name: 'admin' } });
      admin.get('/admin', look);
      admin.register(async (deeper) => void deeper.get('/deeper', look));
    });
    app.register(async (shop) => void shop.get('/shop', look));
    app.get('/', look);

    for (const url of ['/admin', '/deeper']) {
      expect(await getJson(url)).toEqual(['ready', 'ready', 'admin']);
    }
    for (const url of ['/shop', '/']) expect(await getJson(url)).toEqual(['ready', null, null]);
    await app.close();
    expect(log).toEqual(['open db', 'open audit', 'close audit', 'close db']);
  });

  test("shares one scope with the outer plugin's hooks", async () => {
    const { container, sessions } = await setUp();
    app.addHook('onRequest', async () => void use(SESSION));
    app.register(async (inner) => {
      await inner.register(unthreadFastify, { container: container.createChildContainer() });
      inner.get('/', async () => use(SESSION) === sessions[0]);
    });
    expect(await getJson('/')).toBe(true);
    await until(() => sessions[0].closed);
    expect(sessions).toHaveLength(1);
  });

  test('a second registration at the same level is refused', async () => {
    const { container } = await setUp();
    app.register(unthreadFastify, { container });
    await expect(app.ready()).rejects.toThrow('already registered');
  });
});

describe('the life of a scope', () => {
  test('it lasts while a handler works on after its reply', async () => {
    const { sessions } = await setUp();
    const resume = gate();
    let closed;
    app.get('/', async (_request, reply) => {
      setTimeout(() => reply.send('sent'), 1);
      await reply;
      await resume.opened;
      closed = use(SESSION).closed;
    });
    expect((await send(await listen(), '/').reply).text).toBe('sent');
    await aWhile();
    resume.open();
    await until(() => sessions[0]?.closed);
    expect(closed).toBe(0);
  });

  test('it lasts through asynchronous onResponse hooks', async () => {
    const { sessions } = await setUp();
    const seen = [];
    const hook = async () => (await sleep(20), void seen.push(use(SESSION).closed));
    app.addHook('onResponse', hook);
    app.get('/', { onResponse: hook }, () => 'ok');
    await send(await listen(), '/').reply;
    await until(() => sessions[0]?.closed);
    expect(seen).toEqual([0, 0]);
  });

  test('it ends at once if an onResponse hook fails', async () => {
    const { counts } = await setUp();
    app.get('/', { onResponse: () => Promise.reject(new Error('no')) }, () => 'ok');
    await get('/');
    await until(() => counts.disposed === 1);
  });

  const endless = () => {
    const stream = new PassThrough();
    stream.write('first');
    return stream;
  };
  test.each([
    ['returns nothing', async () => {}],
    [
      'returns the reply, and sends later',
      async (reply) => (setTimeout(() => reply.send('x')), reply),
    ],
    ['returns the reply with a stream', async (reply) => reply.send(endless())],
    ['returns a web stream', async () => new ReadableStream()],
    ['returns a Response', async () => new Response(new ReadableStream())],
    ['hijacks the reply', async (reply) => void reply.hijack()],
  ])('after a hang-up it ends when the handler %s', async (_name, finish) => {
    const { sessions } = await setUp();
    const resume = gate();
    app.get('/', async (_request, reply) => (use(SESSION), await resume.opened, finish(reply)));
    const { hangUp } = send(await listen(), '/');
    await until(() => sessions.length);
    hangUp();
    await expectOpenUntil(resume, sessions);
  });

  test('a hang-up closes nothing under a handler that is feeding a stream', async () => {
    const { sessions } = await setUp();
    const resume = gate();
    app.get('/', async (_request, reply) => {
      use(SESSION);
      reply.send(endless());
      await resume.opened;
    });
    const { firstChunk, hangUp } = send(await listen(), '/');
    await firstChunk;
    hangUp();
    await expectOpenUntil(resume, sessions);
  });

  test('a route from before the plugin loaded keeps its scope until it replies', async () => {
    const { container, sessions } = probe(REQUEST, () => 'early');
    const resume = gate();
    app = Fastify().register(unthreadFastify, { container });
    app.get('/', async () => (use(SESSION), await resume.opened, 'late'));
    const { hangUp } = send(await listen(), '/');
    await until(() => sessions.length);
    hangUp();
    await expectOpenUntil(resume, sessions);
  });

  test('over HTTP/2 it ends after a reply, and after a reset once the handler is done', async () => {
    const { sessions } = await setUp({}, { http2: true });
    const resume = gate();
    app.get('/quick', async () => use(SESSION).closed);
    app.get('/slow', async () => (use(SESSION), await resume.opened, 'late'));
    const client = connect(`http://127.0.0.1:${await listen()}`);
    try {
      client.request({ ':path': '/quick' }).resume();
      await until(() => sessions[0]?.closed);
      const slow = client.request({ ':path': '/slow' }).on('error', () => {});
      await until(() => sessions[1]);
      slow.destroy();
      await aWhile();
      expect(sessions[1].closed).toBe(0);
      resume.open();
      await until(() => sessions[1].closed);
    } finally {
      client.destroy();
    }
  });
});

test('a handler has its own scope after a hook has lost the context', async () => {
  await setUp();
  const waiting = [];
  app.addHook('preHandler', (_request, _reply, done) => {
    if (waiting.push(done) === 2) waiting.forEach((resume) => resume());
  });
  app.get('/', () => use(SESSION).id);
  await listen();
  const replies = ['a', 'b'].map((id) => get('/', id));
  expect((await Promise.all(replies)).map(({ text }) => text)).toEqual(['a', 'b']);
});

test("a route keeps its handler's name and this, its config, and a thenable runs once", async () => {
  await setUp();
  const then = jest.fn((resolve) => resolve('rows'));
  const seen = [];
  app.addHook('onRoute', ({ handler }) => seen.push(handler.name));
  app.get('/', { config: { tag: 'kept' }, exposeHeadRoute: false }, function listRows(request) {
    seen.push(this === app, request.routeOptions.config.tag);
    return { then };
  });
  expect((await get('/')).text).toBe('rows');
  expect(seen).toEqual(['listRows', true, 'kept']);
  expect(then).toHaveBeenCalledTimes(1);
});

test('a hook that replies before the plugin has run opens no scope', async () => {
  const { container, counts } = probe(REQUEST, () => '');
  app = Fastify().addHook('onRequest', async (_request, reply) => reply.code(401).send('no'));
  await app.register(unthreadFastify, { container });
  app.get('/', () => 'yes');
  expect((await get('/')).status).toBe(401);
  expect(counts.opened).toBe(0);
});

test("a disposal error goes to the request's log by default", async () => {
  const lines = [];
  const logger = { level: 'error', stream: { write: (line) => lines.push(JSON.parse(line)) } };
  await setUp({ onClose: () => Promise.reject(new Error('stuck')) }, { logger });
  app.get('/', () => use(SESSION));
  await get('/');
  await app.close();
  expect(lines).toMatchObject([{ reqId: 'req-1', err: { code: 'DISPOSE_FAILED' } }]);
});

test('with ambient: false there is a scope, and no use()', async () => {
  const { sessions } = await setUp({ ambient: false });
  app.get('/', async (request) => (request.scope.resolve(SESSION), use(SESSION)));
  expect((await getJson('/')).code).toBe('NO_CONTEXT');
  await until(() => sessions[0].closed);
});

// Jest cannot load what app.inject needs on Node 20, so this runs in a process of its own.
test('app.inject gets a scope that is disposed', async () => {
  const program = require.resolve('./fixtures/inject.mjs');
  const { stdout } = await promisify(execFile)(process.execPath, [program]);
  expect(stdout).toBe(
    '200 /plain closed\n200 /stream closed\n500 /throw closed\n404 /none closed\n',
  );
});
