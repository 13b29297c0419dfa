// Every hook, middleware and handler sees its own request's scope, and holds it while it runs.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fastifyStatic from '@fastify/static';
import { Hono } from 'hono';
import { createContainer, token, use } from 'unthread';
import * as forExpress from 'unthread/express';
import * as forHono from 'unthread/hono';
import { aWhile, callbackPool, expectOpenUntil, gate, send, until, whoseScope } from './probe.js';
import { apps, EXPRESSES } from './servers.js';
import { has, testIf } from './versions.js';

const make = apps();
const USER = token<string>('user', { perScope: true });

/** Sends three requests at once, and gives the steps at which each saw its own scope or another. */
function overlap() {
  const seen = { a: [], b: [], c: [] };
  return {
    pool: callbackPool(() => 10),
    note(step, id) {
      const found = whoseScope();
      seen[id].push(found === id ? step : `${step} saw ${found}`);
    },
    async expectSteps(port, path, sessions, steps) {
      const ids = Object.keys(seen);
      await Promise.all(ids.map((id) => send(port, path, { id, body: {} }).reply));
      await until(() => sessions.length === 3 && sessions.every(({ closed }) => closed));
      expect(seen).toEqual({ a: steps, b: steps, c: steps });
    },
  };
}

async function hangUpOn(port, sessions, options = {}) {
  const { hangUp } = send(port, '/', options);
  await until(() => sessions.length);
  hangUp();
}

