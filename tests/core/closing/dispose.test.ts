import { AsyncResource } from 'node:async_hooks';
import {
  CONTAINER,
  createContainer,
  defineModule,
  factory,
  lazy,
  Lifecycle,
  provide,
  token,
  use,
  wrap,
} from 'unthread';
import { rejectionOf, thrownBy } from '../../support/faults.js';
import { closable, gate, holder, ONCE, PER_SCOPE, turn, value } from '../../support/providers.js';

const TRANSIENT = { lifecycle: Lifecycle.Transient };

test('a consumer has finished closing before its dependency begins', async () => {
  const events = [];
  const slow = (name, deps) =>
    holder(name, deps, {
      ...ONCE,
      onDispose: async () => (events.push(name), await turn(), events.push(`/${name}`)),
    });
  const app = createContainer({
    providers: [slow('pool', []), slow('repo', ['pool']), slow('unused', [])],
  });
  app.resolve('repo');
  await app.dispose();
  expect(events.join(' ')).toBe('repo /repo pool /pool');
});

test.each([
  ['the scope', ({ scope }) => scope.dispose(), 'session cart done'],
  ['its container', ({ app }) => app.dispose(), 'session cart db done'],
])(
  'an outside listener that a disposer sets off can dispose %s, and waits for the rest',
  async (_, dispose, expected) => {
    const events = [];
    let disposed;
    const listener = AsyncResource.bind(() => {
      disposed = dispose({ app, scope }).then(() => events.push('done'));
    });
    const app = createContainer({
      providers: [
        closable(events, 'db'),
        holder('cart', ['db'], {
          ...PER_SCOPE,
          onDispose: async () => (await turn(), events.push('cart')),
        }),
        holder('session', ['cart'], {
          ...PER_SCOPE,
          onDispose: async () => (listener(), events.push('session')),
        }),
      ],
    });
    const scope = app.createScope();
    scope.resolve('session');
    await scope.dispose();
    await disposed;
    expect(events.join(' ')).toBe(expected);
  },
);

test('children and scopes go first, and each closes only its own', async () => {
  const closed = [];
  const app = createContainer({
    providers: [
      closable(closed, 'db'),
      closable(closed, 'session', ['db'], PER_SCOPE),
      closable(closed, 'temp', ['session'], TRANSIENT),
    ],
  });
  const scope = app.createScope();
  scope.resolve('temp');
  await scope.dispose();
  expect(closed.splice(0)).toEqual(['temp', 'session']);
  const child = app.createChildContainer({ providers: [closable(closed, 'tenant', ['db'])] });
  child.resolve('tenant');
  child.createScope().createScope().resolve('session');
  await app.dispose();
  expect(closed).toEqual(['session', 'tenant', 'db']);
});

test('what lazy or factory builds later is still closed after its holder', async () => {
  const closed = [];
  const app = createContainer({
    providers: [
      closable(closed, 'holder', [lazy(() => 'db'), factory('job')]),
      closable(closed, 'db', ['pool']),
      closable(closed, 'pool'),
      closable(closed, 'job', ['db'], TRANSIENT),
      closable(closed, 'top', ['holder']),
    ],
  });
  for (const get of app.resolve<any>('top').deps[0].deps) get();
  await app.dispose();
  expect(closed).toEqual(['top', 'holder', 'job', 'db', 'pool']);
});

test('what was passed to a factory() is closed after what it built', async () => {
  const [closed, CONN] = [[], token('given')];
  const app = createContainer({
    providers: [
      closable(closed, 'db', [factory('conn'), factory('tx', [CONN])]),
      closable(closed, 'conn', [], TRANSIENT),
      closable(closed, 'tx', [CONN], TRANSIENT),
    ],
  });
  const [connect, begin] = app.resolve<any>('db').deps;
  begin(connect());
  await app.dispose();
  expect(closed).toEqual(['db', 'tx', 'conn']);
});

