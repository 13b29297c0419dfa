// What a container does with the things that Node apps hold, when no onDispose says what to do.
import { createContainer, provide } from 'unthread';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as http from 'node:http';
import * as net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { createGzip, gunzipSync } from 'node:zlib';
import { rejectionOf } from '../../support/faults.js';
import { ONCE } from '../../support/providers.js';

const folder = fs.mkdtempSync(join(tmpdir(), 'unthread-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function owning<T>(make: () => T, options = {}) {
  const providers = [provide('it', { deps: [], useFactory: make, ...ONCE, ...options })];
  const app = createContainer({ providers });
  return { app, it: app.resolve<T>('it') };
}

const lines = Array.from({ length: 100 }, (_, i) => `line ${i}\n`);

describe('a stream', () => {
  test.each(['open', 'ended'])('to a file, %s, keeps all that was written', async (state) => {
    const file = join(folder, state);
    const { app, it } = owning(() => fs.createWriteStream(file));
    for (const line of lines) it.write(line);
    if (state === 'ended') it.end();
    await app.dispose();
    expect([fs.readFileSync(file, 'utf8'), it.closed]).toEqual([lines.join(''), true]);
  });

  test('through gzip into a file gives a whole archive', async () => {
    const file = join(folder, 'log.gz');
    const useFactory = (out) => {
      const gzip = createGzip();
      gzip.pipe(out);
      return gzip;
    };
    const app = createContainer({
      providers: [
        provide('file', { deps: [], useFactory: () => fs.createWriteStream(file), ...ONCE }),
        provide('gzip', { deps: ['file'], useFactory, ...ONCE }),
      ],
    });
    for (const line of lines) app.resolve<any>('gzip').write(line);
    await app.dispose();
    expect(String(gunzipSync(fs.readFileSync(file)))).toBe(lines.join(''));
  });

  test('to a socket sends what it has buffered', async () => {
    const server = net.createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const received = once(server, 'connection').then(([socket]) => socket.toArray());
    const { port } = server.address() as net.AddressInfo;
    const { app, it } = owning(() => net.connect(port, '127.0.0.1'));
    for (const line of lines) it.write(line);
    await app.dispose();
    expect((await received).join('')).toBe(lines.join(''));
    server.close();
  });

  test('that cannot be written is a failure', async () => {
    const write = (_chunk, _encoding, done) => setImmediate(done, new Error('disk full'));
    const { app, it } = owning(() => new Writable({ write }));
    it.write('lost');
    expect((await rejectionOf(app.dispose())).message).toContain('disk full');
  });

  test.each([
    ['that nobody reads', () => new PassThrough().end(Buffer.alloc(100_000))],
    ['that only reads', () => fs.createReadStream(__filename)],
    ['that never connected', () => new net.Socket()],
    ['that is destroyed', () => new Writable().destroy()],
  ])('%s is closed without waiting', async (_, make) => {
    const { app, it } = owning<any>(make);
    await app.dispose();
    expect(it.destroyed).toBe(true);
  });

  test("that is the process's own output stays open", async () => {
    await owning(() => process.stderr).app.dispose();
    expect([process.stderr.writableEnded, process.stderr.destroyed]).toEqual([false, false]);
  });

  test('with a disposer of its own is left to that', async () => {
    class Report extends PassThrough {
      async [Symbol.asyncDispose]() {
        this.end('footer');
      }
    }
    const { app, it } = owning(() => new Report());
    const text = it.toArray();
    await app.dispose();
    expect(String(await text)).toBe('footer');
  });
});

describe('a server', () => {
  const close = (server) =>
    new Promise((resolve, reject) => server.close((e) => (e ? reject(e) : resolve(0))));

  test.each([
    ['never listened', {}, false],
    ['is closed already', {}, true],
    ['is closed by its onStop too', { onStop: close }, true],
  ])('that %s is no failure', async (_, options, listens) => {
    const { app, it } = owning(() => http.createServer(), options);
    if (listens) await once(it.listen(0, '127.0.0.1'), 'listening');
    if (listens && !('onStop' in options)) await close(it);
    await app.dispose();
    expect(it.listening).toBe(false);
  });

  test('that listens is closed', async () => {
    const { app, it } = owning(() => net.createServer());
    await once(it.listen(0, '127.0.0.1'), 'listening');
    await app.dispose();
    expect(it.listening).toBe(false);
  });
});

describe('a proxy', () => {
  let calls;
  beforeEach(() => void (calls = []));
  const remote = (key) => () => void calls.push(key);
  const answersText = (target) =>
    new Proxy(target, {
      get: (own, key) => own[key] ?? (typeof key === 'string' ? remote(key) : undefined),
    });

  test.each([
    ['every key', () => new Proxy({}, { get: (_, key) => remote(key) })],
    ['every string', () => answersText({})],
    [
      'every key, and claims to have it',
      () => new Proxy({}, { get: (_, key) => remote(key), has: () => true }),
    ],
    [
      'and remembers every key',
      () => new Proxy({}, { get: (own, key) => (own[key] ??= remote(key)) }),
    ],
  ])('that answers %s is left alone', async (_, make) => {
    await owning(make).app.dispose();
    expect(calls).toEqual([]);
  });

  test('that a constructor returns is left alone, however often', async () => {
    class Client {
      constructor() {
        return answersText({});
      }
    }
    const app = createContainer();
    for (let i = 0; i < 40; i++) app.resolve(Client);
    await app.dispose();
    expect(calls).toEqual([]);
  });

  test('is closed by its onDispose', async () => {
    await owning(() => answersText({}), { onDispose: 'quit' }).app.dispose();
    expect(calls).toEqual(['quit']);
  });

  test('around an object with a real disposer is closed', async () => {
    await owning(() => answersText({ dispose: remote('real') })).app.dispose();
    expect(calls).toEqual(['real']);
  });
});

describe('a factory that gives the same object again after it was closed', () => {
  let warn;
  beforeEach(() => void (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
  afterEach(() => warn.mockRestore());

  test.each([
    ['useFactory', (cached) => cached],
    ['useAsyncFactory', async (cached) => cached],
  ])('gets a warning if an earlier root closed it: %s', async (way, give) => {
    const cached = { dispose() {} };
    const providers = [provide('pool', { [way]: () => give(cached), ...ONCE })];
    const first = createContainer({ providers });
    await first.resolveAsync('pool');
    await first.dispose();
    expect(warn).not.toHaveBeenCalled();
    await createContainer({ providers }).resolveAsync('pool');
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/of pool .* already closed/)]]);
  });

  test('gets none if a scope did, as when a connection goes back to its pool', async () => {
    const connection = { dispose: jest.fn() };
    const app = createContainer({ providers: [provide('it', { useFactory: () => connection })] });
    await app.runInScope((scope) => scope.resolve('it'));
    await app.runInScope((scope) => scope.resolve('it'));
    expect(connection.dispose).toHaveBeenCalledTimes(2);
    expect(warn).not.toHaveBeenCalled();
  });
});

test('a proxy that throws on unknown members is closed by its Symbol.asyncDispose', async () => {
  const close = jest.fn();
  const client = new Proxy(
    { [Symbol.asyncDispose]: () => close() },
    {
      get(target, key) {
        if (!(key in target)) throw new Error(`There is no ${String(key)}.`);
        return target[key];
      },
    },
  );
  const app = createContainer({
    providers: [provide('client', { useFactory: () => client, ...ONCE })],
  });
  app.resolve('client');
  await app.dispose();
  expect(close).toHaveBeenCalledTimes(1);
});