describe('Fastify', () => {
  test('after hooks that call done from a pool, every step sees its own request', async () => {
    const { app, listen, sessions } = await make.fastify();
    const { pool, note, expectSteps } = overlap();
    const pooled =
      (step) =>
      (request, ...rest) => (note(step, request.headers['x-id']), pool(rest.at(-1)));
    const early = ['onRequest', 'preParsing', 'preValidation', 'preHandler'];
    for (const step of [...early, 'onError', 'preSerialization', 'onSend', 'onResponse']) {
      app.addHook(step, pooled(step)).addHook(step, (...args) => pool(args.at(-1)));
    }
    app.addContentTypeParser('application/json', { parseAs: 'string' }, (request, _text, done) => {
      note('parser', request.headers['x-id']);
      pool(() => done(null, request.headers['x-id']));
    });
    app.setErrorHandler((_error, { body }, reply) => {
      note('errorHandler', body);
      pool(() => reply.send({ toJSON: () => note('serializer', body) ?? 'failed' }));
    });
    const validatorCompiler = () => (body) => (note('validator', body), true);
    app.post('/', { schema: { body: {} }, validatorCompiler }, ({ body }, reply) => {
      note('handler', body);
      pool(() => reply.send(new Error('no')));
    });
    await expectSteps(await listen(), '/', sessions, [
      ...[
        'onRequest',
        'preParsing',
        'parser',
        'preValidation',
        'validator',
        'preHandler',
        'handler',
      ],
      ...['onError', 'errorHandler', 'preSerialization', 'serializer', 'onSend', 'onResponse'],
    ]);
  });

  test('a parser that reads the body through its events sees the scope', async () => {
    const { app, listen } = await make.fastify();
    app.addContentTypeParser('application/json', (_request, payload, done) => {
      payload.on('end', () => done(null, whoseScope())).resume();
    });
    app.post('/', ({ body }) => body);
    expect((await send(await listen(), '/', { body: 'x'.repeat(500_000) }).reply).text).toBe('a');
  });

  test.each(['/nowhere', '/passed-on', '/files/missing.txt'])(
    'the 404 of %s keeps its scope to the last hook, and no longer',
    async (path) => {
      const { app, listen, sessions } = await make.fastify();
      const seen = [];
      await app.register(fastifyStatic, { root: __dirname, prefix: '/files/' });
      app.addHook('onResponse', async () => void seen.push(await sleep(10).then(whoseScope)));
      app.addHook('onResponse', (_request, _reply, done) => {
        setTimeout(() => (seen.push(whoseScope()), done()), 10);
      });
      app.get('/passed-on', async (_request, reply) => reply.callNotFound());
      app.setNotFoundHandler(async (_request, reply) => {
        reply.code(404).send('none');
        seen.push(await sleep(60).then(whoseScope));
      });
      expect((await send(await listen(), path).reply).status).toBe(404);
      await until(() => sessions[0].closed);
      expect(seen).toEqual(['a', 'a', 'a']);
    },
  );

  test('a file that is served gives its scope up', async () => {
    const { app, listen, sessions } = await make.fastify();
    await app.register(fastifyStatic, { root: __dirname });
    expect((await send(await listen(), '/probe.ts').reply).text).toContain('whoseScope');
    await until(() => sessions[0].closed);
  });

  // Earlier versions have no handlerTimeout.
  testIf(has('fastify', '5.8'))(
    'after handlerTimeout, the error handler and the late handler both have the scope',
    async () => {
      const { app, listen, sessions } = await make.fastify({}, { handlerTimeout: 20 });
      const resume = gate();
      app.setErrorHandler(async ({ code }) => `${code} ${await sleep(1).then(whoseScope)}`);
      app.get('/', () => resume.opened);
      expect((await send(await listen(), '/').reply).text).toBe('FST_ERR_HANDLER_TIMEOUT a');
      await expectOpenUntil(resume, sessions);
    },
  );

  test.each([
    ['onRequestAbort', {}],
    ['onTimeout', { connectionTimeout: 200 }],
  ])('an async %s hook has the scope to its end', async (hook, serverOptions) => {
    const { app, listen, sessions } = await make.fastify({}, serverOptions);
    const entered = gate();
    const seen = [];
    app.addHook(hook, async (_request) => {
      seen.push(whoseScope());
      entered.open();
      seen.push(await sleep(30).then(whoseScope));
    });
    app.get('/', () => entered.opened);
    const { hangUp } = send(await listen(), '/');
    await until(() => sessions.length);
    if (hook === 'onRequestAbort') hangUp();
    await until(() => sessions[0].closed);
    expect(seen).toEqual(['a', 'a']);
  });

  test('a hook that replies and works on keeps the scope', async () => {
    const { app, listen, sessions } = await make.fastify();
    const resume = gate();
    app.addHook('preHandler', async (_request, reply) => (reply.send('no'), await resume.opened));
    app.get('/', () => 'yes');
    expect((await send(await listen(), '/').reply).text).toBe('no');
    await expectOpenUntil(resume, sessions);
  });

  test('a route from before the plugin keeps its scope after its reply', async () => {
    const resume = gate();
    const { listen, sessions } = await make.fastify({}, {}, async (app) => {
      app.get('/', async (_request, reply) => (reply.send('sent'), await resume.opened));
    });
    await send(await listen(), '/').reply;
    await expectOpenUntil(resume, sessions);
  });

  test('a hijacked reply keeps its scope until it is ended, after a hang-up too', async () => {
    const { app, listen, sessions } = await make.fastify();
    const resume = gate();
    app.get('/', (_request, reply) => {
      reply.hijack().raw.write('first');
      resume.opened.then(() => reply.raw.end());
    });
    await hangUpOn(await listen(), sessions);
    await expectOpenUntil(resume, sessions);
  });

  test('a hook that never calls done loses the scope at the timeout', async () => {
    const { app, listen, sessions } = await make.fastify({ hangUpTimeout: 20 });
    app.get('/', { onResponse: () => {} }, () => 'ok');
    expect((await send(await listen(), '/').reply).text).toBe('ok');
    await until(() => sessions[0].closed);
  });
});

