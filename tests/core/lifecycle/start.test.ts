import { createContainer, lazy, Lifecycle, provide, token, use } from 'unthread';
import { rejectionOf, thrownBy } from '../../support/faults.js';
import { closable, gate, holder, ONCE, PER_SCOPE, turn, value } from '../../support/providers.js';

const boom = new Error('boom');
const later = (name, useAsyncFactory, deps?, options = {}) =>
  provide(name, { useAsyncFactory, deps, ...ONCE, ...options });
const failing = (name, deps = []) => later(name, () => Promise.reject(boom), deps);

/** An asynchronous singleton that waits for `passed`, and adds its name to `closed` when disposed. */
const resource = (closed, name, deps = [], passed = undefined) =>
  later(name, async () => (await passed, { name }), deps, { onDispose: () => closed.push(name) });

describe('asynchronous providers', () => {
  test('dependents get the finished value, after start through plain resolve', async () => {
    class Server {
      listening = false;
      constructor(readonly db) {}
    }
    const onStart = async (server) => (await turn(), (server.listening = true));
    const app = createContainer({
      providers: [
        later('db', async () => 'connection'),
        provide(Server, { useClass: Server, deps: ['db'], onStart, ...ONCE }),
        provide('api', { deps: [Server], useFactory: (server) => ({ ...server }) }),
      ],
    });
    const early = thrownBy(() => app.resolve('api'));
    expect(early).toMatchObject({ code: 'NOT_STARTED', path: ['api', 'Server'] });
    expect(early.message).toContain('start()');
    await app.start();
    expect(app.resolve('api')).toEqual({ db: 'connection', listening: true });
  });

  test('start runs independent ones together, dependencies first, and leaves the rest unbuilt', async () => {
    const events = [];
    const step = (name, deps = []) =>
      later(name, async () => (events.push(name), await turn(), events.push(`/${name}`)), deps);
    const app = createContainer({
      providers: [
        step('c', ['a', 'b']),
        step('a'),
        step('b'),
        provide('plain', { useFactory: () => events.push('plain'), ...ONCE }),
      ],
    });
    await Promise.all([app.start(), app.start()]);
    await app.start();
    expect(events.join(' ')).toBe('a b /a /b c /c');
  });

  test('start also builds what is behind lazy, and a singleton that needs an asynchronous transient', async () => {
    const app = createContainer({
      providers: [
        later('id', async () => 7, [], { lifecycle: Lifecycle.Transient }),
        holder('hop', ['id']),
        holder('user', ['hop'], ONCE),
        holder('top', [lazy(() => 'user')]),
      ],
    });
    await app.start();
    expect(app.resolve<any>('top').deps[0]().deps[0].deps).toEqual([7]);
    expect(thrownBy(() => app.resolve('id')).message).toContain('resolveAsync');
  });

  test.each([
    [Lifecycle.Singleton, 1],
    [Lifecycle.ContainerScoped, 2],
    [Lifecycle.ResolutionScoped, 4],
    [Lifecycle.Transient, 8],
  ])('with lifecycle %i, racing callers cause %i constructions', async (lifecycle, count) => {
    const make = jest.fn(async () => (await turn(), {}));
    const app = createContainer({
      providers: [later('x', make, [], { lifecycle }), holder('pair', ['x', 'x'])],
    });
    const [a, b] = [app.createScope(), app.createScope()];
    const pairs = await Promise.all([a, a, b, b].map((scope) => scope.resolveAsync<any>('pair')));
    expect(new Set(pairs.flatMap(({ deps }) => deps)).size).toBe(count);
    expect(make).toHaveBeenCalledTimes(count);
  });

  test('a bound promise is injected as it is, beside an awaited value', async () => {
    const promise = Promise.resolve('bound');
    const app = createContainer({
      providers: [value('p', promise), later('x', async () => 1), holder('top', ['p', 'x'])],
    });
    expect((await app.resolveAsync<any>('top')).deps[0]).toBe(promise);
  });

  test.each([[ONCE], [PER_SCOPE]])(
    'a failure reaches every waiting caller and is not cached (%p)',
    async (options) => {
      const make = jest.fn().mockRejectedValueOnce(boom).mockResolvedValue('ok');
      const app = createContainer({
        providers: [later('x', make, [], options), holder('top', ['x'])],
      });
      const errors = await Promise.all([1, 2].map(() => rejectionOf(app.resolveAsync('top'))));
      for (const error of errors) {
        expect(error).toMatchObject({
          code: 'CONSTRUCTION_FAILED',
          path: ['top', 'x'],
          cause: boom,
        });
      }
      expect(await app.resolveAsync('x')).toBe('ok');
    },
  );

  test("a child's start builds only what it rebuilds, and never what it replaced", async () => {
    const built = [];
    const step = (name, deps = []) => later(name, async () => built.push(name), deps);
    const app = createContainer({
      providers: [
        value('url', 1),
        step('db', ['url']),
        step('repo', ['db', 'cache']),
        step('cache'),
        step('other'),
      ],
    });
    await app.createChildContainer().bind('url', 2).bind('db', 'fake').start();
    expect(built).toEqual(['cache', 'repo']);
    await app.start();
    expect(built.slice(2).sort()).toEqual(['db', 'other', 'repo']);
  });
});

