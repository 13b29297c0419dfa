// The adapters beside libraries that wrap the same things. tests/compat/tracing.test.ts has real ones.
import { Hono } from 'hono';
import { callbackPool, send, whoseScope } from './probe.js';
import { apps, EXPRESSES } from './servers.js';
import { has, testIf } from './versions.js';

const make = apps();

/** Sends three requests at once, and gives their answers. */
const overlapping = (port, path) =>
  Promise.all(['a', 'b', 'c'].map(async (id) => (await send(port, path, { id }).reply).text));

function depthOfStack() {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Infinity;
  const { length } = new Error().stack.split('\n');
  Error.stackTraceLimit = stackTraceLimit;
  return String(length);
}

// Earlier versions show their handlers to no library.
testIf(has('hono', '4.8'))(
  "Hono's handlers are wrapped once, though another library wraps all that is not its own",
  async () => {
    const own = new WeakSet();
    const { app } = make.hono({}, (first) =>
      first.use(({ req }, next) => {
        const [key] = Object.getOwnPropertySymbols(Object.getPrototypeOf(req));
        for (const [pair] of req[key][0].slice(1)) {
          const [handler] = pair;
          if (!own.has(handler)) own.add((pair[0] = (...args) => handler(...args)));
        }
        return next();
      }),
    );
    app.get('/', (c) => c.text(depthOfStack()));
    const depths = [];
    for (let count = 0; count < 6; count++) depths.push(await (await app.request('/')).text());
    expect(depths[5]).toBe(depths[2]);
  },
);

describe.each(EXPRESSES)('%s', (name) => {
  const layersOf = (app) => (app._router ?? app.router).stack;

  test('a handler is not wrapped again by a layer that wraps whatever it is given', async () => {
    const { app, listen } = make.express(name);
    app.use((_req, res) => res.send(depthOfStack()));
    const layer = layersOf(app).at(-1);
    let { handle } = layer;
    // As express-async-errors does.
    Object.defineProperty(layer, 'handle', {
      get: () => handle,
      set: (given) => (handle = (...args) => given(...args)),
    });
    const port = await listen();
    const depths = [];
    for (let count = 0; count < 6; count++) depths.push((await send(port, '/').reply).text);
    expect(depths[5]).toBe(depths[2]);
  });

  test('a handler finds itself in its layer while it runs', async () => {
    const { app, listen } = make.express(name);
    const handler = (_req, res) => res.json(layersOf(app).at(-1).handle === handler);
    app.use(handler);
    expect((await send(await listen(), '/').reply).text).toBe('true');
  });

  test('events have the scope in a sub-app that a router calls, and so is not mounted', async () => {
    const { app, listen } = make.express(name);
    const inner = require(name)().use((req, res) => {
      req.on('end', () => res.send(whoseScope())).resume();
    });
    app.use(require(name).Router().use(inner));
    expect((await send(await listen(), '/', { body: 'x'.repeat(500_000) }).reply).text).toBe('a');
  });
});

describe('a pooled next', () => {
  /** A copy of Express that no adapter has met. */
  function secondExpress() {
    let express;
    jest.isolateModules(() => void (express = require('express')));
    return express;
  }

  test('in a router from a second copy of Express goes back to its own scope', async () => {
    const { app, listen } = make.express('express');
    const pool = callbackPool(() => 30);
    const router = secondExpress().Router();
    app.use(
      router.use((_req, _res, next) => pool(next)).use((_req, res) => res.send(whoseScope())),
    );
    expect(await overlapping(await listen(), '/')).toEqual(['a', 'b', 'c']);
  });

  test('in a sub-app from a second copy of Express goes back through scope.run', async () => {
    const { app, listen } = make.express('express');
    const pool = callbackPool(() => 30);
    const inner = secondExpress()().use((req, _res, next) => pool(() => req.scope.run(next)));
    app.use(inner.use((_req, res) => res.send(whoseScope())));
    expect(await overlapping(await listen(), '/')).toEqual(['a', 'b', 'c']);
  });

  // Earlier versions have no every().
  testIf(has('hono', '4.5')).each([
    [
      'scope.run',
      (pool) => (c, next) => new Promise((resolve) => pool(() => resolve(c.var.scope.run(next)))),
    ],
    ['an await', (pool) => async (_c, next) => (await new Promise(pool), next())],
  ])("inside Hono's every() goes back through %s", async (_remedy, pooled: any) => {
    const { app, listen } = make.hono();
    const inner = new Hono().use(
      require('hono/combine').every(pooled(callbackPool(() => 30)), async (c) =>
        c.text(whoseScope()),
      ),
    );
    app.route('/', inner);
    expect(await overlapping(await listen(), '/')).toEqual(['a', 'b', 'c']);
  });
});
