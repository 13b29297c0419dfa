// Work that the framework does not tell of keeps its request's scope through waitUntil.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { stream, streamSSE } from 'hono/streaming';
import { use } from 'unthread';
import { aWhile, expectOpenUntil, gate, send, SESSION, until, whoseScope } from './probe.js';
import { apps, EXPRESSES } from './servers.js';
import { has, testIf } from './versions.js';

const make = apps();

const makers: [string, (options, fn) => Promise<any>][] = [
  [
    'Fastify',
    async (options, fn) => {
      const made = await make.fastify(options);
      made.app.get('/', ({ scope }) => (fn(scope), 'sent'));
      return made;
    },
  ],
  ...EXPRESSES.map((name): any => [
    name,
    async (options, fn) => {
      const made = make.express(name, options);
      made.app.get('/', ({ scope }, res) => (fn(scope), res.send('sent')));
      return made;
    },
  ]),
  [
    'Hono',
    async (options, fn) => {
      const made = make.hono(options);
      made.app.get('/', (c) => (fn(c.var.scope), c.text('sent')));
      return made;
    },
  ],
];

describe.each(makers)('%s', (_name, serve) => {
  test('the answer does not wait, and the scope does, past hangUpTimeout', async () => {
    const resume = gate();
    let seen;
    const { listen, sessions } = await serve({ hangUpTimeout: 10 }, (scope) =>
      scope.waitUntil(resume.opened.then(() => (seen = whoseScope()))),
    );
    expect((await send(await listen(), '/').reply).text).toBe('sent');
    await expectOpenUntil(resume, sessions);
    expect(seen).toBe('a');
  });

  const failure = new Error('no receipt');
  const fail = (scope) => scope.waitUntil(Promise.reject(failure));

  test('a rejection goes to onError, with the request', async () => {
    const onError = jest.fn();
    const { listen, sessions } = await serve({ onError }, fail);
    expect((await send(await listen(), '/').reply).status).toBe(200);
    await until(() => sessions[0].closed);
    const calls = onError.mock.calls.map(([error, given]) => [error, (given.req ?? given).method]);
    expect(calls).toEqual([[failure, 'GET']]);
  });

  test('with no onError and no logger, a rejection goes to the console', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const { listen, sessions } = await serve({}, fail);
    await send(await listen(), '/').reply;
    await until(() => sessions[0].closed);
    expect(logged.mock.calls).toEqual([[expect.stringContaining('waitUntil'), failure]]);
  });
});

test("Fastify's own close waits for it", async () => {
  const resume = gate();
  const { app, listen, sessions } = await makers[0][1]({}, (scope) =>
    scope.waitUntil(resume.opened),
  );
  await send(await listen(), '/').reply;
  const closing = app.close();
  await expectOpenUntil(resume, sessions);
  await closing;
});

describe.each([
  ['stream', stream],
  ['streamSSE', streamSSE],
])("the callback of Hono's %s, after it has closed its stream,", (_name, helper: any) => {
  async function closeAndGoOn(hasWaitUntil) {
    const { app, listen, sessions } = make.hono();
    const [resume, seen] = [gate(), gate()];
    const work = async (out) => {
      await out.write('all');
      await out.close();
      await resume.opened;
      seen.open(await (async () => use(SESSION).closed)().catch(({ message }) => message));
    };
    app.get('/', (c) =>
      helper(c, (out) => {
        const result = work(out);
        if (hasWaitUntil) c.var.scope.waitUntil(result);
        return result;
      }),
    );
    expect((await send(await listen(), '/').reply).text).toBe('all');
    await (hasWaitUntil ? aWhile() : until(() => sessions[0].closed));
    resume.open();
    await until(() => sessions[0].closed);
    return seen.opened;
  }

  test('keeps the scope with waitUntil', async () => expect(await closeAndGoOn(true)).toBe(0));
  test('is told of waitUntil without', async () =>
    expect(await closeAndGoOn(false)).toContain('waitUntil'));
});

describe.each(['trpc', 'yoga'])('a mutation in %s whose client leaves', (library) => {
  const program = require.resolve('./fixtures/transfer.mjs');
  const outputOf = async (waitUntil) =>
    (await promisify(execFile)(process.execPath, [program, library, waitUntil])).stdout;

  test('finishes with waitUntil', async () => {
    expect(await outputOf('with')).toBe('debit\ncredit\nclosed\n');
  });

  // This server never cancels a body, so tRPC's stream holds the scope until the mutation has ended.
  const holdsOn = has('@hono/node-server', '1.19.0') && !has('@hono/node-server', '1.19.1');
  testIf(library !== 'trpc' || !holdsOn)('is told of waitUntil without', async () => {
    expect(await outputOf('without')).toBe('debit\nclosed\nDISPOSED names waitUntil\n');
  });
});
