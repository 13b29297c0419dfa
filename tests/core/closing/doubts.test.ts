// A factory whose result may close what it was built on has to say who closes that result.
import {
  all,
  CONTAINER,
  createContainer,
  factory,
  keyed,
  lazy,
  provide,
  token,
  use,
  wrap,
} from 'unthread';
import { ONCE, PER_SCOPE, value } from '../../support/providers.js';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();

let closed;
beforeEach(() => (closed = []));

/** As in a query builder, all that comes from one of these closes the same driver. */
class Db {
  readonly #driver;
  constructor(driver = 'driver') {
    this.#driver = driver;
  }
  withSchema() {
    return new Db(this.#driver);
  }
  dispose() {
    closed.push(this.#driver);
  }
}

class Builder {
  dispose() {
    closed.push('builder');
  }
}

const db = provide('db', { useFactory: () => new Db(), deps: [], ...ONCE });
const mine = (useFactory, deps: any = ['db'], options = {}) =>
  provide('mine', { useFactory, deps, ...PER_SCOPE, ...options });
const narrow = (given) => given.withSchema();
const BUILT_ON_DB = warning('UNCLEAR_OWNER', 'of mine', 'built on db', 'false', 'true');

async function twoRequests(providers, options = {}) {
  const app = createContainer({ providers, ...options });
  for (let count = 0; count < 2; count++) await app.runInScope((it) => it.resolveAsync('mine'));
  return app;
}

describe('a result of the same class as a dependency', () => {
  test('is warned of when the first is built, and closed as any other', async () => {
    const scope = createContainer({ providers: [db, mine(narrow)] }).createScope();
    expect(printed.warnings).toEqual([]);
    scope.resolve('mine');
    expect([printed.warnings, closed]).toEqual([[BUILT_ON_DB], []]);
    await scope.dispose();
    expect(closed).toEqual(['driver']);
  });

  const ARG = token('arg');
  const later = (useAsyncFactory, deps) => provide('mine', { useAsyncFactory, deps, ...PER_SCOPE });
  test.each([
    ['in deps', [mine(narrow)]],
    ['in named deps', [mine(({ it }) => narrow(it), { it: 'db' })]],
    ['from use()', [mine(() => narrow(use('db')), [])]],
    ['from the container', [mine((scope) => narrow(scope.resolve('db')), [CONTAINER])]],
    ['from lazy()', [mine((get) => narrow(get()), [lazy(() => 'db')])]],
    ['in a list', [mine(([it]) => narrow(it), [all('db')])]],
    ['under an alias', [provide('other', { useToken: 'db' }), mine(narrow, ['other'])]],
    ['of an asynchronous factory', [later(async (it) => narrow(it), ['db'])]],
    ['asked for after an await', [later(async () => (await 0, narrow(use('db'))), [])]],
    [
      'inside another dependency',
      [
        provide('repo', { useFactory: (it) => ({ it }), deps: ['db'], ...ONCE }),
        mine(({ it }) => narrow(it), ['repo']),
      ],
    ],
    [
      'behind a proxy',
      [mine((it) => new Proxy(narrow(it), { get: (own, key) => own[key]?.bind?.(own) }))],
    ],
  ])('gives one warning where that is %s', async (_, providers) => {
    await twoRequests([db, ...providers]);
    expect(printed.warnings).toEqual([BUILT_ON_DB]);
  });

  test.each([
    ['a value', value('db', new Db()), 'db'],
    ['a transient', provide('db', { useFactory: () => new Db(), onDispose: false }), 'db'],
    ['a keyed one', provide('db', { useFactory: () => new Db(), key: 'a' }), keyed('db', 'a')],
  ])('also if the dependency is %s', async (_, provider, dep) => {
    await twoRequests([provider, mine(({ it }) => narrow(it), { it: dep })]);
    expect(printed.warnings).toEqual([BUILT_ON_DB]);
  });

  test('also if one is of a subclass of the other', async () => {
    class AppDb extends Db {}
    await twoRequests([provide('db', { useClass: AppDb, deps: [], ...ONCE }), mine(narrow)]);
    expect(printed.warnings).toEqual([BUILT_ON_DB]);
  });

  test('also if it is an argument of a factory() function', async () => {
    const product = provide('product', { useFactory: narrow, deps: [ARG] });
    await twoRequests([product, mine((make) => [make(new Db())], [factory('product', [ARG])])]);
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'of product', 'built on arg')]);
  });

  test('also from a wrap', () => {
    createContainer({ providers: [db, wrap('db', [], narrow)] }).resolve('db');
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'wrap of db', 'built on db')]);
  });

  test('also if only a later call asks for the dependency', async () => {
    let calls = 0;
    await twoRequests([db, mine(() => (calls++ ? narrow(use('db')) : new Db('own')), [])]);
    expect(printed.warnings).toEqual([BUILT_ON_DB]);
  });

  test.each([
    [false, []],
    [true, ['driver', 'driver']],
    ['dispose', ['driver', 'driver']],
  ])('gives none with onDispose: %s', async (onDispose, expected) => {
    await twoRequests([db, mine(narrow, ['db'], { onDispose })], { strict: true });
    expect([printed.warnings, closed]).toEqual([[], expected]);
  });
});

