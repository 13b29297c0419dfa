import {
  createContainer,
  CONTAINER,
  defineModule,
  factory,
  lazy,
  Lifecycle,
  provide,
  token,
  use,
  wrap,
} from 'unthread';
import { closable, ONCE, PER_SCOPE } from '../../support/providers.js';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
const DISPOSE = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

let closed;
beforeEach(() => (closed = []));

class Client {
  constructor(readonly name) {}
  async [DISPOSE]() {
    closed.push(this.name);
  }
}

/** What is closed by the end of two requests, and by the end of the app. */
async function closings(providers, makeDb = () => new Client('db')) {
  const app = createContainer({
    providers: [provide('db', { useFactory: makeDb, ...ONCE }), ...providers],
  });
  for (let count = 0; count < 2; count++) {
    await app.runInScope((scope) => scope.resolveAsync('mine'));
  }
  const byRequests = closed.splice(0);
  await app.dispose();
  return [byRequests, closed];
}

const mine = (useFactory, options = {}) =>
  provide('mine', { useFactory, deps: ['db'], ...PER_SCOPE, ...options });
const wrapsMethods = (target, key) =>
  typeof target[key] === 'function' ? (...args) => target[key](...args) : target[key];

describe('a view of a dependency is not closed with its scope', () => {
  const extend = (db) => new Proxy(db, {});
  test.each([
    ['a proxy', [mine(extend)]],
    ['a proxy that wraps each method', [mine((db) => new Proxy(db, { get: wrapsMethods }))]],
    ['an heir', [mine((db) => Object.assign(Object.create(db), { tenant: 1 }))]],
    ['a proxy over an heir', [mine((db) => extend(Object.create(db)))]],
    ['a proxy over what use() gave', [mine(() => extend(use('db')), { deps: [] })]],
    ['a proxy over what lazy() gave', [mine((get) => extend(get()), { deps: [lazy(() => 'db')] })]],
    [
      'a proxy from an asynchronous factory',
      [provide('mine', { useAsyncFactory: async (db) => extend(db), deps: ['db'], ...PER_SCOPE })],
    ],
    [
      'a proxy over what a dependency holds',
      [
        provide('repo', { useFactory: (db) => ({ db }), deps: ['db'] }),
        mine(({ db }) => extend(db), { deps: ['repo'] }),
      ],
    ],
    ["a wrap's proxy", [mine((db) => db), wrap('mine', [], extend)]],
  ])('%s', async (_, providers) => {
    expect(await closings(providers)).toEqual([[], ['db']]);
    expect(printed.warnings).toEqual([]);
  });

  test('the dependency is left as it was', async () => {
    const db = new Client('db');
    await closings([mine((db) => new Proxy(db, { get: wrapsMethods }))], () => db);
    expect(Reflect.ownKeys(db)).toEqual(['name']);
  });

  test('an heir of a frozen one', async () => {
    const frozen = () => Object.freeze(new Client('db'));
    expect(await closings([mine((db) => Object.create(db))], frozen)).toEqual([[], ['db']]);
  });
});

describe('a sibling is closed with its scope', () => {
  const release = async () => void closed.push('second');
  test.each([
    ['a second client of the same class', () => new Client('second')],
    ['the same behind a proxy', () => new Proxy(new Client('second'), {})],
  ])('%s, with one warning', async (_, make) => {
    expect(await closings([mine(make)])).toEqual([['second', 'second'], ['db']]);
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'mine', 'built on db')]);
  });

  test.each([
    [
      'an heir with a disposer of its own',
      (db) => Object.create(db, { [DISPOSE]: { value: release } }),
    ],
    [
      'a proxy with a disposer of its own',
      (db) => new Proxy(db, { get: (db, key) => (key === DISPOSE ? release : db[key]) }),
    ],
  ])('%s', async (_, make) => {
    expect(await closings([mine(make)])).toEqual([['second', 'second'], ['db']]);
    expect(printed.warnings).toEqual([]);
  });
});

