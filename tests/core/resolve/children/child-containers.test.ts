import {
  all,
  CONTAINER,
  createContainer,
  defineModule,
  factory,
  Lifecycle,
  optional,
  provide,
  scoped,
  token,
  use,
} from 'unthread';
import { rejectionOf, thrownBy } from '../../../support/faults.js';
import {
  closable,
  gate,
  holder,
  ONCE,
  PER_SCOPE,
  turn,
  value,
} from '../../../support/providers.js';

const SMTP = token('smtp');

describe.each([
  ['declared', (make) => ({ deps: [SMTP], useFactory: make })],
  ['behind a transient', (make) => ({ deps: ['hop'], useFactory: (hop) => make(hop.deps[0]) })],
  ['resolved by a factory', (make) => ({ useFactory: (c) => make(c.resolve(SMTP)) })],
  [
    'resolved only if registered',
    (make) => ({ useFactory: (c) => make(c.isRegistered(SMTP, true) && c.resolve(SMTP)) }),
  ],
  ['invoked', (make) => ({ useFactory: (c) => c.invoke(make, [SMTP]) })],
  ['used', (make) => ({ deps: [], useFactory: () => make(use(SMTP)) })],
  ['used by a transient', (make) => ({ deps: ['user'], useFactory: make })],
])('an override that is %s', (_, recipe) => {
  function setUp() {
    const real = jest.fn(() => 'real');
    const make = jest.fn((smtp) => ({ smtp }));
    const app = createContainer({
      providers: [
        provide(SMTP, { useFactory: real, ...ONCE }),
        holder('hop', [SMTP]),
        provide('user', { deps: [], useFactory: () => use(SMTP) }),
        provide('mailer', { ...recipe(make), ...ONCE } as never),
        holder('signup', ['mailer', 'clock'], ONCE),
        holder('clock', [], ONCE),
      ],
    });
    const child = app.createChildContainer().bind(SMTP, 'fake');
    const views = {
      app,
      child,
      sibling: app.createChildContainer(),
      grandchild: child.createChildContainer(),
    };
    return { views, real, make };
  }

  test.each([
    ['app child sibling grandchild'],
    ['child app sibling grandchild'],
    ['grandchild sibling child app'],
    ['sibling grandchild app child'],
  ])('stays in the child, in the order %s', (order) => {
    const { views, make } = setUp();
    const got: any = Object.fromEntries(
      order.split(' ').map((name) => [name, views[name].resolve('signup')]),
    );
    expect([got.app.deps[0].smtp, got.child.deps[0].smtp]).toEqual(['real', 'fake']);
    expect(got.sibling).toBe(got.app);
    expect(got.grandchild).toBe(got.child);
    expect(got.child.deps[1]).toBe(got.app.deps[1]);
    expect(views.child.resolve('mailer')).toBe(got.child.deps[0]);
    expect(make).toHaveBeenCalledTimes(2);
  });

  test('spares the child from building the real one', () => {
    const { views, real } = setUp();
    views.child.resolve('signup');
    expect(real).not.toHaveBeenCalled();
  });
});

