// runInScope, STOPPING, the three phases of dispose, and its limits.
import { CONTAINER, createContainer, lazy, provide, STOPPING, token, use } from 'unthread';
import { rejectionOf, thrownBy } from '../../support/faults.js';
import {
  closable,
  gate,
  holder,
  ONCE,
  PER_SCOPE,
  service,
  turn,
  value,
} from '../../support/providers.js';

const USER = token<string>('user', { perScope: true });
const never = () => gate().passed;
let log;
beforeEach(() => void (log = []));
afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

const shop = (...providers) =>
  createContainer({
    providers: [closable(log, 'db'), closable(log, 'transaction', ['db'], PER_SCOPE), ...providers],
  });

/** Begins work that holds a transaction until its gate is opened, and then needs the container again. */
function slowWork(from) {
  const { open, passed } = gate();
  const done = from.runInScope(async () => {
    use('transaction');
    await passed;
    log.push(`done with ${use<any>('transaction').deps[0].name}`);
  });
  return { open, done };
}

describe('runInScope', () => {
  test('runs beneath a new scope, disposes it and gives the result', async () => {
    const result = await shop().runInScope(async (scope) => {
      scope.bind(USER, 'ada');
      await turn();
      return [use(USER), use('transaction') === scope.resolve('transaction')];
    });
    expect([result, log]).toEqual([['ada', true], ['transaction']]);
  });

  test("on a scope passes that scope's values on, and not its instances", async () => {
    const outer = shop().createScope().bind(USER, 'ada');
    const [user, transaction] = await outer.runInScope(() => [use(USER), use('transaction')]);
    expect([user, transaction === outer.resolve('transaction')]).toEqual(['ada', false]);
  });

  test("rejects with the work's own error, and reports a failed disposal beside it", async () => {
    const error = jest.spyOn(console, 'error').mockImplementation();
    const app = shop(holder('bad', [], { ...PER_SCOPE, onDispose: () => JSON.parse('') }));
    const failure = new Error('declined');
    const work = () => {
      use('bad');
      throw failure;
    };
    expect(await rejectionOf(app.runInScope(work))).toBe(failure);
    expect(error.mock.calls[0][1].code).toBe('DISPOSE_FAILED');
    expect((await rejectionOf(app.runInScope(() => use('bad')))).code).toBe('DISPOSE_FAILED');
  });

  test('rejects for anything but a function, and on a disposed container', async () => {
    const app = shop();
    expect((await rejectionOf(app.runInScope(undefined))).code).toBe('INVALID_INPUT');
    await app.dispose();
    expect((await rejectionOf(app.runInScope(() => {}))).code).toBe('DISPOSED');
  });
});

describe('STOPPING', () => {
  test('aborts as dispose is called, in scopes and children too, and not in a parent', async () => {
    const app = shop();
    const [child, other] = [app.createChildContainer(), app.createChildContainer()];
    const signals = [app.createScope(), child, other].map((each) => each.resolve(STOPPING));
    await other.dispose();
    await app.runInScope(() => {});
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, true]);
    void app.dispose();
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true]);
  });

  test('is aborted already for what asks during the shutdown', async () => {
    const app = shop(holder('a', [], { ...ONCE, onStop: () => log.push(use(STOPPING).aborted) }));
    app.resolve('a');
    await app.dispose();
    expect(log).toEqual([true]);
  });

  test.each([
    ['real', false],
    ['fake', true],
  ])('follows the container that gets the singleton, whose url is %s', async (url, aborted) => {
    const useFactory = (signal) => ({ signal, url: use('url') });
    const app = shop(value('url', 'real'), provide('a', { deps: [STOPPING], useFactory, ...ONCE }));
    const child = app.createChildContainer();
    const { signal } = (url === 'fake' ? child.bind('url', url) : child).resolve<any>('a');
    await child.dispose();
    expect(signal.aborted).toBe(aborted);
    await app.dispose();
    expect(signal.aborted).toBe(true);
  });

  test('takes a listener for each of many streams without a warning', async () => {
    const warning = jest.spyOn(process, 'emitWarning');
    const signal = shop().resolve(STOPPING);
    for (let i = 0; i < 100; i++) signal.addEventListener('abort', () => {});
    expect(require('node:events').getMaxListeners(signal)).toBe(Infinity);
    expect(warning).not.toHaveBeenCalled();
  });

  test('cannot be bound', () => {
    expect(thrownBy(() => shop().bind(STOPPING, AbortSignal.abort())).code).toBe('INVALID_INPUT');
  });
});

