// Seeded, overlapping requests through every kind of hook. Each request has a script that says, for
// each step, how it waits, whether it fails, and whether the client hangs up there.
import { pipeline, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { callbackPool, send, until, whoseScope } from './probe.js';
import { apps, EXPRESSES } from './servers.js';
import { has } from './versions.js';

const seesMiddleware = has('hono', '4.8');

const make = apps();
const REQUESTS = 100;
const AT_ONCE = 20;

const move = fc.record({
  wait: fc.constantFrom('not', 'timer', 'pool', 'pool'),
  outcome: fc.integer({ min: 0, max: 15 }).map((n) => ['fail', 'hang up'][n] ?? 'go on'),
});
const script = fc.record({
  path: fc.constantFrom('/plain', '/plain', '/stream', '/nowhere'),
  moves: fc.array(move, { minLength: 32, maxLength: 32, size: 'max' }),
});

/** Plays the scripts' moves, and keeps a list of the steps that saw a wrong scope. */
function stage(seed) {
  const scripts = fc.sample(fc.noBias(script), { seed, numRuns: REQUESTS });
  const pool = callbackPool(() => 0);
  const hangUps = new Map();
  const faults = [];
  const steps = new Set();
  let running = 0;

  const check = (step, id) => {
    steps.add(step);
    if (whoseScope() !== id) faults.push(`${step} of ${id} saw ${whoseScope()}`);
  };
  /** A step in callback style. From the pool, `done` is called in another request's context. */
  const play = (step, id, done) => {
    check(step, id);
    const { wait, outcome } = scripts[id].moves.pop() ?? { wait: 'not', outcome: 'go on' };
    if (outcome === 'hang up') hangUps.get(id)();
    const finish = () => done(outcome === 'fail' ? new Error(step) : undefined);
    if (wait === 'not') return finish();
    running++;
    const resume = () => (running--, finish());
    if (wait === 'pool') pool(resume);
    else setTimeout(() => (check(`${step}, later`, id), resume()), 2);
  };
  const playAsync = async (step, id) => {
    const error = await new Promise((resolve) => play(step, id, resolve));
    check(`${step}, resumed`, id);
    if (error) throw error;
  };
  async function* rows(id) {
    try {
      for (let row = 0; row < 3; row++) {
        yield await playAsync('row', id).then(() => Buffer.from('row'));
      }
    } finally {
      await sleep(1).then(() => check('clean-up', id));
    }
  }

  async function run(port, { counts, sessions }) {
    let next = 0;
    const client = async () => {
      for (let id; (id = next++) < REQUESTS;) {
        const { reply, hangUp } = send(port, scripts[id].path, { id, body: { some: 'text' } });
        hangUps.set(String(id), hangUp);
        await reply;
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, client));
    await until(() => running === 0 && sessions.every(({ closed }) => closed));
    await sleep(20);
    expect(faults).toEqual([]);
    expect(counts).toEqual({ opened: REQUESTS, disposed: REQUESTS });
    expect(sessions.filter(({ closed }) => closed !== 1)).toEqual([]);
    return [...steps];
  }
  return { check, play, playAsync, rows, run };
}

describe.each([1, 2])('seed %i', (seed) => {
  test("no step of Fastify's sees a foreign or closed scope, and none is left open", async () => {
    const { play, playAsync, rows, run } = stage(seed);
    const made = await make.fastify();
    const idOf = (request) => request.headers['x-id'];
    const hooks = [
      ...['onRequest', 'preParsing', 'preValidation', 'preHandler', 'preSerialization'],
      ...['onError', 'onSend', 'onResponse', 'onRequestAbort'],
    ];
    for (const hook of hooks) {
      made.app.addHook(hook, (request, ...rest) => play(hook, idOf(request), rest.at(-1)));
      made.app.addHook(hook, async (request) => playAsync(`async ${hook}`, idOf(request)));
    }
    made.app.addContentTypeParser(
      'application/json',
      { parseAs: 'string' },
      (request, text, done) => play('parser', idOf(request), (error) => done(error, text)),
    );
    made.app.post('/plain', (request, reply) => {
      play('handler', idOf(request), (error) => void reply.send(error ?? {}));
    });
    made.app.post('/stream', async (request) => Readable.from(rows(idOf(request))));
    made.app.setNotFoundHandler(async (request) => (await playAsync('404', idOf(request)), {}));
    made.app.setErrorHandler(
      async (_error, request) => (await playAsync('errors', idOf(request)), {}),
    );
    expect(await run(await made.listen(), made)).toEqual(
      expect.arrayContaining([...hooks, 'parser', 'handler', '404', 'errors', 'clean-up']),
    );
  });

  test.each(EXPRESSES)(
    'no step of %s sees a foreign or closed scope, and none is left open',
    async (name) => {
      const { check, play, playAsync, rows, run } = stage(seed);
      const made = make.express(name);
      const step = (label) => (req, _res, next) => play(label, req.get('x-id'), next);
      const asyncStep = (label) => (req, _res, next) =>
        playAsync(label, req.get('x-id')).then(() => next(), next);
      const router = require(name).Router().use(step('router'), asyncStep('async router'));
      router.post('/plain', step('route'), async (req, res) => {
        res.json({});
        await playAsync('after the reply', req.get('x-id')).catch(() => {});
      });
      router.post('/stream', (req, res) => {
        // On a response that has closed, later versions of Node throw here.
        if (res.destroyed) return void res.end();
        pipeline(Readable.from(rows(req.get('x-id'))), res, () => {});
      });
      made.app.use((req, res, next) => {
        res.on('close', () => check('close', req.get('x-id')));
        next();
      });
      made.app.use(step('first'), require(name).json(), asyncStep('async'), router, step('404'));
      made.app.use((_error, req, res, next) =>
        play('errors', req.get('x-id'), (error) => (error ? next(error) : res.sendStatus(500))),
      );
      expect(await run(await made.listen(), made)).toEqual(
        expect.arrayContaining(['route', 'after the reply', '404', 'errors', 'clean-up', 'close']),
      );
    },
  );

  test.each([
    ['on Node', (app) => app.fetch],
    ['with web streams alone', (app) => (request) => app.fetch(request)],
  ])(
    'no step of Hono %s sees a foreign or closed scope, and none is left open',
    async (_name, fetchOf) => {
      jest.spyOn(console, 'error').mockImplementation(() => {});
      const { play, playAsync, rows, run } = stage(seed);
      const made = make.hono();
      const idOf = (c) => c.req.header('x-id');
      // Before 4.8 the app has to go back to its scope itself, as docs/frameworks.md says.
      const goOn = seesMiddleware ? (_c, next) => next() : (c, next) => c.var.scope.run(next);
      const step = (label) => async (c, next) => {
        await new Promise((resolve, reject) => {
          play(label, idOf(c), (error) => (error ? reject(error) : resolve(goOn(c, next))));
        });
        await playAsync(`after ${label}`, idOf(c));
      };
      made.app.use(step('first'), step('second'));
      made.app.post(
        '/plain',
        async (c) => (await playAsync('handler', idOf(c)), c.json(await c.req.json())),
      );
      made.app.post('/stream', (c) => c.body((ReadableStream as any).from(rows(idOf(c)))));
      made.app.notFound(async (c) => (await playAsync('404', idOf(c)), c.text('none', 404)));
      // Hono passes an error from onError up to the middleware before the adapter.
      made.app.onError(
        async (_error, c) => (
          await playAsync('errors', idOf(c)).catch(() => {}),
          c.text('no', 500)
        ),
      );
      expect(await run(await made.listen({ fetch: fetchOf(made.app) }), made)).toEqual(
        expect.arrayContaining(['after first', 'handler', '404', 'errors', 'clean-up']),
      );
    },
  );
});
