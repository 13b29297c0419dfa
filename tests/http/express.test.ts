import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { token, use } from 'unthread';
import { REQUEST, scopePerRequest } from 'unthread/express';
import { aWhile, gate, probe, send, SESSION, until } from './probe.js';
import { listening } from './servers.js';

describe.each(['express', 'express4'])('%s', (name) => {
  const express = require(name);
  let server;
  afterEach(async () => {
    await server?.close();
    jest.restoreAllMocks();
  });

  function setUp({ onClose, ...options }: any = {}, app = express()) {
    const probed = probe(REQUEST, (request) => request.get('x-id'), onClose);
    app.use(scopePerRequest(probed.container, options));
    const listen = async () => (server = await listening(app.listen(0, '127.0.0.1'))).port;
    return { ...probed, app, listen };
  }

  test("use works after middleware that reads the body through the request's events", async () => {
    const { app, listen } = setUp();
    app.use((req, _res, next) => req.on('end', next).resume());
    app.post('/', (_req, res) => res.send(use(SESSION).id));
    const { reply } = send(await listen(), '/', { body: { text: 'x'.repeat(500_000) } });
    expect(await reply).toEqual({ status: 200, text: 'a' });
  });

  test("use works in listeners for the response's finish and close", async () => {
    const { app, listen, sessions } = setUp();
    const seen = [];
    app.get('/', (_req, res) => {
      for (const event of ['finish', 'close']) res.on(event, () => seen.push(use(SESSION).closed));
      res.end();
    });
    await send(await listen(), '/').reply;
    await until(() => sessions[0]?.closed);
    expect(seen).toEqual([0, 0]);
  });

  test('a handler that never ends its response loses its scope at the timeout', async () => {
    const { app, listen, sessions } = setUp({ hangUpTimeout: 20 });
    app.get('/', (_req, res) => res.write(use(SESSION).id));
    const { firstChunk, hangUp } = send(await listen(), '/');
    await firstChunk;
    await aWhile();
    expect(sessions[0].closed).toBe(0);
    hangUp();
    await until(() => sessions[0].closed);
  });

  test('after a hang-up, a piped generator finishes its clean-up first', async () => {
    const { app, listen, sessions } = setUp();
    let closed;
    async function* rows(session) {
      try {
        for (;;) yield await sleep(2, 'row');
      } finally {
        await sleep(30);
        closed = session.closed;
      }
    }
    app.get('/', (_req, res) => {
      const source = Readable.from(rows(use(SESSION)));
      source.pipe(res).on('close', () => source.destroy());
    });
    const { firstChunk, hangUp } = send(await listen(), '/');
    await firstChunk;
    hangUp();
    await until(() => sessions[0].closed);
    expect(closed).toBe(0);
  });

  test('a client that left before the middleware ran still has its scope disposed', async () => {
    const entered = gate();
    const early = express().use((_req, res, next) => (entered.open(), res.on('close', next)));
    const { app, listen, sessions } = setUp({}, early);
    app.get('/', (_req, res) => res.send(use(SESSION).id));
    const { hangUp } = send(await listen(), '/');
    await entered.opened;
    hangUp();
    await until(() => sessions[0]?.closed);
  });

  test('mounted again, it regains a context that middleware lost, and opens no scope', async () => {
    const { app, listen, container, counts } = setUp();
    const waiting = [];
    app.use((_req, _res, next) => waiting.push(next) === 2 && waiting.forEach((go) => go()));
    app.get('/', scopePerRequest(container), (_req, res) => res.send(use(SESSION).id));
    const port = await listen();
    const replies = await Promise.all(['a', 'b'].map((id) => send(port, '/', { id }).reply));
    expect(replies.map(({ text }) => text)).toEqual(['a', 'b']);
    expect(counts.opened).toBe(2);
  });

  test('a router can serve from a child container', async () => {
    const { app, listen, container } = setUp();
    const AREA = token('area', { default: 'shop' });
    const show = (req, res) => res.json([use(AREA), req.scope.resolve(AREA)]);
    app.use('/admin', scopePerRequest(container.createChildContainer().bind(AREA, 'admin')), show);
    app.use(show);
    const port = await listen();
    expect((await send(port, '/admin').reply).text).toBe('["admin","admin"]');
    expect((await send(port, '/').reply).text).toBe('["shop","shop"]');
  });

  test('a container that is disposed under a request does not stop its reply', async () => {
    const { app, listen, container } = setUp();
    app.get('/', (_req, res) => void container.dispose().then(() => res.send('sent')));
    app.use((error, _req, res, _next) => res.send(error.code));
    const port = await listen();
    expect((await send(port, '/').reply).text).toBe('sent');
    expect((await send(port, '/').reply).text).toBe('DISPOSED');
  });

  test('a disposal error is logged by default', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const { app, listen } = setUp({ onClose: () => Promise.reject(new Error('stuck')) });
    app.get('/', (_req, res) => res.json(use(SESSION)));
    await send(await listen(), '/').reply;
    await until(() => logged.mock.calls.length);
    expect(logged.mock.calls[0][1].code).toBe('DISPOSE_FAILED');
  });
});

test.each([-1, NaN, Infinity, '5'])('a hangUpTimeout of %p is refused', (hangUpTimeout: any) => {
  const { container } = probe(REQUEST, String);
  expect(() => scopePerRequest(container, { hangUpTimeout })).toThrow('number of milliseconds');
});
