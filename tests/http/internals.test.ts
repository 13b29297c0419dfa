// The adapters rely on a few internals of the frameworks. steps.test.ts shows that these are as
// expected. Here one is taken away, as a later version might, and the adapter must say so.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { send } from './probe.js';
import { apps, EXPRESSES } from './servers.js';

const make = apps();
const symbolOf = (object, name) =>
  Object.getOwnPropertySymbols(object).find(({ description }) => description === name);

test.each([
  ['onTimeout', "a route's onTimeout hooks"],
  ['handler', "a route's handler"],
  ['errorHandler', "a route's error handler"],
])('a Fastify whose routes keep no %s fails the request, and names it', async (key, named) => {
  const { app, listen, counts } = await make.fastify({}, {}, async (first) => {
    first.addHook('onRequest', async (request) => {
      request[symbolOf(request, 'fastify.context')][key] = {};
    });
  });
  app.get('/', () => 'served');
  const { text } = await send(await listen(), '/').reply;
  expect(counts.opened).toBe(0);
  expect(text).toContain(`cannot find ${named} in this version of Fastify`);
});

test('an Express whose layers are of another kind fails the request, and names what is missing', async () => {
  const { app, listen } = make.express('express');
  app.use((error, _req, res, _next) => res.send(error.message));
  app.router.stack.unshift({ match: () => false });
  expect((await send(await listen(), '/').reply).text).toContain(
    "cannot find Layer's handleRequest in this version of Express",
  );
});

test.each(EXPRESSES)(
  "%s: an app's layers keep their handlers, and an app with no scopes works on",
  async (name) => {
    const { app, listen } = make.express(name);
    const handler = (req, res) => res.send(typeof req.scope);
    const plain = make.express(name, {}, (first) => first.use(handler));
    app.use(handler);
    expect((await send(await listen(), '/').reply).text).toBe('object');
    expect((await send(await plain.listen(), '/').reply).text).toBe('undefined');
    expect((app._router ?? app.router).stack.at(-1).handle).toBe(handler);
  },
);

test.each([
  ['fastify', 'fastify.context', 'Symbol(fastify.context)'],
  ['fastify', 'fastify.404ContextKey', 'Symbol(fastify.404ContextKey)'],
  ['fastify', 'fastify.hooks', 'Symbol(fastify.hooks)'],
  ['fastify', 'onRequestAbort', "a route's onRequestAbort hooks"],
  ['express', 'handleRequest', "Layer's handleRequest"],
  ['express', 'handleError', "Layer's handleError"],
])('a %s whose %s has another name fails before it listens', async (framework, name, named) => {
  const args = [require.resolve('./fixtures/renamed.cjs'), framework, name];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  expect(stdout).toMatch(/^INVALID_INPUT /);
  expect(stdout).toContain(`cannot find ${named}`);
});