test("a child's start rebuilds what the parent's start has shown to need an override", async () => {
  const app = createContainer({
    providers: [value('url', 'real'), later('db', async () => use('url'))],
  });
  const child = app.createChildContainer({
    providers: [value('url', 'fake'), holder('repo', ['db'])],
  });
  await app.start();
  await child.start();
  expect([child.resolve('db'), app.resolve('db')]).toEqual(['fake', 'real']);
});

describe('cycles at run time', () => {
  const asks = (name, other, options = {}) =>
    later(name, async (c) => (await turn(), c.resolveAsync(other)), undefined, options);

  test.each([[ONCE], [PER_SCOPE], [{ lifecycle: Lifecycle.Transient }]])(
    'through resolveAsync are CYCLE (%p)',
    async (options) => {
      const app = createContainer({
        providers: [asks('a', 'b', options), asks('b', 'a', options)],
      });
      expect(await rejectionOf(app.resolveAsync('a'))).toMatchObject({
        code: 'CYCLE',
        path: ['a', 'b', 'a'],
      });
    },
  );

  test('are found when both ends were begun by different callers', async () => {
    const app = createContainer({
      providers: [asks('a', 'b'), asks('b', 'c'), holder('c', ['a'], ONCE)],
    });
    const error = await rejectionOf(app.start());
    expect(error.code).toBe('CYCLE');
    expect(new Set(error.path)).toEqual(new Set('abc'));
  });

  test('through use, after an await, are CYCLE', async () => {
    const app = createContainer({
      providers: [
        later('a', async () => (await turn(), use('b'))),
        later('b', async () => 1, ['a']),
      ],
    });
    expect(await rejectionOf(app.resolveAsync('a'))).toMatchObject({
      code: 'CYCLE',
      path: ['a', 'b', 'a'],
    });
    expect((await rejectionOf(app.start())).code).toBe('CYCLE');
  });

  test('through a scope or a run that the factory opens are CYCLE', async () => {
    for (const make of [
      (c) => c.createScope().resolveAsync('a'),
      (c) => c.run(async () => (await turn(), c.resolveAsync('a'))),
      (c) => c.start(),
    ]) {
      expect(
        (await rejectionOf(createContainer({ providers: [later('a', make)] }).start())).code,
      ).toBe('CYCLE');
    }
  });

  test('through the start of a child, or a start that the factory joins, are CYCLE', async () => {
    const tenants = later('a', (c) =>
      c.createChildContainer({ providers: [later('worker', async () => 1, ['a'])] }).start(),
    );
    expect(await rejectionOf(createContainer({ providers: [tenants] }).start())).toMatchObject({
      code: 'CYCLE',
      path: ['a', 'worker', 'a'],
    });
    const app = createContainer({
      providers: [later('a', async (c) => (await turn(), c.start()))],
    });
    const errors = await Promise.all([app.resolveAsync('a'), app.start()].map(rejectionOf));
    expect(errors.map(({ code }) => code)).toEqual(['CYCLE', 'CYCLE']);
  });

  test('overlapping diamonds and concurrent callers are none', async () => {
    const bottom = jest.fn(async () => (await turn(), 'bottom'));
    const top = later('top', (c) =>
      Promise.all(['left', 'right', 'left', 'bottom'].map((name) => c.resolveAsync(name))),
    );
    const app = createContainer({
      providers: [
        top,
        asks('left', 'bottom'),
        asks('right', 'left', { lifecycle: Lifecycle.Transient }),
        later('bottom', bottom),
      ],
    });
    const results = await Promise.all(
      ['right', 'top', 'left', 'top'].map((name) => app.resolveAsync(name)),
    );
    expect(new Set(results.flat())).toEqual(new Set(['bottom']));
    expect(bottom).toHaveBeenCalledTimes(1);
  });
});

