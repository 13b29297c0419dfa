// The code behind a streamed or compressed body has the scope until it stops, and no longer.
import { once } from 'node:events';
import { PassThrough, pipeline, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import fastifyCompress from '@fastify/compress';
import { compress } from 'hono/compress';
import { stream, streamSSE } from 'hono/streaming';
import { aWhile, endlessRows, expectOpenUntil, gate, send, until, whoseScope } from './probe.js';
import { apps, EXPRESSES } from './servers.js';

const make = apps();
const headers = { 'accept-encoding': 'gzip' };
const noop = () => {};

let log;
beforeEach(() => void (log = { rows: new Set() }));
const rows = () => Readable.from(endlessRows(log));

/** A web stream whose `cancel` waits for the generator's clean-up. */
function webRows() {
  const generator = endlessRows(log);
  return new ReadableStream({
    pull: async (controller) =>
      controller.enqueue(Buffer.from((await generator.next()).value || '')),
    cancel: async () => void (await generator.return()),
  });
}

async function hangUpMidway(port) {
  const { firstChunk, hangUp } = send(port, '/', { headers });
  await firstChunk;
  hangUp();
}

async function expectCleanUpInScope(port, sessions) {
  await hangUpMidway(port);
  await until(() => sessions[0].closed);
  expect(log).toEqual({ rows: new Set(['a']), cleanUp: 'a' });
}

describe('Fastify', () => {
  describe.each([false, true])('compressed: %s', (compressed) => {
    test.each([
      ['a generator', rows],
      ['a generator behind a transform', () => pipeline(rows(), new PassThrough(), noop)],
      ['a web stream', webRows],
      ['a Response', () => new Response(webRows())],
    ])('after a hang-up, %s cleans up in the scope', async (_name, body) => {
      const { app, listen, sessions } = await make.fastify();
      if (compressed) await app.register(fastifyCompress);
      app.get('/', async () => body());
      await expectCleanUpInScope(await listen(), sessions);
    });
  });

  test('after a hang-up, a generator given to reply.compress cleans up in the scope', async () => {
    const { app, listen, sessions } = await make.fastify();
    await app.register(fastifyCompress, { global: false });
    app.get('/', (_request, reply) => void reply.compress(rows()));
    await expectCleanUpInScope(await listen(), sessions);
  });

  test('a generator that HEAD drains after the reply has the scope to its end', async () => {
    const { app, listen, sessions } = await make.fastify();
    const seen = [];
    async function* slow() {
      for (let row = 0; row < 3; row++) yield String(seen.push(await sleep(20).then(whoseScope)));
    }
    app.get('/', async () => Readable.from(slow()));
    await send(await listen(), '/', { method: 'HEAD' }).reply;
    await until(() => sessions[0].closed);
    expect(seen).toEqual(['a', 'a', 'a']);
  });

  test.each([
    ['a Node stream', rows],
    ['a web stream', () => new ReadableStream()],
  ])('%s that a hook drops does not keep the scope', async (_name, body) => {
    const { app, listen, sessions } = await make.fastify();
    app.get('/', { onSend: async () => 'other' }, async () => body());
    expect((await send(await listen(), '/').reply).text).toBe('other');
    await until(() => sessions[0].closed);
  });

  test('a Response keeps its status and headers', async () => {
    const { app, listen } = await make.fastify();
    app.get('/', async () => new Response('made', { status: 201, headers: { 'x-kind': 'new' } }));
    const response = await fetch(`http://127.0.0.1:${await listen()}`);
    expect([response.status, response.headers.get('x-kind'), await response.text()]).toEqual([
      201,
      'new',
      'made',
    ]);
  });
});

describe.each(EXPRESSES)('%s', (name) => {
  test.each([
    ['with callbacks', false],
    ['that is async', true],
  ])(
    'after a hang-up, a handler %s that writes into gzip keeps the scope',
    async (_how, isAsync) => {
      const { app, listen, sessions } = make.express(name);
      const resume = gate();
      app.get('/', (_req, res) => {
        const gzip = createGzip();
        gzip.pipe(res);
        gzip.write('first', () => gzip.flush());
        const work = resume.opened.then(() => void gzip.end('last'));
        return isAsync ? work : undefined;
      });
      await hangUpMidway(await listen());
      await expectOpenUntil(resume, sessions);
    },
  );

  test('after a hang-up, a generator in a pipeline with gzip cleans up in the scope', async () => {
    const { app, listen, sessions } = make.express(name);
    app.get('/', (_req, res) => void pipeline(rows(), createGzip(), res, noop));
    await expectCleanUpInScope(await listen(), sessions);
  });

  test('where the start of a long pipeline cannot be seen, the scope is kept until the timeout', async () => {
    const { app, listen, sessions } = make.express(name, { hangUpTimeout: 1000 });
    app.get('/', (_req, res) => void pipeline(rows(), new PassThrough(), createGzip(), res, noop));
    await expectCleanUpInScope(await listen(), sessions);
  });

  test('after a hang-up, a generator that nobody destroys has the scope until it stalls', async () => {
    const { app, listen, sessions } = make.express(name);
    app.get('/', (_req, res) => void rows().pipe(res));
    await hangUpMidway(await listen());
    await until(() => sessions[0].closed);
    await aWhile();
    expect(log.rows).toEqual(new Set(['a']));
  });

  test('a part that was piped earlier is not taken for the whole answer', async () => {
    const { app, listen, sessions } = make.express(name);
    const resume = gate();
    app.get('/', (_req, res) => {
      Readable.from(['header']).pipe(res, { end: false });
      resume.opened.then(() => res.end());
    });
    await hangUpMidway(await listen());
    await expectOpenUntil(resume, sessions);
  });

  describe('with the compression middleware', () => {
    function setUp(handler) {
      const made = make.express(name);
      made.app.use(require('compression')()).get('/', (_req, res) => handler(res.type('text')));
      return made;
    }

    test('a handler that ends its response after a hang-up has the scope until then', async () => {
      const resume = gate();
      const { listen, sessions } = setUp((res) => {
        res.write('first');
        res.flush();
        resume.opened.then(() => res.end());
      });
      await hangUpMidway(await listen());
      await expectOpenUntil(resume, sessions);
    });

    test('a hang-up while an ended body is being compressed gives the scope up', async () => {
      const { listen, sessions } = setUp((res) => {
        res.end(require('node:crypto').randomBytes(20_000_000));
      });
      await hangUpMidway(await listen());
      await until(() => sessions[0].closed);
    });

    test('after a hang-up, a generator cleans up in the scope', async () => {
      const { listen, sessions } = setUp((res) => void pipeline(rows(), res, noop));
      await expectCleanUpInScope(await listen(), sessions);
    });
  });
});

/** Hono's older servers collect a text body whole, unless they are told not to. */
function streamingHono(...args: Parameters<typeof make.hono>) {
  const made = make.hono(...args);
  made.app.use((c, next) => (c.header('x-accel-buffering', 'no'), next()));
  return made;
}

describe.each([
  ['on Node', (_app) => ({})],
  ['with web streams alone', (app) => ({ fetch: (request) => app.fetch(request) })],
])('Hono %s', (_name, serverOptions) => {
  test.each([false, true])(
    'after a hang-up, a body cleans up in the scope (compressed: %s)',
    async (compressed) => {
      const { app, listen, sessions } = streamingHono();
      if (compressed) app.use(compress());
      app.get('/', (c) => c.body(webRows(), 200, { 'content-type': 'text/plain' }));
      await expectCleanUpInScope(await listen(serverOptions(app)), sessions);
    },
  );

  test.each([
    ['stream', stream],
    ['streamSSE', streamSSE],
  ])(
    'after a hang-up, the callback of %s has the scope until it returns',
    async (_helper, helper: any) => {
      const { app, listen, sessions } = streamingHono();
      const resume = gate();
      app.get('/', (c) => helper(c, async (out) => (await out.write('first'), resume.opened)));
      await hangUpMidway(await listen(serverOptions(app)));
      await expectOpenUntil(resume, sessions);
    },
  );

  test('a callback that never returns loses its scope at the timeout', async () => {
    const { app, listen, sessions } = streamingHono({ hangUpTimeout: 20 });
    app.get('/', (c) => stream(c, (out) => (out.write('first'), new Promise(noop))));
    const { firstChunk, hangUp } = send(await listen(serverOptions(app)), '/');
    await firstChunk;
    await aWhile();
    expect(sessions[0].closed).toBe(0);
    hangUp();
    await until(() => sessions[0].closed);
  });

  test.each([
    ['throws', () => Promise.reject(new Error('no'))],
    ['answers otherwise', async (c) => void (c.res = c.text('other'))],
    [
      'begins to read it and throws',
      (c) => (c.res.body.pipeThrough(new TransformStream()), Promise.reject(new Error('no'))),
    ],
  ])('a body is stopped when earlier middleware %s', async (_what, drop) => {
    const { app, listen, sessions } = streamingHono({ hangUpTimeout: 50 }, (first) => {
      first.use(async (c, next) => (await next(), drop(c)));
      first.onError((_error, c) => c.text('other'));
    });
    app.get('/', (c) => c.body(new ReadableStream()));
    expect((await send(await listen(serverOptions(app)), '/').reply).text).toBe('other');
    await until(() => sessions[0].closed);
  });
});

test('after a hang-up, earlier Hono middleware that reads a copy of the body gets all of it', async () => {
  let copy;
  const { app, listen } = streamingHono({}, (first) =>
    first.use(async (c, next) => (await next(), void (copy = c.res.clone().text()))),
  );
  const resume = gate();
  app.get('/', (c) =>
    stream(c, async (out) => {
      await out.write('first');
      await resume.opened;
      for (const part of [' second', ' third', ' last']) await out.write(part);
    }),
  );
  await hangUpMidway(await listen());
  await aWhile();
  await aWhile();
  resume.open();
  expect(await copy).toBe('first second third last');
});

test("listeners on Hono's Node response see the scope", async () => {
  const { app, listen, sessions } = streamingHono();
  let seen;
  app.get('/', async (c: any) => {
    c.env.outgoing.on('close', () => (seen = whoseScope()));
    await once(c.env.outgoing, 'close');
    return c.text('late');
  });
  const { hangUp } = send(await listen(), '/');
  await until(() => sessions.length);
  hangUp();
  await until(() => sessions[0].closed);
  expect(seen).toBe('a');
});