describe('phase 1', () => {
  test('the container works in full, and what a hook builds is stopped too', async () => {
    const onStop = () => app.runInScope(() => [use('transaction'), use('late')]);
    const app = shop(
      holder('queue', [], { ...ONCE, onStop }),
      service(log, 'late', [], { onStart: undefined }),
    );
    app.resolve('queue');
    await app.dispose();
    expect(log).toEqual(['transaction', 'stop late', 'dispose late', 'db']);
  });

  test("children's hooks go before their parent's, and before anything is closed", async () => {
    const app = shop(value('url', 1), service(log, 'api', ['url']));
    const child = app.createChildContainer({ providers: [service(log, 'tenant', ['api'])] });
    await child.start();
    log.length = 0;
    await app.dispose();
    expect(log).toEqual(['stop tenant', 'stop api', 'dispose tenant', 'dispose api']);
  });

  test('a failing onStop stops nothing else, and is in the error', async () => {
    const failure = new Error('stuck');
    const app = shop(
      service(log, 'a'),
      service(log, 'b', ['a'], { onStop: () => Promise.reject(failure) }),
    );
    await app.start();
    expect(await rejectionOf(app.dispose())).toMatchObject({
      code: 'DISPOSE_FAILED',
      errors: [failure],
      path: ['b'],
    });
    expect(log.slice(-3)).toEqual(['stop a', 'dispose b', 'dispose a']);
  });

  test('start is refused', async () => {
    const app = shop(holder('a', [], { ...ONCE, onStop: turn }));
    app.resolve('a');
    const disposed = app.dispose();
    expect((await rejectionOf(app.start())).code).toBe('DISPOSED');
    await disposed;
  });

  test.each([
    ['onStop', (app) => app.dispose()],
    ['onStop', (app) => app.dispose({ timeout: 5000 })],
    ['onStop', (app) => app.runInScope(() => app.dispose())],
    ['onReady', (app) => app.dispose()],
  ])('a dispose from %s does not wait for itself: %s', async (hook, dispose) => {
    const app = shop(service(log, 'a', [], { [hook]: async () => (await turn(), dispose(app)) }));
    await app.start().catch(() => {});
    await app.dispose();
    expect(log.at(-1)).toBe('dispose a');
  });
});

describe('phase 2', () => {
  test.each([
    ['the container', (app) => app],
    ['a scope', (app) => app.createScope()],
    ['a child', (app) => app.createChildContainer()],
  ])('waits for the work of %s, which has all that it needs', async (_, from) => {
    const app = shop();
    const work = slowWork(from(app));
    const disposed = app.dispose();
    await turn();
    work.open();
    await Promise.all([work.done, disposed]);
    expect(log).toEqual(['done with db', 'transaction', 'db']);
  });

  test('refuses new work, also in a child, but lets work begin nested work', async () => {
    const app = shop();
    const child = app.createChildContainer();
    const resume = gate();
    let nested;
    const work = app.runInScope(async (scope) => {
      await resume.passed;
      nested = slowWork(app);
      return [await scope.runInScope(() => 1), await child.runInScope(() => 2)];
    });
    const disposed = app.dispose();
    for (const from of [app, child, app.createScope()]) {
      expect((await rejectionOf(from.runInScope(() => {}))).code).toBe('DISPOSED');
    }
    resume.open();
    expect(await work).toEqual([1, 2]);
    await turn();
    nested.open();
    await disposed;
    expect(log).toEqual(['done with db', 'transaction', 'db']);
  });

  test('a timer that finished work has left behind may not begin more', async () => {
    const app = shop();
    const fire = gate();
    let late;
    await app.runInScope(() => void (late = fire.passed.then(() => app.runInScope(() => {}))));
    const work = slowWork(app);
    const disposed = app.dispose();
    fire.open();
    expect((await rejectionOf(late)).code).toBe('DISPOSED');
    work.open();
    await disposed;
  });

  test.each([
    ['directly', (app) => app.runInScope(() => app.dispose())],
    ['from nested work', (app) => app.runInScope(() => app.runInScope(() => app.dispose()))],
    [
      'from a child',
      (app) => app.createChildContainer().runInScope(() => (use('transaction'), app.dispose())),
    ],
    ['as the second caller', (app) => app.runInScope(async () => (await null, app.dispose()))],
  ])('does not wait for work that calls dispose %s, but does for the rest', async (how, call) => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const app = shop();
    const other = slowWork(app);
    const calling = call(app);
    if (how === 'as the second caller') void app.dispose();
    await turn();
    other.open();
    await calling;
    expect([log[0], log.at(-1)]).toEqual(['done with db', 'db']);
  });

  test("a child's dispose does not wait for its parent's work", async () => {
    const app = shop();
    const work = slowWork(app);
    await app.createChildContainer().dispose();
    expect(log).toEqual([]);
    work.open();
    await work.done;
  });

  test('with no limit goes on after 8 s, and says so', async () => {
    jest.useFakeTimers();
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const app = shop();
    slowWork(app.createChildContainer());
    const disposed = app.dispose();
    await jest.advanceTimersByTimeAsync(7999);
    expect(log).toEqual([]);
    await jest.advanceTimersByTimeAsync(1);
    await disposed;
    expect(log).toEqual(['transaction', 'db']);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('1 unfinished request or job')]]);
  });

  test('with a longer limit waits longer', async () => {
    jest.useFakeTimers();
    const app = shop();
    const work = slowWork(app);
    const disposed = app.dispose({ timeout: 30_000 });
    await jest.advanceTimersByTimeAsync(20_000);
    work.open();
    await disposed;
    expect([log[0], jest.getTimerCount()]).toEqual(['done with db', 0]);
  });

  test('what work builds meanwhile is stopped before it is closed', async () => {
    const app = shop(service(log, 'late'));
    const work = app.runInScope(async (scope) => (await turn(), scope.resolveAsync('late')));
    await Promise.all([app.dispose(), work]);
    expect(log).toEqual(['start late', 'stop late', 'dispose late']);
  });
});