describe('run-time dependencies', () => {
  test('a factory that opens a scope gets the child, and so its result belongs to the child', () => {
    const app = createContainer({
      providers: [
        value(SMTP, 'real'),
        provide('scope', { useFactory: (c) => c.createScope(), ...ONCE }),
      ],
    });
    const child = app.createChildContainer().bind(SMTP, 'fake');
    expect([child, app].map((from) => from.resolve<any>('scope').resolve(SMTP))).toEqual([
      'fake',
      'real',
    ]);
  });

  test('a singleton that asks for nothing overridden is shared and owned by the parent', async () => {
    const closed = [];
    const app = createContainer({
      providers: [
        closable(closed, 'part', [], { lifecycle: Lifecycle.Transient }),
        value(SMTP, 'real'),
        provide('db', {
          useFactory: (c) => ({ part: c.resolve('part'), later: () => c.resolve(SMTP) }),
          ...ONCE,
        }),
      ],
    });
    const child = app.createChildContainer().bind(SMTP, 'fake');
    const db = child.resolve<any>('db');
    expect(db).toBe(app.resolve('db'));
    expect(child.run(db.later)).toBe('real');
    await child.dispose();
    expect(closed).toEqual([]);
    await app.dispose();
    expect(closed).toEqual(['part']);
  });

  test('one that turns out to need an override is owned by the child, with its transients', async () => {
    const closed = [];
    const app = createContainer({
      providers: [
        closable(closed, 'part', [], { lifecycle: Lifecycle.Transient }),
        provide('mailer', {
          deps: ['part'],
          useFactory: () => use(SMTP),
          onDispose: () => closed.push('mailer'),
          ...ONCE,
        }),
      ],
    });
    const child = app.createChildContainer().bind(SMTP, 'only here');
    expect(child.resolve('mailer')).toBe('only here');
    await child.dispose();
    expect(closed).toEqual(['mailer', 'part']);
    expect(thrownBy(() => app.resolve('mailer')).code).toBe('MISSING');
  });

  test('what its factory() builds then belongs to the child too', async () => {
    const closed = [];
    const useFactory = (make) => ({ make, smtp: use(SMTP) });
    const app = createContainer({
      providers: [
        closable(closed, 'part'),
        provide('mailer', { deps: [factory('part')], useFactory, ...ONCE }),
      ],
    });
    const child = app.createChildContainer().bind(SMTP, 'fake');
    child.resolve<any>('mailer').make();
    await child.dispose();
    expect(closed).toEqual(['part']);
  });

  test("what a constructor leaves running sees its own scope, not the surrounding run's", async () => {
    const USER = token('user', { perScope: true });
    const app = createContainer({
      providers: [
        provide('seen', { useFactory: () => turn().then(() => use(USER)), ...PER_SCOPE }),
      ],
    });
    const [a, b] = ['a', 'b'].map((name) => app.createScope().bind(USER, name));
    expect(await b.run(() => a.resolve('seen'))).toBe('a');
  });

  test("a shared locator that caches never caches a child's value", () => {
    const app = createContainer({
      providers: [
        value(SMTP, 'real'),
        provide('locator', {
          deps: [CONTAINER],
          useFactory: (c) => {
            let cached;
            return () => (cached ??= c.resolve(SMTP));
          },
          ...ONCE,
        }),
        provide('mailer', { useFactory: (c) => c.resolve<any>('locator')(), ...ONCE }),
      ],
    });
    app.createChildContainer().bind(SMTP, 'fake').resolve('mailer');
    expect(app.resolve<any>('locator')()).toBe('real');
  });

  test('a constructor that resolves through CONTAINER is built again for the child', () => {
    const mailer = provide('mailer', {
      deps: [CONTAINER],
      useFactory: (c) => c.resolve(SMTP),
      ...ONCE,
    });
    const app = createContainer({ providers: [mailer] });
    expect(app.createChildContainer().bind(SMTP, 'fake').resolve('mailer')).toBe('fake');
    expect(app.bind(SMTP, 'real').resolve('mailer')).toBe('real');
  });

  test("an instance that a resolution shares does not carry an override into a parent's singleton", () => {
    const app = createContainer({
      providers: [
        value(SMTP, 'real'),
        provide('unit', {
          deps: [],
          useFactory: () => use(SMTP),
          lifecycle: Lifecycle.ResolutionScoped,
        }),
        holder('one', ['unit'], ONCE),
        holder('two', ['unit'], ONCE),
        holder('top', ['unit', 'one', 'two']),
      ],
    });
    const { deps } = app.createChildContainer().bind(SMTP, 'fake').resolve<any>('top');
    expect([deps[0], deps[1].deps, deps[2].deps]).toEqual(['fake', ['fake'], ['fake']]);
    expect([app.resolve<any>('one').deps, app.resolve<any>('two').deps]).toEqual([
      ['real'],
      ['real'],
    ]);
  });

  test('after an await, while the parent waits for the same singleton', async () => {
    const { passed, open } = gate();
    const make = jest.fn(async (c) => (await passed, { smtp: c.resolve(SMTP), used: use(SMTP) }));
    const app = createContainer({
      providers: [value(SMTP, 'real'), provide('mailer', { useAsyncFactory: make, ...ONCE })],
    });
    const child = app.createChildContainer().bind(SMTP, 'fake');
    const results = Promise.all([child, app, child].map((from) => from.resolveAsync('mailer')));
    await turn();
    open();
    expect(await results).toEqual(['fake', 'real', 'fake'].map((smtp) => ({ smtp, used: smtp })));
    expect(make).toHaveBeenCalledTimes(2);
  });

  test("a child's failing override does not fail the parent that waits beside it", async () => {
    const mailer = provide('mailer', {
      useAsyncFactory: async () => (await turn(), use(SMTP)),
      ...ONCE,
    });
    const app = createContainer({ providers: [value(SMTP, 'real'), mailer] });
    const child = app.createChildContainer({
      providers: [provide(SMTP, { useFactory: () => JSON.parse('') })],
    });
    const [failed, fine] = await Promise.all([
      rejectionOf(child.resolveAsync('mailer')),
      app.resolveAsync('mailer'),
    ]);
    expect([failed.path, fine]).toEqual([['mailer', 'smtp'], 'real']);
  });

  test("a shared singleton's timers see its owner, not the child that asked first", async () => {
    const poller = provide('poller', {
      deps: [],
      useFactory: () => ({ seen: turn().then(() => use(SMTP)) }),
      ...ONCE,
    });
    const app = createContainer({ providers: [value(SMTP, 'real'), poller] });
    const child = app.createChildContainer().bind(SMTP, 'fake');
    expect(await child.run(() => use<any>('poller').seen)).toBe('real');

    const waiter = provide('waiter', { useAsyncFactory: () => use<any>('poller').seen, ...ONCE });
    const other = createContainer({ providers: [value(SMTP, 'real'), poller, waiter] });
    expect(await other.createChildContainer().bind(SMTP, 'fake').resolveAsync('waiter')).toBe(
      'real',
    );
  });
});