test('in a cycle that lazy closes, the declared dependency decides', async () => {
  const closed = [];
  const app = createContainer({
    providers: [
      closable(closed, 'parent', [lazy(() => 'child')]),
      closable(closed, 'child', ['parent']),
    ],
  });
  app.resolve<any>('parent').deps[0]();
  await app.dispose();
  expect(closed).toEqual(['child', 'parent']);
});

test.each([
  [{ onDispose: true }, ['asyncDispose', 'symbol', 'method'], ['hook']],
  [{}, ['asyncDispose', 'symbol', 'method'], ['asyncDispose']],
  [{}, ['symbol', 'method'], ['symbol']],
  [{}, ['method'], ['method']],
  [{ onDispose: false }, ['method'], []],
])('with %p and %p, it calls %p', async (options: any, members, expected) => {
  const calls = [];
  const keys = { asyncDispose: Symbol.asyncDispose, symbol: Symbol.dispose, method: 'dispose' };
  class Thing {}
  for (const member of members) {
    Thing.prototype[keys[member]] = function () {
      calls.push(this instanceof Thing && member);
    };
  }
  const onDispose = options.onDispose && (() => calls.push('hook'));
  for (const recipe of [{ useClass: Thing }, { useFactory: () => new Thing(), deps: [] }]) {
    {
      await using app = createContainer({ providers: [provide('x', { ...recipe, onDispose })] });
      app.resolve('x');
    }
    expect(calls.splice(0)).toEqual(expected);
  }
});

test('it goes on past failures, throws them together, and does nothing the second time', async () => {
  const [closed, first, second] = [[], new Error('first'), new Error('second')];
  const throwing = (name, onDispose) => holder(name, [], { ...PER_SCOPE, onDispose });
  const app = createContainer({
    providers: [
      closable(closed, 'a'),
      throwing('b', () => Promise.reject(second)),
      throwing('c', () => {
        throw first;
      }),
    ],
  });
  for (const name of ['a', 'b']) app.resolve(name);
  app.createScope().resolve('c');
  const error = await rejectionOf(app.dispose());
  expect(error).toBeInstanceOf(AggregateError);
  expect(error).toMatchObject({
    code: 'DISPOSE_FAILED',
    errors: [first, second],
    message: expect.stringContaining('c (first), b (second)'),
  });
  await app.dispose();
  expect(closed).toEqual(['a']);
});

test('a second call waits for the first', async () => {
  const [closed, slow] = [[], gate()];
  const app = createContainer({
    providers: [holder('x', [], { onDispose: () => slow.passed.then(() => closed.push('x')) })],
  });
  app.resolve('x');
  void app.dispose();
  void turn().then(slow.open);
  await app.dispose();
  expect(closed).toEqual(['x']);
});

test('from the first moment, everything made from it is DISPOSED', async () => {
  const app = createContainer({ providers: [closable([], 'x'), holder('h', [lazy(() => 'x')])] });
  const child = app.createChildContainer();
  const users = [app, child, app.createScope(), child.createScope().createScope()];
  const [get] = app.resolve<any>('h').deps;
  for (const user of users) user.resolve('x');
  const disposing = app.dispose();
  for (const user of users) expect(thrownBy(() => user.resolve('x')).code).toBe('DISPOSED');
  await disposing;
  const attempts = [
    get,
    () => app.createScope(),
    () => app.createChildContainer(),
    () => app.bind('x', 1),
    () => app.run(() => {}),
  ];
  for (const attempt of attempts) expect(thrownBy(attempt).code).toBe('DISPOSED');
  for (const promise of [app.start(), child.resolveAsync('x')]) {
    expect((await rejectionOf(promise)).code).toBe('DISPOSED');
  }
});

