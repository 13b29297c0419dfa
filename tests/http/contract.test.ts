import { Agent } from 'node:http';
import { connect } from 'node:net';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { use } from 'unthread';
import { aWhile, gate, probe, send, SESSION, until } from './probe.js';
import { frameworks } from './servers.js';

describe.each(frameworks)('$name', ({ start, REQUEST, idOf }) => {
  let server;
  afterEach(async () => {
    await server?.close();
    server = undefined;
    jest.restoreAllMocks();
  });

  async function serve(routes = {}, { onClose, ...options }: any = {}) {
    const { container, sessions, counts } = probe(REQUEST, idOf, onClose);
    const defaults = {
      before: () => use(SESSION),
      afterBody: () => {},
      work: () => ({ id: use(SESSION).id }),
      failed: (error) => ({ id: use(SESSION).id, error: error.message }),
    };
    server = await start(container, { ...defaults, ...routes }, options);
    async function allDisposedOnce(total) {
      await until(() => counts.disposed >= total && sessions.every(({ closed }) => closed));
      await sleep(20);
      expect(counts).toEqual({ opened: total, disposed: total });
      expect(sessions.filter(({ closed }) => closed !== 1)).toEqual([]);
    }
    return { port: server.port, sessions, counts, allDisposedOnce };
  }

  test('middleware, the handler and the typed scope share one scope across body parsing', async () => {
    const seen = [];
    const { port, sessions, allDisposedOnce } = await serve({
      afterBody: () => seen.push(use(SESSION)),
      async work(body, scope) {
        await sleep(1);
        seen.push(use(SESSION), scope.resolve(SESSION));
        return { id: idOf(use(REQUEST)), length: body.text.length };
      },
    });
    const reply = await send(port, '/work', { id: 'x', body: { text: 'y'.repeat(90_000) } }).reply;
    expect(reply).toEqual({ status: 200, text: '{"id":"x","length":90000}' });
    expect(seen.map((each) => each === sessions[0])).toEqual([true, true, true]);
    await allDisposedOnce(1);
  });

  test('an error handler sees the open scope of a handler that threw', async () => {
    const { port, allDisposedOnce } = await serve({
      work: () => Promise.reject(new Error('no')),
      failed: async ({ message }) => (await sleep(5), { message, ...use(SESSION) }),
    });
    const { status, text } = await send(port, '/work', { body: {} }).reply;
    expect([status, JSON.parse(text)]).toEqual([500, { message: 'no', id: 'a', closed: 0 }]);
    await allDisposedOnce(1);
  });

  test('an error handler sees the scope when the body is malformed', async () => {
    const { port, allDisposedOnce } = await serve();
    const { text } = await send(port, '/work', { body: '{oops' }).reply;
    expect(JSON.parse(text).id).toBe('a');
    await allDisposedOnce(1);
  });

  test('a 404 disposes its scope', async () => {
    const { port, allDisposedOnce } = await serve();
    expect((await send(port, '/nowhere').reply).status).toBe(404);
    await allDisposedOnce(1);
  });

  test('a streamed body keeps the scope open to its end', async () => {
    const more = gate();
    const { port, sessions, allDisposedOnce } = await serve({
      async *chunks() {
        const session = use(SESSION);
        yield 'first ';
        await more.opened;
        yield `closed=${session.closed}`;
      },
    });
    const { firstChunk, reply } = send(port, '/stream');
    await firstChunk;
    await aWhile();
    expect(sessions[0].closed).toBe(0);
    more.open();
    expect((await reply).text).toBe('first closed=0');
    await allDisposedOnce(1);
  });

  test('a stream that fails midway disposes its scope', async () => {
    jest.spyOn(console, 'error').mockImplementation(() => {});
    const more = gate();
    const { port, allDisposedOnce } = await serve({
      async *chunks() {
        yield 'first';
        await more.opened;
        throw new Error('broken');
      },
    });
    const { firstChunk, reply } = send(port, '/stream');
    await firstChunk;
    more.open();
    expect(await reply).toEqual({ lost: true });
    await allDisposedOnce(1);
  });

  test('a hang-up during an endless stream disposes its scope', async () => {
    const { port, allDisposedOnce } = await serve({
      async *chunks() {
        for (;;) yield await sleep(2, 'more');
      },
    });
    const { firstChunk, hangUp } = send(port, '/stream');
    await firstChunk;
    hangUp();
    await allDisposedOnce(1);
  });

  test.each([
    ['a handler that then returns', 'work', () => ({})],
    ['a handler that then throws', 'work', () => Promise.reject(new Error('late'))],
    ['middleware after the body', 'afterBody', () => {}],
  ])('a hang-up closes nothing under %s', async (_name, step, finish) => {
    const [entered, resume] = [gate(), gate()];
    let closedWhenResumed;
    const { port, allDisposedOnce } = await serve({
      async [step]() {
        entered.open();
        await resume.opened;
        closedWhenResumed = use(SESSION).closed;
        return finish();
      },
    });
    const { hangUp } = send(port, '/work', { body: {} });
    await entered.opened;
    hangUp();
    await aWhile();
    resume.open();
    await allDisposedOnce(1);
    expect(closedWhenResumed).toBe(0);
  });

  test('a hang-up in the middle of the request body disposes its scope', async () => {
    const { port, counts, allDisposedOnce } = await serve();
    const { hangUp } = send(port, '/work', { body: { long: 'enough' }, partial: true });
    await until(() => counts.opened);
    hangUp();
    await allDisposedOnce(1);
  });

  test('a hang-up before the body is read disposes its scope', async () => {
    const resume = gate();
    const { port, counts, allDisposedOnce } = await serve({
      before: () => (use(SESSION), resume.opened),
    });
    const { hangUp } = send(port, '/work', { body: { long: 'enough' }, partial: true });
    await until(() => counts.opened);
    hangUp();
    await aWhile();
    expect(counts.disposed).toBe(0);
    resume.open();
    await allDisposedOnce(1);
  });

  test('a hang-up disposes the scopes of pipelined requests that never had their turn', async () => {
    const resume = gate();
    let entered = 0;
    const { port, allDisposedOnce } = await serve({
      work: async () => (entered++, await resume.opened, {}),
    });
    const socket = connect(port, '127.0.0.1');
    const head = 'Host: localhost\r\nContent-Type: application/json\r\nContent-Length: 2';
    socket.write(`POST /work HTTP/1.1\r\n${head}\r\n\r\n{}`.repeat(15));
    await until(() => entered === 15);
    socket.destroy();
    await aWhile();
    resume.open();
    await allDisposedOnce(15);
  });

  test('a disposal error goes to onError, and the server goes on even if that throws', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const [stuck, worse] = [new Error('stuck'), new Error('worse')];
    const onError = jest.fn().mockRejectedValue(worse);
    const { port } = await serve({}, { onError, onClose: () => Promise.reject(stuck) });
    for (const count of [1, 2]) {
      expect((await send(port, '/work', { body: {} }).reply).status).toBe(200);
      await until(() => logged.mock.calls.length === count);
    }
    const [error, request] = onError.mock.calls[0];
    expect(error).toMatchObject({ code: 'DISPOSE_FAILED', errors: [stuck] });
    expect(idOf(request.headers ? request : request.req)).toBe('a');
    expect(logged.mock.calls[0]).toEqual(expect.arrayContaining([worse, error]));
  });

  test.each([
    [undefined, {}, /needs a container/],
    [probe(REQUEST, idOf).container, { onError: 'log' }, /onError .* must be a function/],
  ])('bad options are refused at set-up (%#)', async (container, options, message) => {
    await expect(async () => start(container, {}, options)).rejects.toMatchObject({
      code: 'INVALID_INPUT',
      message: expect.stringMatching(message),
    });
  });

  test('2,000 requests, 50 at a time, some aborted and some throwing, never mix', async () => {
    const faults = [];
    const hangUps = new Map();
    const check = (id) => {
      const session = use(SESSION);
      if (session.id !== id || session.closed || idOf(use(REQUEST)) !== id) faults.push(id);
    };
    let finished = 0;
    const { port, sessions, allDisposedOnce } = await serve({
      before: async () => (use(SESSION), turn()),
      async work({ id, fate }) {
        check(id);
        if (fate === 'abort') hangUps.get(id)();
        await sleep(fate === 'abort' ? 20 : Number(id) % 4);
        check(id);
        finished++;
        if (fate === 'throw') throw new Error(id);
        return { id: use(SESSION).id };
      },
    });

    const agent = new Agent({ keepAlive: true });
    let next = 0;
    const client = async () => {
      for (let n; (n = next++) < 2000;) {
        const [id, fate] = [String(n), n % 7 === 0 ? 'abort' : n % 5 === 0 ? 'throw' : 'reply'];
        const { reply, hangUp } = send(port, '/work', { id, agent, body: { id, fate } });
        hangUps.set(id, hangUp);
        const expected = {
          abort: { lost: true },
          throw: { status: 500, text: JSON.stringify({ id, error: id }) },
          reply: { status: 200, text: JSON.stringify({ id }) },
        };
        expect(await reply).toEqual(expected[fate]);
      }
    };
    await Promise.all(Array.from({ length: 50 }, client)).finally(() => agent.destroy());
    await allDisposedOnce(2000);
    expect(faults).toEqual([]);
    expect([finished, new Set(sessions.map(({ id }) => id)).size]).toEqual([2000, 2000]);
  });
});
