// The hooks of a singleton's life, eager, onEvent, and what start() builds.
import {
  createContainer,
  defineModule,
  factory,
  injectable,
  lazy,
  provide,
  scoped,
  singleton,
  STOPPING,
  token,
  use,
  wrap,
} from 'unthread';
import { once } from 'node:events';
import { onlyProblemOf, rejectionOf, thrownBy } from '../../support/faults.js';
import { gate, holder, ONCE, PER_SCOPE, service, turn, value } from '../../support/providers.js';

let log;
beforeEach(() => void (log = []));
const only = (phase) => log.filter((line) => line.startsWith(phase));

test('all starts before anything is ready, and all stops before anything is closed', async () => {
  const app = createContainer({
    providers: [service(log, 'server', ['db']), service(log, 'db'), service(log, 'worker', ['db'])],
  });
  await app.start();
  await app.dispose();
  expect(log).toEqual([
    ...['start db', 'start server', 'start worker'],
    ...['ready db', 'ready server', 'ready worker'],
    ...['stop worker', 'stop server', 'stop db'],
    ...['dispose worker', 'dispose server', 'dispose db'],
  ]);
});

test('onReady and onStop follow a lazy dependency too', async () => {
  const app = createContainer({
    providers: [service(log, 'server', [lazy(() => 'db')]), service(log, 'db')],
  });
  await app.start();
  await app.dispose();
  expect([...only('ready'), ...only('stop')]).toEqual([
    ...['ready db', 'ready server'],
    ...['stop server', 'stop db'],
  ]);
});

test('start builds what is eager or has onReady, and no other synchronous singleton', async () => {
  const built = [];
  const one = (name, options) =>
    provide(name, { deps: [], useFactory: () => built.push(name), ...ONCE, ...options });
  await createContainer({
    providers: [
      one('idle', { onStop() {} }),
      one('eager', { eager: true }),
      one('listener', { onReady() {} }),
    ],
  }).start();
  expect(built).toEqual(['eager', 'listener']);
});

test('each hook runs once, however often and however many callers start', async () => {
  const app = createContainer({ providers: [service(log, 'a')] });
  await Promise.all([app.start(), app.start()]);
  await app.start();
  await Promise.all([app.dispose(), app.dispose()]);
  expect(log).toEqual(['start a', 'ready a', 'stop a', 'dispose a']);
});

test('onReady may use the container, see its own module, and call start', async () => {
  const onReady = async () => {
    await app.start();
    log.push(use('secret'));
  };
  const providers = [value('secret', 'private'), holder('server', [], { ...ONCE, onReady })];
  const app = createContainer({ modules: [defineModule({ name: 'm', providers, exports: [] })] });
  await app.start();
  expect(log).toEqual(['private']);
});

test('a value with onStop is stopped, though nothing asked for it', async () => {
  const app = createContainer({
    providers: [provide('timer', { useValue: 'it', onStop: (it) => log.push(it) })],
  });
  await app.start();
  await app.dispose();
  expect(log).toEqual(['it']);
});

test("a child runs the hooks of what it rebuilds, and leaves its parent's alone", async () => {
  const app = createContainer({
    providers: [value('url', 1), service(log, 'db'), service(log, 'api', ['db', 'url'])],
  });
  await app.start();
  log.length = 0;
  const child = app.createChildContainer().bind('url', 2);
  await child.start();
  await child.dispose();
  expect(log).toEqual(['start api', 'ready api', 'stop api', 'dispose api']);
});

test('an instance that factory() made of a class with onStop is stopped by its scope', async () => {
  @singleton({ onStop: 'stop' })
  class Poller {
    stop = () => log.push('stop');
    dispose = () => log.push('dispose');
  }
  await createContainer().runInScope((scope) => scope.resolve(factory(Poller))());
  expect(log).toEqual(['stop', 'dispose']);
});