describe.each(EXPRESSES)('%s', (name) => {
  test('after middleware that calls next from a pool, every step sees its own request', async () => {
    const { app, listen, sessions } = make.express(name);
    const { pool, note, expectSteps } = overlap();
    const pooled = (step) => (req, _res, next) => (note(step, req.get('x-id')), pool(next));
    const inner = require(name)();
    const router = require(name).Router();
    router.param('id', pooled('param')).param('id', pooled('second param'));
    router.post('/:id', pooled('route'), pooled('handler'), (_req, _res, next) => {
      pool(() => next(new Error('no')));
    });
    inner.use(pooled('sub-app'), router);
    app.use(pooled('first'), pooled('second')).use('/inner', inner);
    app.use((_error, req, res, _next) => {
      note('error handler', req.get('x-id'));
      res.on('finish', () => note('finish', req.get('x-id')));
      pool(() => res.end());
    });
    await expectSteps(await listen(), '/inner/7', sessions, [
      ...['first', 'second', 'sub-app', 'param', 'second param', 'route', 'handler'],
      ...['error handler', 'finish'],
    ]);
  });

  test('an async handler that works on after its reply keeps the scope', async () => {
    const { app, listen, sessions } = make.express(name);
    const resume = gate();
    app.get('/', async (_req, res) => (res.send('sent'), await resume.opened));
    await send(await listen(), '/').reply;
    await expectOpenUntil(resume, sessions);
  });

  test('a handler that throws after its headers gives its scope up', async () => {
    const { app, listen, sessions } = make.express(name);
    app.get('/', (_req, res) => {
      res.write('first');
      throw new Error('no');
    });
    expect(await send(await listen(), '/').reply).toEqual({ lost: true });
    await until(() => sessions[0].closed);
  });

  test('a streaming handler that returns after a hang-up gives its scope up', async () => {
    const { app, listen, sessions } = make.express(name);
    app.get('/', async (_req, res) => (res.write('first'), await once(res, 'close')));
    await hangUpOn(await listen(), sessions);
    await until(() => sessions[0].closed);
  });

  test('async middleware that returns before it calls next keeps the scope after a hang-up', async () => {
    const { app, listen, sessions } = make.express(name);
    const resume = gate();
    app.use(async (_req, res, next) => {
      await once(res, 'close');
      resume.opened.then(() => next());
    });
    await hangUpOn(await listen(), sessions);
    await expectOpenUntil(resume, sessions);
  });

  test.each([
    [
      'drain',
      async (_req, res) => (res.write('first'), await once(res, 'close'), once(res, 'drain')),
    ],
    ['the body', (req) => new Promise((resolve) => req.on('end', resolve).resume())],
  ])(
    'a handler that waits for %s after a hang-up is cut off, with a warning',
    async (_what, handler) => {
      const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
      const { app, listen, sessions } = make.express(name, { hangUpTimeout: 20 });
      app.post('/', handler);
      await hangUpOn(await listen(), sessions, { body: { long: 'enough' }, partial: true });
      await until(() => sessions[0].closed);
      expect(warn.mock.calls[0].join(' ')).toMatch(/20 ms after its client hung up.*disposed now/);
    },
  );

  test('mounted with one container, another, and the first again, it returns to the first scope', async () => {
    const { app, listen, container, counts, sessions } = make.express(name);
    const other = container.createChildContainer();
    const resume = gate();
    app.use((req, _res, next) => (req.scope.bind(USER, 'ada'), next()));
    app.use(forExpress.scopePerRequest(other), forExpress.scopePerRequest(container));
    app.get('/', async (req, res) => {
      res.json([use(USER), req.scope.resolve(USER)]);
      await resume.opened;
    });
    expect((await send(await listen(), '/').reply).text).toBe('["ada","ada"]');
    expect(counts.opened).toBe(1);
    await expectOpenUntil(resume, sessions);
  });
});