describe('a start that fails', () => {
  test('closes what it built, consumers first, names the provider, and may be tried again', async () => {
    const closed = [];
    const listen = jest.fn().mockRejectedValueOnce(boom).mockResolvedValue('listening');
    const app = createContainer({
      providers: [
        closable(closed, 'early'),
        resource(closed, 'pool', ['early']),
        closable(closed, 'repo', ['pool']),
        later('server', listen, ['repo']),
      ],
    });
    const early = app.resolve('early');
    expect(await rejectionOf(app.start())).toMatchObject({
      code: 'CONSTRUCTION_FAILED',
      path: ['server'],
      cause: boom,
    });
    expect(closed).toEqual(['repo', 'pool']);
    expect(thrownBy(() => app.resolve('repo')).code).toBe('NOT_STARTED');
    await app.start();
    expect([app.resolve('server'), app.resolve('early')]).toEqual(['listening', early]);
    await app.dispose();
    expect(closed).toEqual(['repo', 'pool', 'repo', 'pool', 'early']);
  });

  test('closes an instance whose onStart failed', async () => {
    const closed = [];
    const app = createContainer({
      providers: [closable(closed, 'x', [], { onStart: () => Promise.reject(boom) })],
    });
    expect((await rejectionOf(app.start())).cause).toBe(boom);
    expect(closed).toEqual(['x']);
  });

  test('closes what finishes later, and begins nothing new', async () => {
    const [closed, slow] = [[], gate()];
    const next = jest.fn();
    const app = createContainer({
      providers: [
        resource(closed, 'slow', [], slow.passed),
        later('next', next, ['slow']),
        failing('bad'),
      ],
    });
    await rejectionOf(app.start());
    slow.open();
    await turn();
    expect(closed).toEqual(['slow']);
    expect(next).not.toHaveBeenCalled();
    await app.dispose();
    expect(closed).toEqual(['slow']);
  });

  test('lets a running consumer finish before its dependency is closed', async () => {
    const [closed, slow] = [[], gate()];
    const app = createContainer({
      providers: [
        resource(closed, 'pool'),
        resource(closed, 'repo', ['pool'], slow.passed),
        later('bad', () => turn().then(() => Promise.reject(boom))),
      ],
    });
    const started = rejectionOf(app.start());
    await turn().then(turn);
    slow.open();
    await started;
    expect(closed).toEqual(['repo', 'pool']);
  });

  test('does not wait for ever for such a consumer', async () => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    try {
      const closed = [];
      const app = createContainer({
        providers: [
          resource(closed, 'pool'),
          resource(closed, 'hung', ['pool'], gate().passed),
          later('bad', () => turn().then(() => Promise.reject(boom))),
        ],
      });
      const started = rejectionOf(app.start());
      await turn().then(turn);
      await jest.advanceTimersByTimeAsync(2000);
      await started;
      expect(closed).toEqual(['pool']);
    } finally {
      jest.useRealTimers();
    }
  });

  test('undoes what another caller built on its instances meanwhile, and nothing else', async () => {
    const [closed, bad] = [[], gate()];
    const app = createContainer({
      providers: [
        resource(closed, 'pool'),
        closable(closed, 'repo', ['pool']),
        closable(closed, 'clock'),
        later('bad', () => bad.passed),
      ],
    });
    const child = app.createChildContainer();
    const started = rejectionOf(app.start());
    await turn();
    const [, clock] = [child.resolve('repo'), app.resolve('clock')];
    bad.fail(boom);
    await started;
    expect(closed).toEqual(['repo', 'pool']);
    expect(thrownBy(() => child.resolve('repo')).code).toBe('NOT_STARTED');
    expect(app.resolve('clock')).toBe(clock);
  });

  test("keeps another caller's singleton whose lazy dependency it was", async () => {
    const [closed, bad] = [[], gate()];
    const app = createContainer({
      providers: [
        resource(closed, 'pool'),
        closable(closed, 'user', [lazy(() => 'pool')]),
        later('bad', () => bad.passed),
      ],
    });
    const started = rejectionOf(app.start());
    await turn();
    app.resolve('user');
    bad.fail(boom);
    await started;
    expect(closed).toEqual(['pool']);
  });

  test("keeps a child's own instance of a singleton that the start built too", async () => {
    const [closed, bad] = [[], gate()];
    const db = later('db', async () => (await turn(), use('url')), [], {
      onDispose: (url) => closed.push(url),
    });
    const app = createContainer({
      providers: [value('url', 'real'), db, later('bad', () => bad.passed)],
    });
    const own = app.createChildContainer().bind('url', 'fake').resolveAsync('db');
    const started = rejectionOf(app.start());
    await Promise.all([own, app.resolveAsync('db')]);
    bad.fail(boom);
    await started;
    expect(closed).toEqual(['real']);
  });

  test("in a child leaves the parent's singletons open", async () => {
    const closed = [];
    const app = createContainer({ providers: [resource(closed, 'pool')] });
    const child = app.createChildContainer({
      providers: [resource(closed, 'own', ['pool']), failing('bad', ['own'])],
    });
    await rejectionOf(child.start());
    expect(closed).toEqual(['own']);
    expect(app.resolve('pool')).toEqual({ name: 'pool' });
  });

  test('reports disposers that fail in the rollback beside the first error', async () => {
    const stuck = new Error('stuck');
    const app = createContainer({
      providers: [
        later('a', async () => 1, [], { onDispose: () => Promise.reject(stuck) }),
        failing('bad', ['a']),
      ],
    });
    const error = await rejectionOf(app.start());
    expect(error).toMatchObject({
      cause: boom,
      rollbackErrors: [stuck],
      message: expect.stringContaining('a (stuck)'),
    });
  });

  test('logs a late disposer that fails, as nobody is left to throw to', async () => {
    const log = jest.spyOn(console, 'error').mockImplementation(() => {});
    const slow = gate();
    const app = createContainer({
      providers: [later('slow', () => slow.passed, [], { onDispose: () => Promise.reject(boom) })],
    });
    await rejectionOf(app.start({ timeout: 0 }));
    slow.open();
    await turn();
    expect(log).toHaveBeenCalledWith(expect.stringContaining('slow'), boom);
    log.mockRestore();
  });
});

