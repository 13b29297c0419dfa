// Modules that with() has configured: fromToken, their wraps, and current.
import {
  createContainer,
  current,
  defineModule,
  fromToken,
  provide,
  scoped,
  singleton,
  token,
  use,
  wrap,
} from 'unthread';
import { onlyProblemOf, rejectionOf, thrownBy } from '../../support/faults.js';
import { closable, holder, ONCE, PER_SCOPE, turn, value } from '../../support/providers.js';

const named = (name, providers, rest = {}): any => defineModule({ name, providers, ...rest });
const [URL, MY_URL] = [token<string>('url'), token<string>('myUrl')];
const USER = token<string>('user', { perScope: true });
const db = named('db', [holder('db', [URL], ONCE)], { inputs: { url: URL } });
const feature = (name, imported, providers = [], rest = {}) =>
  named(name, [holder(name, ['db']), ...providers], {
    imports: [imported],
    exports: [name],
    ...rest,
  });
const urlOf = (from, name) => from.resolve(name).deps[0].deps[0];

describe('fromToken', () => {
  const fed = () => db.with({ url: fromToken(MY_URL) });

  test('feeds an input from a token as each importer sees it, in private too', () => {
    const app = createContainer({
      modules: [
        feature('a', fed(), [value(MY_URL, 'own')]),
        feature('b', fed(), [], { inputs: { myUrl: MY_URL } }),
      ],
      values: { myUrl: 'setting' },
    } as never);
    expect([urlOf(app, 'a'), urlOf(app, 'b')]).toEqual(['own', 'setting']);
    expect(thrownBy(() => app.resolve(URL)).code).toBe('MISSING');
  });

  test('may name the very token of the input', () => {
    const modules = [feature('a', db.with({ url: fromToken(URL) }), [value(URL, 'own')])];
    expect(urlOf(createContainer({ modules }), 'a')).toBe('own');
  });

  test('waits for an asynchronous provider', async () => {
    const secret = provide(MY_URL, {
      useAsyncFactory: async () => (await turn(), 'vault'),
      ...ONCE,
    });
    const app = createContainer({ modules: [fed()], providers: [secret] });
    await app.start();
    expect(app.resolve<any>('db').deps).toEqual(['vault']);
  });

  test("is rebuilt by a child's override of that token, and shows as an edge", () => {
    const app = createContainer({ modules: [fed()], providers: [value(MY_URL, 'real')] });
    expect(app.createChildContainer().bind(MY_URL, 'fake').resolve<any>('db').deps).toEqual([
      'fake',
    ]);
    expect(app.createChildContainer().bind('other', 1).resolve('db')).toBe(app.resolve('db'));
    const { nodes } = app.describe();
    const [{ id }] = nodes.find(({ name }) => name === 'url').dependencies;
    expect(nodes[id].name).toBe('myUrl');
  });

  test.each([
    ['MISSING', [], ['a', 'db', 'url', 'myUrl']],
    ['CYCLE', [holder(MY_URL, ['db'])], ['a', 'db', 'url', 'myUrl', 'db']],
    ['CAPTIVE', [holder(MY_URL, [], PER_SCOPE)], ['a', 'db', 'url', 'myUrl']],
  ])('is checked at creation: %s', (code, providers, path) => {
    const problem = onlyProblemOf({ modules: [feature('a', fed(), providers)] });
    expect(problem).toMatchObject({ code, path, message: expect.stringContaining('Fix: ') });
  });
});

test('a module that is imported bare beside an instance is told that these are two', () => {
  expect(onlyProblemOf({ modules: [feature('a', db), db.with({ url: 'x' })] })).toMatchObject({
    code: 'MISSING',
    message: expect.stringMatching(/needs the input url.*these are two instances/),
  });
});