describe('a disposer', () => {
  test('may still call and resolve its dependencies, and what it builds is closed too', async () => {
    const closed = [];
    const onDispose = async ({ deps: [getLog, owner] }) => {
      await turn();
      closed.push(`sees ${getLog().name} ${owner.resolve('db').name} ${use<any>('db').name}`);
    };
    const app = createContainer({
      providers: [
        closable(closed, 'db'),
        closable(closed, 'log', ['db']),
        holder('x', [lazy(() => 'log'), CONTAINER, 'db'], { onDispose }),
      ],
    });
    app.createScope().resolve('x');
    await app.dispose();
    expect(closed).toEqual(['sees log db db', 'log', 'db']);
  });

  test.each(['own', 'root'])('may await the disposal of its %s container', async (which) => {
    const closed = [];
    const onDispose = async ({ deps: [owner] }) => (
      await turn(),
      await (which === 'own' ? owner : app).dispose(),
      closed.push('x')
    );
    const app = createContainer({ providers: [holder('x', [CONTAINER], { onDispose })] });
    const child = app.createChildContainer();
    child.resolve('x');
    await child.dispose();
    expect(closed).toEqual(['x']);
  });
});

test("a scope's disposer that disposes the root does not get the root closed before the scope", async () => {
  const closed = [];
  const onDispose = async () => (await app.dispose(), await turn(), closed.push('job'));
  const app = createContainer({
    providers: [
      closable(closed, 'pool'),
      closable(closed, 'repo', ['pool'], PER_SCOPE),
      holder('job', ['repo'], { onDispose }),
    ],
  });
  const scope = app.createScope();
  scope.resolve('job');
  await scope.dispose();
  await app.dispose();
  expect(closed).toEqual(['job', 'repo', 'pool']);
});

describe('ownership', () => {
  const handOn = (name, dep) => provide(name, { deps: [dep], useFactory: (inner) => inner });

  test('bound values are never closed, even when a factory hands them on', async () => {
    const dispose = jest.fn();
    const [INPUT, DEFAULT, REQUEST, ARG] = [
      token('i'),
      token('d', { default: { dispose } }),
      token('r', { perScope: true }),
      token('a'),
    ];
    const sources = [INPUT, DEFAULT, REQUEST, 'provided', 'bound', CONTAINER];
    const app = createContainer({
      modules: [defineModule({ name: 'm', inputs: { input: INPUT } })],
      values: { input: { dispose } },
      providers: [
        value('provided', { dispose }),
        value('bound', 0),
        provide('arg', { useFactory: (c) => c.resolve(ARG) }),
        ...sources.map((source, i) => handOn(`via${i}`, source)),
      ],
    }).bind('bound', { dispose });
    const outer = app.createScope().bind(REQUEST, { dispose });
    const scope = outer.createScope();
    sources.forEach((_, i) => scope.resolve(`via${i}`));
    scope.resolve(factory('arg', [ARG]))({ dispose });
    await app.dispose();
    expect(dispose).not.toHaveBeenCalled();
  });

  test("another provider's instance is closed once, by its own owner", async () => {
    const closed = [];
    const app = createContainer({
      providers: [
        closable(closed, 'db'),
        closable(closed, 'kept', [], { onDispose: false }),
        handOn('a', 'db'),
        handOn('b', 'kept'),
        wrap('a', [], (inner) => inner),
      ],
    });
    for (const owner of [app.createScope(), app.createChildContainer()]) {
      for (const name of ['a', 'a', 'b']) owner.resolve(name);
      await owner.dispose();
    }
    expect(closed).toEqual([]);
    await app.dispose();
    expect(closed).toEqual(['db']);
  });

  test('hooks on a value run once, and only in the container that has it', async () => {
    const [onStart, onDispose] = [jest.fn(), jest.fn()];
    const app = createContainer({ providers: [provide('x', { useValue: 1, onStart, onDispose })] });
    await app.start();
    const child = app.createChildContainer({ fresh: true });
    await child.start();
    expect(child.resolve('x')).toBe(1);
    await app.dispose();
    expect([onStart.mock.calls, onDispose.mock.calls]).toEqual([[[1]], [[1]]]);
  });

  test('a strict proxy, and a dispose that takes arguments, are left alone', async () => {
    const dispose = jest.fn();
    class Strict {
      constructor() {
        return new Proxy({}, { get: () => JSON.parse('') });
      }
    }
    const app = createContainer({
      providers: [
        Strict,
        provide('other', { useFactory: () => ({ dispose: (item) => dispose(item) }) }),
      ],
    });
    expect(typeof app.resolve(Strict)).toBe('object');
    app.resolve('other');
    await app.dispose();
    expect(dispose).not.toHaveBeenCalled();
  });
});