describe('where a view cannot be told from a sibling', () => {
  const plain = () => ({ dispose: () => void closed.push('db') });
  const singlesOut = (db, key) => (key === DISPOSE ? wrapsMethods(db, key) : db[key]);
  const remembering = (db) => {
    const known = new Map();
    const get = (_, key) => known.get(key) ?? known.set(key, wrapsMethods(db, key)).get(key);
    return new Proxy(db, { get });
  };
  describe.each([
    ['a copy', (db) => ({ ...db }), plain],
    ['a proxy over a frozen object', (db) => new Proxy(db, {}), () => Object.freeze(plain())],
    [
      'a proxy that wraps the disposer alone',
      (db) => new Proxy(db, { get: singlesOut }),
      undefined,
    ],
    [
      'a proxy over a facade',
      (db) => new Proxy(db, {}),
      (_, real = plain()) => new Proxy({}, { get: (_, key) => real[key] }),
    ],
    ['a proxy that remembers its wrappers', remembering, undefined],
  ])('%s', (_, make, makeDb: any) => {
    test('is closed, with one warning', async () => {
      expect(await closings([mine(make)], makeDb)).toEqual([['db', 'db'], ['db']]);
      expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'mine', 'onDispose: false')]);
    });

    test('onDispose: false ends the doubt', async () => {
      expect(await closings([mine(make, { onDispose: false })], makeDb)).toEqual([[], ['db']]);
      expect(printed.warnings).toEqual([]);
    });
  });
});

describe('lending does not change the owner', () => {
  const ARG = token('arg');
  const monitor = provide('monitor', { useFactory: (conn) => ({ conn }), deps: [ARG] });
  const watch = factory('monitor', [ARG]);
  const takes = defineModule({ name: 'takes', inputs: { conn: ARG } });

  test.each([
    ['to a factory() function', (conn, monitorOf) => monitorOf(conn)],
    ['to a child, by bind', (conn, _, scope) => scope.createChildContainer().bind(ARG, conn)],
    [
      'to a child, as a value',
      (conn, _, scope) =>
        scope.createChildContainer({ providers: [provide(ARG, { useValue: conn })] }),
    ],
    [
      "to a child, as a module's input",
      (conn, _, scope) => scope.createChildContainer({ modules: [takes], values: { conn } }),
    ],
    [
      'to another root, through with()',
      (conn) => createContainer({ modules: [takes.with({ conn })] }),
    ],
  ])('%s', async (_, lend) => {
    const make = (monitorOf, scope) => {
      const conn = new Client('conn');
      lend(conn, monitorOf, scope);
      return conn;
    };
    const providers = [monitor, mine(make, { deps: [watch, CONTAINER] })];
    expect(await closings(providers)).toEqual([['conn', 'conn'], []]);
  });

  test('a product that gives its argument back does not close it', async () => {
    const same = provide('same', { useFactory: (conn) => conn, deps: [ARG] });
    const holder = mine((get) => ({ got: get(new Client('given')) }), {
      deps: [factory('same', [ARG])],
    });
    expect(await closings([same, holder])).toEqual([[], []]);
    expect(printed.warnings).toEqual([]);
  });

  test('what other code has lent, and a provider then gives, is left open with a warning', async () => {
    const conn = new Client('conn');
    const lender = provide('lender', { useFactory: (monitorOf) => monitorOf(conn), deps: [watch] });
    const app = createContainer({
      providers: [monitor, lender, provide('mine', { useFactory: () => conn })],
    });
    app.resolve('lender');
    app.resolve('mine');
    await app.dispose();
    expect([closed, printed.warnings]).toEqual([
      [],
      [warning('UNCLEAR_OWNER', 'mine', 'left open')],
    ]);
  });
});

describe('a disposer that is given a closed instance', () => {
  async function close(lifecycle, ask, deps = []) {
    const buffer = provide('buffer', {
      useFactory: () => ({ add: () => use(ask), dispose: () => void use(ask) }),
      deps,
      lifecycle,
    });
    const repo = provide('repo', { useFactory: (conn) => ({ conn }), deps: ['conn'] });
    const app = createContainer({
      providers: [buffer, repo, closable(closed, 'conn', [], { lifecycle })],
    });
    for (let count = 0; count < 2; count++) await app.runInScope(() => use<any>('buffer').add());
    await app.dispose();
  }

  test.each([
    ['a singleton', Lifecycle.Singleton, 'conn'],
    ['a scoped one', Lifecycle.ContainerScoped, 'conn'],
    ['one inside a transient', Lifecycle.ContainerScoped, 'repo'],
  ])('gives one warning that names both, for %s', async (_, lifecycle, ask) => {
    await close(lifecycle, ask);
    expect(printed.warnings).toEqual([warning('USED_AFTER_CLOSE', 'buffer', 'conn')]);
  });

  test('gives none once the dependency is listed', async () => {
    await close(Lifecycle.Singleton, 'conn', ['conn']);
    expect([closed, printed.warnings]).toEqual([['conn'], []]);
  });
});