describe('hooks on classes', () => {
  const CLOSE = Symbol('close');
  @singleton({
    onStart: 'connect',
    onReady: 'listen',
    onStop: (db) => db.pause(),
    onDispose: CLOSE,
  })
  class Database {
    name = 'db';
    async connect() {
      await turn();
      log.push(`connect ${this.name}`);
    }
    listen = () => log.push('listen');
    pause = () => log.push('pause');
    [CLOSE] = () => log.push('close');
  }
  const life = async (...providers) => {
    const app = createContainer({ providers });
    await app.start();
    await app.dispose();
    return log;
  };

  test('are functions or the names of methods', async () => {
    expect(await life(Database)).toEqual(['connect db', 'listen', 'pause', 'close']);
  });

  test('run once for a class under several tokens', async () => {
    const as = (name) => provide(name, { useClass: Database });
    expect(await life(as('a'), as('b'), Database)).toHaveLength(4);
  });

  test("give way to a recipe's, one by one", async () => {
    const provider = provide('db', { useClass: Database, onDispose: false, onReady: 'pause' });
    expect(await life(provider)).toEqual(['connect db', 'pause', 'pause']);
  });

  test('hold for a subclass', async () => {
    @singleton()
    class Replica extends Database {
      override name = 'replica';
    }
    expect(await life(Replica)).toEqual(['connect replica', 'listen', 'pause', 'close']);
  });

  test('onStart and onDispose work on a scoped class', async () => {
    @scoped({ onStart: 'begin', onDispose: 'end' })
    class Transaction {
      begin = () => log.push('begin');
      end = () => log.push('end');
    }
    await createContainer().runInScope((scope) => scope.resolveAsync(Transaction));
    expect(log).toEqual(['begin', 'end']);
  });

  test.each(['onStart', 'onReady', 'onStop', 'onDispose'])(
    'a misspelt method in %s fails the start',
    async (hook) => {
      const app = createContainer({
        providers: [holder('a', [], { ...ONCE, eager: true, [hook]: 'clsoe' })],
      });
      expect((await rejectionOf(app.start())).message).toContain('names the method clsoe');
    },
  );

  test('a subclass that is no singleton is told that it cannot have them all', () => {
    class Fake extends Database {}
    expect(onlyProblemOf({ providers: [Fake] }).message).toContain('onReady cannot take effect');
  });
});

describe.each([
  ['onReady', () => {}],
  ['onStop', 'stop'],
  ['eager', true],
  ['shared', true],
])('%s where it cannot take effect', (key, setting) => {
  const expected = { code: 'INVALID_INPUT', message: expect.stringContaining(`${key} cannot`) };
  const options = { [key]: setting };

  test.each([[{}], [PER_SCOPE]])('is refused in a recipe with %p', (lifecycle) => {
    const providers = [holder('a', [], { ...lifecycle, ...options })];
    expect(onlyProblemOf({ providers })).toMatchObject(expected);
  });

  test('is refused on a wrap of a transient', () => {
    const providers = [holder('a'), wrap('a', [], (a) => a, options)];
    expect(onlyProblemOf({ providers })).toMatchObject(expected);
  });

  test.each([injectable, scoped])('is refused in %p', (decorator: any) => {
    expect(thrownBy(() => decorator(options)(class {}))).toMatchObject(expected);
  });
});

test.each([
  [{ onstart() {} }, 'Did you mean onStart?'],
  [{ onStop: 5 }, 'a function or the name of a method'],
  [{ eager: 'yes' }, 'true or false'],
])('the options %p are refused in a decorator and in a recipe', (options: any, text) => {
  const expected = { code: 'INVALID_INPUT', message: expect.stringContaining(text) };
  expect(thrownBy(() => singleton(options)(class {}))).toMatchObject(expected);
  const providers = [holder('a', [], { ...ONCE, ...options })];
  expect(onlyProblemOf({ providers })).toMatchObject(expected);
});