describe('a wrap in a module with several instances', () => {
  const PREFIX = token<string>('prefix');
  const prefixing = wrap('key', [PREFIX], (key, prefix) => `${prefix}:${key}`);
  const user = (name, imported) => named(name, [holder(name, ['key'])], { imports: [imported] });
  const keysWith = (cache, ...more) => {
    const app = createContainer({
      modules: [...['a', 'b'].map((prefix) => user(prefix, cache.with({ prefix }))), ...more],
    });
    return ['a', 'b'].map((name) => app.resolve<any>(name).deps[0]);
  };
  const inputs = { prefix: PREFIX };

  test("applies to that instance's own export alone", () => {
    expect(keysWith(named('cache', [value('key', 'key'), prefixing], { inputs }))).toEqual([
      'a:key',
      'b:key',
    ]);
  });

  test('applies to a shared import for the importers of that instance alone', () => {
    const imports = [named('store', [value('key', 'key')])];
    expect(keysWith(named('cache', [prefixing], { inputs, imports, exports: ['key'] }))).toEqual([
      'a:key',
      'b:key',
    ]);
  });

  test("leaves another module's wrap to apply to all", () => {
    const cache = named('cache', [value('key', 'key'), prefixing], { inputs });
    expect(
      keysWith(cache, named('upper', [wrap('key', [], (key: any) => key.toUpperCase())])),
    ).toEqual(['A:KEY', 'B:KEY']);
  });

  test('stacks where the root lists the instances, and nobody imports one', () => {
    const layer = named('layer', [prefixing], { inputs });
    const modules = [
      named('store', [value('key', 'key')]),
      layer.with({ prefix: 'a' }),
      layer.with({ prefix: 'b' }),
    ];
    expect(createContainer({ modules }).resolve('key')).toBe('b:a:key');
  });
});

test.each([1, 40])('a wrapped per-scope token follows a second bind, after %i uses', (uses) => {
  const shout = wrap(USER, [], (user) => user.toUpperCase());
  const app = createContainer({
    providers: [
      value(USER, 'guest'),
      shout,
      wrap(USER, [], (user) => `${user}!`),
      holder('h', [USER]),
    ],
  });
  const scope = app.createScope();
  const read = () => Array.from({ length: uses }, () => scope.resolve<any>('h').deps[0]).at(-1);
  expect([read(), (scope.bind(USER, 'ada'), read()), (scope.bind(USER, 'bo'), read())]).toEqual([
    'GUEST!',
    'ADA!',
    'BO!',
  ]);
});