describe('timeout and signal', () => {
  function hanging() {
    const [closed, hung] = [[], gate()];
    const connect = jest.fn().mockReturnValueOnce(hung.passed).mockResolvedValue('second');
    const db = later('db', connect, ['pool'], { onDispose: (db) => closed.push(db) });
    const app = createContainer({
      providers: [later('api', (c) => c.resolveAsync('db')), db, resource(closed, 'pool')],
    });
    return { app, closed, hung };
  }

  test('a timeout names what is holding things up, and a retry does not wait for it', async () => {
    const { app, closed, hung } = hanging();
    const error = await rejectionOf(app.start({ timeout: 20 }));
    expect([error.code, error.path.at(-1), closed]).toEqual(['START_TIMEOUT', 'db', ['pool']]);
    await app.start({ timeout: Infinity });
    hung.open('first');
    await turn();
    expect([app.resolve('db'), closed]).toEqual(['second', ['pool', 'first']]);
  });

  test('an abort has its reason as the cause', async () => {
    const { app, closed } = hanging();
    const controller = new AbortController();
    const started = rejectionOf(app.start({ signal: controller.signal }));
    await turn();
    controller.abort(boom);
    expect(await started).toMatchObject({
      code: 'START_ABORTED',
      cause: boom,
      message: expect.stringContaining('db'),
    });
    expect(closed).toEqual(['pool']);
  });

  test('a signal that is already aborted builds nothing, and a bad timeout is refused', async () => {
    const make = jest.fn();
    const app = createContainer({ providers: [later(token('x'), make)] });
    expect((await rejectionOf(app.start({ signal: AbortSignal.abort() }))).code).toBe(
      'START_ABORTED',
    );
    expect((await rejectionOf(app.start({ timeout: NaN }))).code).toBe('INVALID_INPUT');
    const signal: any = new AbortController();
    expect((await rejectionOf(app.start({ signal }))).code).toBe('INVALID_INPUT');
    expect(make).not.toHaveBeenCalled();
  });
});