describe('options', () => {
  const providers = [
    holder('a', [], ONCE),
    holder('b', ['a'], ONCE),
    holder('c', [], ONCE),
    provide('alias', { useToken: 'a' }),
  ];
  const rebuiltBy = (options) => {
    const app = createContainer({ providers });
    const child = app.createChildContainer(options);
    return ['a', 'b', 'c'].filter((name) => child.resolve(name) !== app.resolve(name)).join('');
  };

  test.each([
    [undefined, ''],
    [{ fresh: ['a'] }, 'ab'],
    [{ fresh: ['alias'] }, 'ab'],
    [{ fresh: ['b'] }, 'b'],
    [{ fresh: true }, 'abc'],
    [{ providers: [value('a', 1)] }, 'ab'],
    [{ providers: [value('unrelated', 1)] }, ''],
  ])('%j rebuilds "%s"', (options, rebuilt) => {
    expect(rebuiltBy(options)).toBe(rebuilt);
  });

  test('an override reaches private providers and inputs bound by with()', () => {
    const vault = defineModule({
      name: 'vault',
      inputs: { smtp: SMTP },
      providers: [value('key', 1), holder('door', ['key', SMTP], ONCE)],
      exports: ['door'],
    });
    const app = createContainer({ modules: [vault.with({ smtp: 'own' })] });
    expect(
      app.createChildContainer().bind('key', 2).bind(SMTP, 'fake').resolve<any>('door').deps,
    ).toEqual([2, 'fake']);
  });

  test('modules add to lists, providers and bind replace them', () => {
    const plugin = (name) => defineModule({ name, providers: [value('plugin', name)] });
    const app = createContainer({
      modules: [plugin('a')],
      providers: [holder('host', [all('plugin')], ONCE)],
    });
    const listIn = (container) => container.resolve('host').deps[0];
    expect(listIn(app.createChildContainer({ modules: [plugin('b')] }))).toEqual(['a', 'b']);
    expect(listIn(app.createChildContainer({ providers: [value('plugin', 'c')] }))).toEqual(['c']);
    expect(app.createChildContainer().bind('plugin', 'd').resolveAll('plugin')).toEqual(['d']);
    expect(listIn(app)).toEqual(['a']);
  });

  test("a child's modules take values, use the parent's, and are unseen by siblings", () => {
    const TENANT = token('tenant');
    const base = defineModule({
      name: 'base',
      inputs: { smtp: SMTP },
      providers: [holder('watcher', [optional('extra')], ONCE)],
    });
    const extra = defineModule({
      name: 'extra',
      inputs: { tenant: TENANT, smtp: SMTP },
      imports: [base],
      providers: [holder('extra', [TENANT, SMTP], ONCE)],
    });
    const app = createContainer({ modules: [base], values: { smtp: 'real' } });
    const child = app.createChildContainer({ modules: [extra], values: { tenant: 't' } });
    expect(child.resolve<any>('watcher').deps[0].deps).toEqual(['t', 'real']);
    expect(app.createChildContainer().resolve<any>('watcher').deps).toEqual([undefined]);
    expect(thrownBy(() => app.createChildContainer({ modules: [extra] })).problems[0].code).toBe(
      'MISSING',
    );
  });

  test('what an override breaks is reported when the child is made', () => {
    const app = createContainer({ providers });
    const codeOf = (options) =>
      thrownBy(() => app.createChildContainer(options)).problems.map(({ code }) => code);
    expect(codeOf({ providers: [holder('a', ['b'])] })).toEqual(['CYCLE']);
    expect(codeOf({ providers: [holder('a', [], PER_SCOPE)] })).toEqual(['CAPTIVE']);
    expect(codeOf({ fresh: [undefined] })).toEqual(['INVALID_INPUT']);
  });
});