describe('a failing onReady', () => {
  const failsOnce = () => {
    let failures = 1;
    return () => (failures-- ? Promise.reject(new Error('port in use')) : undefined);
  };

  test('fails the start, stops and closes all that was built, and can be tried again', async () => {
    const app = createContainer({
      providers: [
        service(log, 'db'),
        service(log, 'server', ['db'], { onReady: failsOnce() }),
        service(log, 'late', ['server']),
      ],
    });
    expect(await rejectionOf(app.start())).toMatchObject({
      code: 'CONSTRUCTION_FAILED',
      path: ['server'],
      cause: { message: 'port in use' },
    });
    expect(log.splice(0).slice(3)).toEqual([
      'ready db',
      ...['stop late', 'stop server', 'stop db'],
      ...['dispose late', 'dispose server', 'dispose db'],
    ]);
    await app.start();
    expect(only('ready')).toEqual(['ready db', 'ready late']);
  });

  test('ends the loops that wait for STOPPING, and the next start gets a new signal', async () => {
    const loop = provide('loop', {
      deps: [STOPPING],
      useFactory: (signal) => ({ signal, ended: once(signal, 'abort') }),
      onStop: (it: any) => it.ended,
      ...ONCE,
    });
    const app = createContainer({
      providers: [loop, holder('server', ['loop'], { ...ONCE, onReady: failsOnce() })],
    });
    const before = app.resolve<any>('loop');
    await rejectionOf(app.start());
    await app.start();
    expect([before, app.resolve<any>('loop')].map(({ signal }) => signal.aborted)).toEqual([
      true,
      false,
    ]);
  });

  test('also stops a singleton that was resolved before the start and is ready by now', async () => {
    const app = createContainer({
      providers: [
        service(log, 'early', [], { onStart: undefined }),
        holder('bystander', [], ONCE),
        holder('server', ['early'], { ...ONCE, onReady: failsOnce() }),
      ],
    });
    const [early, bystander] = [app.resolve('early'), app.resolve('bystander')];
    await rejectionOf(app.start());
    expect(log).toEqual(['ready early', 'stop early', 'dispose early']);
    expect([app.resolve('early') === early, app.resolve('bystander') === bystander]).toEqual([
      false,
      true,
    ]);
  });
});

test('a timeout names the onReady that hangs', async () => {
  const app = createContainer({
    providers: [service(log, 'a', [], { onReady: () => gate().passed })],
  });
  expect(await rejectionOf(app.start({ timeout: 20 }))).toMatchObject({
    code: 'START_TIMEOUT',
    path: ['a'],
  });
  expect(log).toEqual(['start a', 'stop a', 'dispose a']);
});

test.each(['dispose', 'abort'])(
  '%s lets a running onReady finish before its onStop',
  async (how) => {
    const [began, listening] = [gate(), gate()];
    const onReady = async () => (began.open(), await listening.passed, log.push('listening'));
    const app = createContainer({
      providers: [service(log, 'server', [], { onReady }), service(log, 'next', ['server'])],
    });
    const controller = new AbortController();
    const started = rejectionOf(app.start({ signal: controller.signal }));
    await began.passed;
    const ended = how === 'dispose' ? app.dispose() : controller.abort();
    await turn();
    listening.open();
    await Promise.all([started, ended]);
    expect(log.filter((line) => /listening|server$|ready/.test(line))).toEqual([
      'start server',
      'listening',
      'stop server',
      'dispose server',
    ]);
  },
);

describe('onEvent', () => {
  const URL = token('url');

  test('hears of each asynchronous construction and hook of a singleton, and of no value', async () => {
    const failure = new Error('stuck');
    const providers = [
      service([], 'db', [URL], { onStop: () => Promise.reject(failure) }),
      holder('plain', [], { ...ONCE, eager: true }),
      holder('session', [], { ...PER_SCOPE, onStart() {}, onDispose() {} }),
    ];
    const app = createContainer({
      modules: [defineModule({ name: 'data', providers })],
      providers: [value(URL, 's3cret')],
      onEvent: (event) => log.push(event),
    });
    await app.start();
    await app.runInScope((scope) => scope.resolveAsync('session'));
    await rejectionOf(app.dispose());
    const event = { token: 'db', module: 'data', ms: expect.any(Number) };
    expect(log).toStrictEqual([
      { ...event, phase: 'start' },
      { ...event, phase: 'ready' },
      { ...event, phase: 'stop', error: failure },
      { ...event, phase: 'dispose' },
    ]);
  });

  test('is reported if it throws, and stops nothing', async () => {
    const error = jest.spyOn(console, 'error').mockImplementation();
    const app = createContainer({ providers: [service(log, 'a')], onEvent: () => JSON.parse('') });
    await app.start();
    await app.dispose();
    await turn();
    expect([log.length, error.mock.calls.length]).toEqual([4, 4]);
    error.mockRestore();
  });

  test('must be a function', () => {
    expect(onlyProblemOf({ onEvent: console }).message).toContain('onEvent is of type object');
  });
});

