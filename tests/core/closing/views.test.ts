// Looking for views leaves no mark on a dependency, with and without Node's way to know a proxy.
import { effect, reactive, readonly, shallowReadonly, toRaw } from '@vue/reactivity';
import type * as unthread from 'unthread';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();

let closed;
beforeEach(() => (closed = []));

class Client {
  readonly socket = {};
  constructor(readonly name) {}
  dispose() {
    closed.push(this.name);
  }
}

class Cache {
  dispose() {
    closed.push('cache');
  }
}

class Private {
  readonly #name = 'private';
  dispose() {
    closed.push(this.#name);
  }
}

const binds = { get: (own, key) => own[key]?.bind?.(own) ?? own[key] };

function load(knowsProxies: boolean): typeof unthread {
  let loaded;
  jest.isolateModules(() => {
    const BUILT_IN = '../../../src/shared/built-in.js';
    if (knowsProxies) jest.dontMock(BUILT_IN);
    else jest.doMock(BUILT_IN, () => ({ builtIn: () => undefined }));
    loaded = jest.requireActual('unthread/core');
  });
  return loaded;
}

describe.each([
  ['on Node', true],
  ['as in a browser', false],
])('%s', (_, knowsProxies) => {
  const { createContainer, provide } = load(knowsProxies);

  async function closingOf(db, useFactory) {
    const app = createContainer({
      providers: [provide('db', { useValue: db }), provide('mine', { useFactory, deps: ['db'] })],
    });
    app.resolve('mine');
    await app.dispose();
    return closed;
  }

  describe.each([
    ["Vue's readonly", readonly],
    ["Vue's shallowReadonly", shallowReadonly],
    ["Vue's reactive", reactive],
    ['a proxy that refuses to delete', (db) => new Proxy(db, { deleteProperty: () => false })],
    ['no proxy', (db) => db],
  ])('a dependency behind %s keeps its members', (_, guard: any) => {
    test.each([
      ['an object of another class', () => reactive(new Cache()), ['cache']],
      ['an object literal', () => reactive({ dispose: () => closed.push('own') }), ['own']],
      ['a proxy over it', (db) => new Proxy(db, {}), []],
      ['a proxy that binds its methods', (db) => new Proxy(db, binds), []],
      ['a facade', (db) => new Proxy({}, { get: (_, key) => db[key] }), []],
      ['an heir', (db) => Object.create(db), []],
      ['a readonly view', (db) => readonly(reactive(toRaw(db))), []],
    ])('when a factory returns %s', async (_, make, expected) => {
      const db = new Client('db');
      const before = Object.getOwnPropertyDescriptors(db);
      expect(await closingOf(guard(db), make)).toEqual(expected);
      expect(Object.getOwnPropertyDescriptors(db)).toEqual(before);
      expect(printed.warnings).toEqual([]);
    });

    test('when it returns a second client, which is closed and warned of', async () => {
      const db = new Client('db');
      expect(await closingOf(guard(db), () => reactive(new Client('second')))).toEqual(['second']);
      expect(Reflect.ownKeys(db)).toEqual(['name', 'socket']);
      expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'mine', 'db')]);
    });
  });

  test('nothing is written to a proxy', async () => {
    const write = jest.fn(() => true);
    const traps = {
      set: write,
      defineProperty: write,
      deleteProperty: write,
      setPrototypeOf: write,
    };
    await closingOf(new Proxy(new Client('db'), traps), (db) => new Proxy(db, binds));
    expect([write.mock.calls, closed]).toEqual([[], []]);
  });

  test('no effect that watches a reactive dependency runs again', async () => {
    const db = reactive(new Client('db'));
    const watcher = jest.fn(() => [Object.keys(db), db.dispose]);
    effect(watcher);
    await closingOf(db, () => reactive(new Cache()));
    expect(watcher).toHaveBeenCalledTimes(1);
  });

  test.each([Object.freeze, Object.seal, Object.preventExtensions])(
    'a dependency after %p is no error',
    async (lock: any) => {
      expect(await closingOf(lock(new Client('db')), () => reactive(new Cache()))).toEqual([
        'cache',
      ]);
    },
  );

  test('a revoked proxy, such as a finished draft, is no error', async () => {
    const { proxy, revoke } = Proxy.revocable(new Client('draft'), {});
    expect(await closingOf(proxy, () => (revoke(), reactive(new Cache())))).toEqual(['cache']);
  });

  test('a mock keeps its function, which is not called', async () => {
    const dispose = jest.fn();
    const db = { dispose, query: jest.fn() };
    await closingOf(db, (given) => new Proxy(given, {}));
    expect(Object.entries(db)).toEqual([
      ['dispose', dispose],
      ['query', db.query],
    ]);
    expect(dispose).not.toHaveBeenCalled();
  });

  test('a view of a proxy that shows no members is left open, with a warning', async () => {
    expect(await closingOf(new Proxy(new Private(), binds), (db) => new Proxy(db, binds))).toEqual(
      [],
    );
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'mine', 'view of db', 'left open')]);
  });

  test('so is a readonly view of reactive state that holds only numbers', async () => {
    class Counter extends Cache {
      count = 0;
    }
    expect(await closingOf(reactive(new Counter()), readonly)).toEqual([]);
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'mine', 'view of db', 'left open')]);
  });

  test('two classes with one base and the same members are not taken for views', async () => {
    const socket = {};
    class Reader extends Cache {
      socket = socket;
    }
    class Writer extends Cache {
      socket = socket;
    }
    expect(await closingOf(reactive(new Reader()), () => reactive(new Writer()))).toEqual([
      'cache',
    ]);
    expect(printed.warnings).toEqual([]);
  });
});
