import { setTimeout as sleep } from 'node:timers/promises';
import { Hono } from 'hono';
import { streamText } from 'hono/streaming';
import { token, use } from 'unthread';
import { REQUEST, scopePerRequest } from 'unthread/hono';
import { aWhile, gate, probe, SESSION, until } from './probe.js';

afterEach(() => jest.restoreAllMocks());

function setUp(onClose?) {
  const probed = probe(REQUEST, (request) => request.path, onClose);
  const app = new Hono();
  app.use(scopePerRequest(probed.container));
  app.use((_c, next) => (use(SESSION), next()));
  return { ...probed, app };
}

test('a plain response is unchanged, and its scope ends though nobody reads the body', async () => {
  const { app, sessions } = setUp();
  app.get('/', (c) => c.json({ id: use(SESSION).id }, 201, { 'set-cookie': ['a=1', 'b=2'] }));
  const response = await app.request('/');
  await until(() => sessions[0].closed);
  expect([response.status, await response.json()]).toEqual([201, { id: '/' }]);
  expect(response.headers.get('content-type')).toMatch(/^application\/json/);
  expect([...response.headers.getSetCookie()]).toEqual(['a=1', 'b=2']);
});

test("the streaming helper's callback has the scope to its end", async () => {
  const { app, sessions } = setUp();
  app.get('/', (c) =>
    streamText(c, async (stream) => {
      for (let i = 0; i < 4; i++) {
        await stream.write(await sleep(5).then(() => `${use(SESSION).closed}`));
      }
    }),
  );
  expect(await (await app.request('/')).text()).toBe('0000');
  await until(() => sessions[0].closed);
});

test.each([
  ['a response with no body', 'GET', (c) => c.body(null, 204)],
  ['HEAD on an endless stream', 'HEAD', (c) => c.body(new ReadableStream())],
])('%s ends the scope', async (_name, method, handler) => {
  const { app, sessions } = setUp();
  await app.get('/', handler).request('/', { method });
  await until(() => sessions[0].closed);
});

test('a throw that Hono does not catch ends the scope', async () => {
  const { app, sessions } = setUp();
  app.get('/', () => Promise.reject('not an Error'));
  await expect(app.request('/')).rejects.toBe('not an Error');
  await until(() => sessions[0].closed);
});

test("an abort waits for the source's cancel, and the body does not look whole", async () => {
  const { app, sessions } = setUp();
  const stopped = gate();
  app.get('/', (c) => c.body(new ReadableStream({ cancel: () => stopped.opened })));
  const client = new AbortController();
  const request = new Request('http://localhost/', { signal: client.signal });
  const response = await app.fetch(request);
  client.abort();
  await aWhile();
  expect([request.signal.aborted, sessions[0].closed]).toEqual([true, 0]);
  stopped.open();
  await until(() => sessions[0].closed);
  await expect(response.text()).rejects.toMatchObject({ name: 'AbortError' });
});

test('the disposal is handed to waitUntil where the runtime has it', async () => {
  let finished = false;
  const { app } = setUp(() => sleep(10).then(() => (finished = true)));
  const handed = gate();
  app.get('/', (c) => c.text('ok'));
  await app.request('/', {}, {}, { waitUntil: handed.open } as any);
  await handed.opened;
  expect(finished).toBe(true);
});

test("a sub-app reuses its container's scope, and a child container's ends with the sub-app", async () => {
  const { app, container, counts } = setUp();
  const AREA = token('area', { default: 'shop' });
  const child = container.createChildContainer().bind(AREA, 'admin');
  const subApp = (from) => new Hono().use(scopePerRequest(from)).get('/', (c) => c.text(use(AREA)));
  app.use(async (c, next) => {
    await next();
    c.header('x-area', c.var.scope.resolve(AREA));
  });
  app.route('/shop', subApp(container)).route('/admin', subApp(child));
  expect(await (await app.request('/shop')).text()).toBe('shop');
  expect(counts.opened).toBe(1);
  const response = await app.request('/admin');
  expect([await response.text(), response.headers.get('x-area')]).toEqual(['admin', 'shop']);
});

test('a disposal error is logged by default', async () => {
  const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
  const { app } = setUp(() => Promise.reject(new Error('stuck')));
  await app.request('/');
  await until(() => logged.mock.calls.length);
  expect(logged.mock.calls[0][1].code).toBe('DISPOSE_FAILED');
});