describe('a partial start', () => {
  const providers = () => [
    service(log, 'db'),
    service(log, 'cache'),
    service(log, 'mailer'),
    service(log, 'server', ['checkout']),
    holder('checkout', ['db', lazy(() => 'cache')]),
    holder('metrics', [], { ...ONCE, eager: true, onDispose: () => log.push('metrics') }),
  ];

  test('with only builds what those tokens need, and runs no onReady', async () => {
    const app = createContainer({ providers: providers() });
    await app.start({ only: ['checkout'] });
    expect(log.sort()).toEqual(['start cache', 'start db']);
    expect(app.resolve<any>('checkout').deps[1]().name).toBe('cache');
  });

  test("with only, in a child, builds the parent's too, but not what is overridden", async () => {
    const app = createContainer({ providers: providers() });
    await app
      .createChildContainer()
      .bind('cache', {})
      .start({ only: ['checkout'] });
    expect(log).toEqual(['start db']);
    expect(app.resolve<any>('db').name).toBe('db');
  });

  test('with only refuses an unknown token, and anything but a list', async () => {
    const app = createContainer({ providers: providers() });
    expect((await rejectionOf(app.start({ only: ['checkuot'] }))).code).toBe('MISSING');
    expect((await rejectionOf(app.start({ only: 'db' as never }))).code).toBe('INVALID_INPUT');
  });

  test('with ready: false builds the asynchronous singletons alone', async () => {
    const app = createContainer({ providers: providers() });
    await app.start({ ready: false });
    await app.dispose();
    expect([only('start').length, only('ready'), only('metrics')]).toEqual([4, [], []]);
  });

  test('can be followed by a whole one', async () => {
    const app = createContainer({ providers: providers() });
    await app.start({ only: ['db'] });
    await app.start();
    expect([only('start').length, only('ready').length]).toEqual([4, 4]);
  });
});

describe('what would otherwise go unnoticed', () => {
  let warn;
  beforeEach(() => void (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
  afterEach(() => {
    jest.useRealTimers();
    warn.mockRestore();
  });

  test('an onReady that came too late for the start is reported, and the next start runs it', async () => {
    @singleton({ onReady: () => void log.push('ready') })
    class Late {}
    const app = createContainer({ providers: [service([], 'early')] });
    await app.start();
    app.resolve(Late);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^Late was first built after start/)]]);
    await app.start();
    expect(log).toEqual(['ready']);
  });

  test('a misspelt option of start is reported, and an unrelated member is not', async () => {
    await createContainer().start({ timout: 1, port: 80 } as object);
    expect(warn.mock.calls).toEqual([['start() ignores the option timout. Did you mean timeout?']]);
  });

  test('the event of a hook that was given up on has an error', async () => {
    const events = [];
    const app = createContainer({
      providers: [service(log, 'worker', [], { onStop: () => gate().passed })],
      onEvent: ({ phase, error }) => events.push([phase, (error as any)?.code]),
    });
    await app.start();
    await rejectionOf(app.dispose({ timeout: 5 }));
    expect(events.slice(2)).toEqual([
      ['stop', 'STOP_TIMEOUT'],
      ['dispose', undefined],
    ]);
  });

  test('resolveAsync says why it waits for a mock that answers then', async () => {
    jest.useFakeTimers();
    const app = createContainer().bind('mock', new Proxy({}, { get: () => () => {} }));
    void app.bind('promise', Promise.resolve(1)).resolveAsync('promise');
    void app.resolveAsync('mock');
    await jest.advanceTimersByTimeAsync(1000);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^resolveAsync\(mock\) is still/)]]);
  });
});