describe('current', () => {
  @scoped({ deps: [USER] })
  class Session {
    constructor(readonly user: string) {}
  }
  @singleton({ deps: [current(Session)] })
  class Audit {
    constructor(readonly session: () => Session) {}
    withUse = () => use(Session);
  }
  const modules = [named('audit', [Session, Audit], { exports: [Audit] })];
  const as = (from, user, fn) =>
    from.runInScope(async (scope) => (scope.bind(USER, user), await turn(), fn()));

  test("lets a singleton reach its module's private scoped class, in the scope of the call", async () => {
    const app = createContainer({ modules, strict: true });
    const audit = app.resolve(Audit);
    const users = ['ada', 'bo'].map((user) => as(app, user, () => audit.session().user));
    expect(await Promise.all(users)).toEqual(['ada', 'bo']);
    expect(await as(app.createChildContainer(), 'cy', () => audit.session().user)).toBe('cy');
  });

  test('is what CAPTIVE and PRIVATE both point to', async () => {
    const app = createContainer({ modules });
    const refused = await rejectionOf(as(app, 'ada', app.resolve(Audit).withUse));
    const captive = onlyProblemOf({ providers: [holder('cache', [Session], ONCE)] });
    expect(
      [refused, captive].map(({ code, message }) => [code, message.includes('current(Session)')]),
    ).toEqual([
      ['PRIVATE', true],
      ['CAPTIVE', true],
    ]);
  });

  test('gives an instance of a module its own input, inside a run or not', () => {
    const storage = named('storage', [holder('store', [current(URL)], ONCE)], {
      inputs: { url: URL },
    });
    const app = createContainer({
      modules: [storage.with({ url: '/cache' }), db],
      values: { url: '/data' },
    } as never);
    const [dir] = app.resolve<any>('store').deps;
    expect([dir(), app.createScope().run(() => [dir(), use(URL)])]).toEqual([
      '/cache',
      ['/cache', '/data'],
    ]);
  });

  test.each([
    ['MISSING', []],
    ['PRIVATE', [named('m', [value('it', 1)], { exports: [] })]],
  ])('is checked at creation: %s', (code, modules) => {
    expect(
      onlyProblemOf({ modules, providers: [holder('a', [current('it')], ONCE)] }),
    ).toMatchObject({ code, path: ['a', 'it'] });
  });

  test('refuses to give one shared instance outside any scope, or in one of another app', async () => {
    const { session } = createContainer({ modules }).resolve(Audit);
    expect(thrownBy(session).code).toBe('NO_CONTEXT');
    expect((await rejectionOf(as(createContainer({ modules }), 'ada', session))).code).toBe(
      'NO_CONTEXT',
    );
  });

  test('outside any scope, gives what a perScope token has for scopes that bind nothing', async () => {
    const ID = token('id', { perScope: true, default: 'none' });
    const providers = [holder('log', [current(ID), current(USER)], ONCE)];
    const app = createContainer({ providers });
    const [id, user] = app.resolve<any>('log').deps;
    expect([id(), app.createScope().bind(ID, '7').run(id)]).toEqual(['none', '7']);
    expect(thrownBy(user).code).toBe('NO_CONTEXT');

    const bound = createContainer({ providers }).bind(USER, 'system');
    expect(bound.resolve<any>('log').deps[1]()).toBe('system');
  });

  test('a singleton that calls it while being built gets the default, never a scope’s value', async () => {
    const ID = token('id', { perScope: true, default: 'none' });
    const seen = [];
    const reader = (name, of) =>
      provide(name, {
        ...ONCE,
        deps: [current(of)],
        useFactory: (read) => (seen.push(read()), { read }),
        onStart: async ({ read }) => seen.push(await Promise.resolve().then(read)),
      });
    const app = createContainer({ providers: [reader('log', ID), reader('audit', USER)] });
    const scope = app.createScope().bind(ID, '7').bind(USER, 'ada');
    const { read } = await scope.run(() => scope.resolveAsync<any>('log'));
    expect([...seen, scope.run(read)]).toEqual(['none', 'none', '7']);
    expect(app.describe().problems).toEqual([]);
    expect((await rejectionOf(scope.resolveAsync('audit'))).code).toBe('CAPTIVE');
  });

  test('a child’s value for the token stays out of the parent’s singleton', () => {
    const ID = token('id', { perScope: true, default: 'none' });
    const first = provide('first', { ...ONCE, deps: [current(ID)], useFactory: (id) => [id()] });
    const app = createContainer({ providers: [first] });
    const child = app.createChildContainer().bind(ID, 'test');
    expect([child.resolve('first'), app.resolve('first')]).toEqual([['test'], ['none']]);
  });

  test('refuses a scope that is over', async () => {
    const app = createContainer({ modules });
    const { session } = app.resolve(Audit);
    const [late] = await as(app, 'ada', () => [turn().then(session)]);
    expect((await rejectionOf(late)).code).toBe('DISPOSED');
  });

  test("is CAPTIVE when a singleton's constructor calls it", async () => {
    const eager = provide('eager', {
      deps: [current(USER)],
      useFactory: (user) => user(),
      ...ONCE,
    });
    const app = createContainer({ providers: [eager] });
    expect((await rejectionOf(as(app, 'ada', () => use('eager')))).code).toBe('CAPTIVE');
  });

  test("is rebuilt by a child's override, and closed before what it reached", async () => {
    const closed = [];
    const app = createContainer({
      providers: [closable(closed, 'a', [current('db')]), closable(closed, 'db')],
    });
    const child = app.createChildContainer().bind('db', 'fake');
    expect([child, app].map((from) => from.resolve<any>('a').deps[0]())).toMatchObject([
      'fake',
      { name: 'db' },
    ]);
    await app.dispose();
    expect(closed).toEqual(['a', 'a', 'db']);
  });
});

test('use of an asynchronous token in a constructor says to put it in deps', async () => {
  const connect = async () => (await turn(), await turn(), 'db');
  const app = createContainer({
    providers: [
      provide('db', { useAsyncFactory: connect, ...ONCE }),
      provide('cache', { useAsyncFactory: turn, ...ONCE }),
      provide('api', { deps: ['cache'], useFactory: () => use('db'), onStart() {}, ...ONCE }),
    ],
  });
  expect(await rejectionOf(app.start())).toMatchObject({
    code: 'NOT_STARTED',
    path: ['api', 'db'],
    message: expect.stringContaining('Put it in the deps of what asks for it'),
  });
});