describe('a limit', () => {
  beforeEach(() => void jest.useFakeTimers());
  const after = async (ms, promise) => {
    const outcome = rejectionOf(promise);
    await jest.advanceTimersByTimeAsync(ms);
    return outcome;
  };
  const started = async (options) => {
    const app = shop(
      service(log, 'a'),
      service(log, 'b', ['a'], options),
      service(log, 'c', ['b']),
    );
    await app.start();
    log.length = 0;
    return app;
  };
  const all = ['stop c', 'stop b', 'stop a', 'dispose c', 'dispose b', 'dispose a'];

  test.each([
    ['onStop', 'stop b'],
    ['onDispose', 'dispose b'],
  ])('names the %s that hangs, and all else is still called in order', async (hook, line) => {
    const app = await started({ [hook]: never });
    expect(await after(100, app.dispose({ timeout: 100 }))).toMatchObject({
      code: 'STOP_TIMEOUT',
      path: ['b'],
      message: expect.stringContaining('took more than 100 ms while waiting for b.'),
    });
    expect(log).toEqual(all.filter((each) => each !== line));
    expect(jest.getTimerCount()).toBe(0);
  });

  test('gives the rest one second in all', async () => {
    const hang = (name, deps) =>
      holder(name, deps, { ...ONCE, onDispose: () => (log.push(name), never()) });
    const app = shop(hang('a', ['db']), hang('b', ['a']), hang('c', ['b']));
    app.resolve('c');
    const outcome = rejectionOf(app.dispose({ timeout: 100 }));
    await jest.advanceTimersByTimeAsync(1099);
    expect(log).toEqual(['c', 'b']);
    await jest.advanceTimersByTimeAsync(1);
    expect((await outcome).message).toContain('waiting for c, b');
    expect(log).toEqual(['c', 'b', 'a', 'db']);
  });

  test('names work that does not end', async () => {
    const app = shop();
    [1, 2].forEach(() => slowWork(app));
    const { message } = await after(100, app.dispose({ timeout: 100 }));
    expect(message).toContain('2 unfinished requests or jobs');
    expect(log).toEqual(['transaction', 'transaction', 'db']);
  });

  test("reaches a scope's own disposal that hangs", async () => {
    const app = shop(holder('stuck', ['transaction'], { ...PER_SCOPE, onDispose: never }));
    void app.runInScope(() => use('stuck'));
    await jest.advanceTimersByTimeAsync(1);
    expect((await after(100, app.dispose({ timeout: 100 }))).message).toContain('stuck');
    expect(log).toEqual(['transaction', 'db']);
  });

  test('reaches a rollback that hangs', async () => {
    const onReady = () => Promise.reject(new Error('in use'));
    const app = shop(service(log, 'a', ['db'], { onStop: never, onReady }));
    const failed = rejectionOf(app.start());
    await jest.advanceTimersByTimeAsync(1);
    expect((await after(100, app.dispose({ timeout: 100 }))).path).toEqual(['a']);
    expect([(await failed).code, log.at(-1)]).toEqual(['CONSTRUCTION_FAILED', 'db']);
  });

  test('names a constructor that is still running', async () => {
    const app = shop(service(log, 'a', ['db'], { onStart: never }));
    app.start().catch(() => {});
    await jest.advanceTimersByTimeAsync(1);
    expect(await after(8000, app.dispose({ timeout: 8000 }))).toMatchObject({
      code: 'STOP_TIMEOUT',
      path: ['a'],
    });
    expect(log).toEqual(['db']);
  });

  test('applies to a shutdown that another caller began', async () => {
    const app = await started({ onStop: never });
    const first = rejectionOf(app.dispose());
    const codes = [await after(100, app.dispose({ timeout: 100 })), await first];
    expect(codes.map(({ code }) => code)).toEqual(['STOP_TIMEOUT', 'STOP_TIMEOUT']);
  });

  test.each(['before', 'during'])('may be a signal that aborts %s the shutdown', async (when) => {
    const app = await started({ onDispose: never, onStop: undefined });
    const controller = new AbortController();
    if (when === 'before') controller.abort('enough');
    const outcome = after(1000, app.dispose({ signal: controller.signal }));
    controller.abort('enough');
    expect(await outcome).toMatchObject({ code: 'STOP_TIMEOUT', cause: 'enough' });
    expect(log.at(-1)).toBe('dispose a');
  });

  test('keeps the other failures, and reports what fails after it was given up on', async () => {
    const error = jest.spyOn(console, 'error').mockImplementation();
    const late = gate();
    const app = await started({ onStop: () => late.passed, onDispose: () => JSON.parse('') });
    const { errors } = await after(100, app.dispose({ timeout: 100 }));
    late.fail('too late');
    await jest.advanceTimersByTimeAsync(1);
    expect([errors[0].name, error.mock.calls[0][1]]).toEqual(['SyntaxError', 'too late']);
  });

  test('that is not reached changes nothing', async () => {
    await (await started({})).dispose({ timeout: 100 });
    expect([log, jest.getTimerCount()]).toEqual([all, 0]);
  });

  test.each([[{ timeout: -1 }], [{ signal: true }], [{ timeOut: 5 }]])(
    'of %p is refused, and nothing is closed',
    async (limits: any) => {
      const app = await started({});
      expect((await rejectionOf(app.dispose(limits))).code).toBe('INVALID_INPUT');
      expect(log).toEqual([]);
    },
  );
});