describe('a result of another class', () => {
  const build = () => new Builder();
  const pool = (options) =>
    provide('db', { useFactory: () => ({ end() {} }), ...ONCE, ...options });

  test('gives no warning without strict', async () => {
    await twoRequests([db, mine(build)]);
    expect(printed.warnings).toEqual([]);
  });

  test.each([
    ['its own disposer', db],
    ['onDispose', pool({ onDispose: 'end' })],
  ])('gives one under strict, and still runs, if the dependency closes by %s', async (_, dep) => {
    await twoRequests([dep, mine(build)], { strict: true });
    expect([printed.warnings, closed]).toEqual([[BUILT_ON_DB], ['builder', 'builder']]);
  });

  test.each([
    ['in deps', ['db'], build],
    ['from use()', [], () => (use('db'), build())],
  ])('gives one if a child is the first to ask, with the dependency %s', (_, deps, make) => {
    const providers = [pool({ onDispose: 'end' }), mine(make, deps, ONCE)];
    const app = createContainer({ providers, strict: true });
    app.createChildContainer({ providers: [value('other', 1)] }).resolve('mine');
    expect(printed.warnings).toEqual([BUILT_ON_DB]);
  });

  test.each([
    ['nothing closes the dependency', [pool({}), mine(build)]],
    ['it is a value', [value('db', new Db()), mine(build)]],
    [
      'it is to be left open',
      [pool({ useFactory: () => new Db(), onDispose: false }), mine(build)],
    ],
    ['the factory has not asked for it', [db, mine(build, [CONTAINER])]],
    ['the result is an object literal', [db, mine(() => ({ dispose() {} }))]],
    ['the result has no disposer', [db, mine(() => new Map())]],
    ['the result is a known view', [db, mine((it) => new Proxy(it, {}))]],
    ['it is useClass', [db, provide('mine', { useClass: Builder, deps: ['db'] } as any)]],
  ])('gives none under strict where %s', async (_, providers) => {
    await twoRequests(providers, { strict: true });
    expect(printed.warnings).toEqual([]);
  });
});

describe("a child's factory that gets the parent's instance from the parent itself", () => {
  const binds = { get: (own, key) => own[key]?.bind?.(own) };
  const childOf = (root, spec) =>
    root.createChildContainer({ providers: [provide('db', { ...spec, ...ONCE })] });

  test.each([
    ['a proxy', (root) => ({ useFactory: () => new Proxy(root.resolve('db'), binds) })],
    ['an heir', (root) => ({ useFactory: () => Object.create(root.resolve('db')) })],
    [
      'a proxy, after an await',
      (root) => ({ useAsyncFactory: async () => new Proxy(await root.resolveAsync('db'), {}) }),
    ],
  ])('and returns %s leaves it to the parent', async (_, specFor) => {
    const root = createContainer({ providers: [db] });
    const child = childOf(root.createChildContainer(), specFor(root));
    await child.resolveAsync('db');
    await child.dispose();
    expect(closed).toEqual([]);
    await root.dispose();
    expect([closed, printed.warnings]).toEqual([['driver'], []]);
  });

  test('and builds on it is warned of once, however many children do so', () => {
    const root = createContainer({ providers: [db] });
    for (let count = 0; count < 3; count++) {
      childOf(root, { useFactory: () => narrow(root.resolve('db')) }).resolve('db');
    }
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'of db', 'built on db')]);
  });

  test('beforehand, and returns a proxy, is warned of', () => {
    const root = createContainer({ providers: [db] });
    const real = root.resolve<Db>('db');
    childOf(root, { useFactory: () => new Proxy(real, binds) }).resolve('db');
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'of db', 'that of db')]);
  });

  test('is not confused with one that makes a client of its own', () => {
    const root = createContainer({ providers: [db], strict: true });
    root.resolve('db');
    childOf(root, { useFactory: () => new Db('own') }).resolve('db');
    expect(printed.warnings).toEqual([]);
  });
});

test.each([
  ['a proxy', (it) => new Proxy(it, {}), [], []],
  ['a copy', (it) => ({ ...it }), ['db', 'db'], [warning('UNCLEAR_OWNER', 'mine', 'that of db')]],
])('%s of a member of named deps is seen', async (_, make, expected, warnings) => {
  const useFactory = () => ({ dispose: () => void closed.push('db') });
  const transient = provide('db', { useFactory, onDispose: false });
  await twoRequests([transient, mine(({ it }) => make(it), { it: 'db' })]);
  expect([closed, printed.warnings]).toEqual([expected, warnings]);
});

test('a copy with a member of its own is warned of', async () => {
  const literal = provide('db', { useFactory: () => ({ name: 'db', dispose() {} }), ...ONCE });
  await twoRequests([literal, mine((it) => ({ ...it, name: 'copy' }))]);
  expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'mine', 'that of db')]);
});