describe.each([
  ['start', (app) => app.start()],
  ['resolveAsync', (app) => app.resolveAsync('next')],
  ["a scope's resolveAsync", (app) => app.createScope().resolveAsync('next')],
])('during %s', (_, begin) => {
  test('it closes what that work builds, in order, and the work is DISPOSED', async () => {
    const [closed, slow, next] = [[], gate(), jest.fn()];
    const app = createContainer({
      providers: [
        closable(closed, 'pool'),
        provide('repo', {
          deps: ['pool'],
          useAsyncFactory: () => slow.passed,
          onDispose: () => closed.push('repo'),
          ...ONCE,
        }),
        provide('next', { deps: ['repo'], useAsyncFactory: next, ...ONCE }),
      ],
    });
    const work = rejectionOf(begin(app));
    await turn();
    void turn().then(turn).then(slow.open);
    await app.dispose();
    expect(closed).toEqual(['repo', 'pool']);
    expect((await work).code).toBe('DISPOSED');
    expect(next).not.toHaveBeenCalled();
  });
});

describe('memory', () => {
  async function isCollected(make) {
    const ref = new WeakRef(await make());
    for (let i = 0; i < 3; i++) {
      await turn();
      global.gc();
    }
    return ref.deref() === undefined;
  }
  const providers = [
    value('x', 0),
    holder('plain', ['x'], PER_SCOPE),
    holder('once', ['x'], ONCE),
    closable([], 'open', [], PER_SCOPE),
    provide('slow', { useAsyncFactory: async () => ({}), ...PER_SCOPE }),
  ];

  test.each([
    ['is closable', { useFactory: () => ({ dispose() {} }), onStart() {} }],
    ['keeps its container', { useAsyncFactory: async (c) => ({ c }) }],
    [
      'holds a lazy dependency',
      { useAsyncFactory: async (get) => ({ get }), deps: [lazy(() => 'x')] },
    ],
  ])(
    "a child is collected though it was first to ask for a parent's singleton that %s",
    async (_, recipe) => {
      const app = createContainer({
        providers: [value('x', 0), provide('shared', { ...recipe, ...ONCE } as never)],
      });
      const make = async () => {
        const child = app.createChildContainer({
          providers: [holder('own', ['shared'], { ...ONCE, onStart() {} })],
        });
        await child.start();
        return child;
      };
      expect(await isCollected(make)).toBe(true);
      expect(app.resolve('shared')).toBeDefined();
    },
  );

  test('a value that bind has replaced is collected, though a child read it', async () => {
    const app = createContainer();
    const child = app.createChildContainer();
    const make = () => {
      const old = child.resolve((app.bind('x', {}), 'x'));
      child.resolve((app.bind('x', 1), 'x'));
      return old;
    };
    expect(await isCollected(make)).toBe(true);
    expect(child.resolve('x')).toBe(1);
  });

  describe.each([
    ['scope', (app) => app.createScope()],
    [
      'child',
      (app) =>
        app.createChildContainer({ providers: [wrap('plain', [], (inner) => inner)] }).bind('x', 1),
    ],
  ])('a %s', (_, open) => {
    test.each([
      [
        'dropped with nothing to close',
        true,
        async (owner) => [
          owner.resolve('plain'),
          owner.resolve('once'),
          await owner.resolveAsync('slow'),
        ],
      ],
      ['disposed', true, (owner) => (owner.resolve('open'), owner.dispose())],
      [
        'dropped after its own scope was disposed',
        true,
        (owner) => ((owner = owner.createScope()).resolve('open'), owner.dispose()),
      ],
      ['dropped with something to close', false, (owner) => owner.resolve('open')],
    ])('%s is collected: %p', async (_, collected, work) => {
      const app = createContainer({ providers });
      const make = async () => {
        const owner = open(app);
        await work(owner);
        return owner;
      };
      expect(await isCollected(make)).toBe(collected);
      await app.dispose();
    });
  });
});