test('with no hook and no work, dispose closes at once and refuses all use from the call on', () => {
  const app = shop();
  app.resolve('db');
  void app.dispose();
  expect([log, thrownBy(() => app.resolve('db')).code]).toEqual([['db'], 'DISPOSED']);
});

test('dispose can be handed to what passes it arguments or counts its parameters', async () => {
  const app = shop();
  expect(app.dispose).toHaveLength(0);
  await app.dispose('SIGTERM' as never);
  expect(thrownBy(() => app.resolve(CONTAINER)).code).toBe('DISPOSED');
});

test('a disposer may build something with an onStop, which still runs first', async () => {
  const app = shop(
    service(log, 'late', [], { onStart: undefined }),
    holder('a', [lazy(() => 'late')], { ...ONCE, onDispose: ({ deps }) => void deps[0]() }),
  );
  app.resolve('a');
  await app.dispose();
  expect(log).toEqual(['stop late', 'dispose late']);
});

describe('a hook that asks for a shutdown', () => {
  test('is not waited for if it is an onReady, though another caller was first', async () => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const listening = gate();
    const onReady = () => listening.passed.then(() => app.dispose());
    const app = shop(service(log, 'server', ['db'], { onReady: async () => await onReady() }));
    const started = rejectionOf(app.start());
    await turn();
    const disposed = app.dispose();
    listening.open();
    await disposed;
    expect((await started).code).toBe('DISPOSED');
    expect(log).toEqual(['start server', 'stop server', 'dispose server', 'db']);
  });

  test("may close a busy child during its parent's rollback", async () => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const app = shop(
      service(log, 'tenants', [], { onDispose: async () => await tenant.dispose() }),
      service(log, 'server', ['tenants'], { onReady: () => Promise.reject(new Error('no port')) }),
    );
    const tenant = app.createChildContainer();
    const finishing = gate();
    const work = tenant.runInScope((scope) => (scope.resolve('transaction'), finishing.passed));
    const started = rejectionOf(app.start());
    await turn();
    finishing.open();
    await work;
    expect((await started).message).toContain('no port');
    expect(log).toContain('transaction');
  });
});

test('a rollback also closes what a child had built, before the start, on what it undoes', async () => {
  const app = createContainer({
    providers: [
      service(log, 'queue', [], { onStart: undefined }),
      service(log, 'server', ['queue'], { onReady: () => Promise.reject(new Error('no port')) }),
      closable(log, 'sender', ['queue']),
    ],
  });
  const child = app.createChildContainer({ fresh: ['sender'] });
  const before = child.resolve('sender');
  await rejectionOf(app.start());
  expect(log.slice(-3)).toEqual(['sender', 'dispose server', 'dispose queue']);
  expect(child.resolve('sender')).not.toBe(before);
});