describe('Hono', () => {
  // Earlier versions hide their middleware from the adapter, which warns there: see the next test.
  testIf(has('hono', '4.8'))(
    'after middleware that calls next from a pool, every step sees its own request',
    async () => {
      const { app, listen, sessions } = make.hono();
      const { pool, note, expectSteps } = overlap();
      const pooled = (step) => (c, next) => {
        note(step, c.req.header('x-id'));
        return new Promise<void>((resolve) => pool(() => resolve(next())));
      };
      app.use(pooled('first')).route('/inner', new Hono().use(pooled('sub-app')));
      app.notFound(
        (c) => (note('not found', c.req.header('x-id')), Promise.reject(new Error('no'))),
      );
      app.onError((_error, c) => (note('onError', c.req.header('x-id')), c.text('failed')));
      await expectSteps(await listen(), '/inner/7', sessions, [
        'first',
        'sub-app',
        'not found',
        'onError',
      ]);
    },
  );

  test('before version 4.8, a handler that lands in another request’s scope gets a warning', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const pool = callbackPool(() => 10);
    const OldHono = has('hono', '4.8') ? require('hono-4.7').Hono : Hono;
    const app = new OldHono().use(forHono.scopePerRequest(createContainer()));
    app.use('/pooled/*', (_c, next) => new Promise<void>((resolve) => pool(() => resolve(next()))));
    let arrived = 0;
    app.get('/:kind/:id', async (c) => {
      const seen = use(forHono.REQUEST).param('id');
      // The three stay open together.
      arrived++;
      await until(() => arrived % 3 === 0);
      return c.text(`${c.req.param('id')} ${seen}`);
    });
    const overlapping = (kind) =>
      Promise.all([1, 2, 3].map(async (id) => (await app.request(`/${kind}/${id}`)).text()));

    expect(await overlapping('plain')).toEqual(['1 1', '2 2', '3 3']);
    expect(warn).not.toHaveBeenCalled();
    await overlapping('pooled');
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/another request.*Hono 4\.8/)]]);
    warn.mockRestore();
  });

  test('mounted with one container, another, and the first again, it returns to the first scope', async () => {
    const { app, container, counts } = make.hono();
    app.use((c, next) => (c.var.scope.bind(USER, 'ada'), next()));
    app.use(forHono.scopePerRequest(container.createChildContainer()));
    app.use(forHono.scopePerRequest(container));
    app.get('/', (c) => c.json([use(USER), c.var.scope.resolve(USER)]));
    expect(await (await app.request('/')).json()).toEqual(['ada', 'ada']);
    expect(counts.opened).toBe(1);
  });
});

test.each([
  ['Fastify', (options) => make.fastify(options), (_request, _reply) => 'late'],
  ['Express', (options) => make.express('express', options), (_req, res) => res.end()],
  ['Hono', (options) => make.hono(options), (c) => c.text('late')],
])(
  '%s: hangUpTimeout does not cut off a pending handler, but warns of it',
  async (_name, setUp, answer: any) => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const { app, listen, sessions } = await setUp({ hangUpTimeout: 10 });
    const resume = gate();
    app.get('/', async (...args) => (await resume.opened, answer(...args)));
    await hangUpOn(await listen(), sessions);
    await until(() => warn.mock.calls.length);
    await aWhile();
    await expectOpenUntil(resume, sessions);
    expect(warn.mock.calls.map((call) => call.join(' '))).toEqual([
      expect.stringContaining('stays open'),
    ]);
  },
);

describe("the app's own run around next", () => {
  const AREA = token('area', { default: 'shop' });
  const tenantOf = (container) => container.createChildContainer().bind(AREA, 'tenant');

  test.each(EXPRESSES)('%s: stays in force for the later steps', async (name) => {
    const { app, listen, container } = make.express(name);
    app.use((_req, _res, next) => setImmediate(() => tenantOf(container).run(next)));
    app.use(require(name).json()).get('/', (_req, res) => res.send(use(AREA)));
    expect((await send(await listen(), '/').reply).text).toBe('tenant');
  });

  test('Hono: stays in force for the later steps', async () => {
    const { app, container } = make.hono();
    app.use((_c, next) => tenantOf(container).run(next)).use((_c, next) => next());
    app.get('/', (c) => c.text(use(AREA)));
    expect(await (await app.request('/')).text()).toBe('tenant');
  });

  test("Fastify: stays in force for the later hooks, and the handler has the request's scope", async () => {
    const { app, listen, container } = await make.fastify();
    let seen;
    app.addHook('onRequest', (_request, _reply, done) => tenantOf(container).run(done));
    app.addHook('preHandler', async () => void (seen = use(AREA)));
    app.get('/', () => `${seen} ${use(AREA)}`);
    expect((await send(await listen(), '/').reply).text).toBe('tenant shop');
  });
});

test("a step that comes after its scope has ended gets DISPOSED, and not another request's scope", async () => {
  const { app, listen, sessions } = make.express('express');
  let late, seen;
  app.get(
    '/first',
    (_req, res, next) => (res.end(), (late = next)),
    () => (seen = whoseScope()),
  );
  app.get('/second', (_req, res) => (late(), res.end()));
  const port = await listen();
  await send(port, '/first').reply;
  await until(() => sessions[0].closed);
  await send(port, '/second', { id: 'b' }).reply;
  expect(seen).toBe('DISPOSED');
});