test("a grandchild rebuilds what its override reaches through the child's override, and no more", () => {
  const app = createContainer({
    providers: [
      value('x', 0),
      value('y', 0),
      holder('db', ['x'], ONCE),
      holder('api', ['db'], ONCE),
    ],
  });
  const child = app.createChildContainer({ providers: [holder('db', ['y'], ONCE)] });
  expect(child.createChildContainer().bind('x', 1).resolve('api')).toBe(child.resolve('api'));
  expect(child.createChildContainer().bind('y', 1).resolve<any>('api').deps[0].deps).toEqual([1]);
});

test.each(['app child grandchild', 'grandchild child app', 'child grandchild app'])(
  "a grandchild shares what the child's override has cut off from its own, in the order %s",
  (order) => {
    const make = jest.fn(() => ({ db: use('db') }));
    const app = createContainer({
      providers: [
        value('url', 0),
        holder('db', ['url'], ONCE),
        provide('api', { deps: [], useFactory: make, ...ONCE }),
      ],
    });
    const child = app.createChildContainer().bind('db', 'fake');
    const views = { app, child, grandchild: child.createChildContainer().bind('url', 1) };
    for (const name of order.split(' ')) views[name].resolve('api');
    expect(views.grandchild.resolve('api')).toBe(child.resolve('api'));
    expect(make).toHaveBeenCalledTimes(2);
  },
);

describe('scopes', () => {
  const USER = token<string>('user', { perScope: true });
  @scoped({ deps: [USER] })
  class Session {
    constructor(readonly user) {}
  }

  test('each has its own value and instances, over shared singletons', () => {
    const app = createContainer({ providers: [holder('db', [], ONCE)] });
    const [a, b] = ['a', 'b'].map((name) => app.createScope().bind(USER, name));
    expect([a.resolve(Session).user, b.resolve(Session).user]).toEqual(['a', 'b']);
    expect(a.resolve(Session)).toBe(a.resolve(Session));
    expect(a.resolve('db')).toBe(b.resolve('db'));
  });

  test('bind takes perScope tokens only', () => {
    const scope = createContainer().createScope().bind(USER, 'a');
    for (const other of [SMTP, Session, 'user', 'constructor', '__proto__']) {
      expect(thrownBy(() => scope.bind(other, 1))).toMatchObject({
        code: 'INVALID_INPUT',
        message: expect.stringContaining('perScope: true'),
      });
    }
  });

  test('an unbound per-scope token is MISSING, unless the container binds it', () => {
    const app = createContainer();
    expect(thrownBy(() => app.createScope().resolve(Session))).toMatchObject({
      code: 'MISSING',
      path: ['Session', 'user'],
    });
    const child = app.createChildContainer().bind(USER, 'tester');
    expect([
      child.createScope().resolve(USER),
      child.createScope().bind(USER, 'a').resolve(USER),
    ]).toEqual(['tester', 'a']);
  });

  test('an inner scope inherits values but not instances', () => {
    const outer = createContainer().createScope().bind(USER, 'a');
    const inner = outer.createScope();
    expect(inner.resolve(Session)).toEqual(outer.resolve(Session));
    expect(inner.resolve(Session)).not.toBe(outer.resolve(Session));
  });

  test.each([
    ['use', { deps: [], useFactory: () => use(USER) }],
    ['resolve', { useFactory: (c) => c.resolve(Session) }],
    ['a transient', { deps: ['hop'], useFactory: (hop) => hop }],
    ['use after an await', { useAsyncFactory: async () => (await turn(), use(USER)) }],
    ['an async useFactory', { useFactory: async () => (await turn(), use(USER)) }],
  ])('a singleton that asks for something per-scope through %s is CAPTIVE', async (_, recipe) => {
    const app = createContainer({
      providers: [
        provide('hop', { deps: [], useFactory: () => use(USER) }),
        provide('cache', { ...recipe, ...ONCE } as never),
      ],
    });
    const scope = app.createScope().bind(USER, 'a');
    const error = await rejectionOf(scope.run(() => scope.resolveAsync('cache')));
    expect([error.code, error.path[0]]).toEqual(['CAPTIVE', 'cache']);
  });

  test("even with allowCaptive, a singleton never gets a scope's value", () => {
    const app = createContainer({ providers: [holder('cache', [USER], ONCE)], allowCaptive: true });
    expect(thrownBy(() => app.createScope().bind(USER, 'a').resolve('cache')).code).toBe('MISSING');
  });
});
