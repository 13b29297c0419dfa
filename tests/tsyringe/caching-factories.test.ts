// The factory helpers keep their result in a closure, which outlives a container.
import * as unthread from 'unthread';
import { createContainer, defineModule, provide, singleton, use } from 'unthread';
import * as tsyringe from 'tsyringe';
import { rejectionOf, thrownBy } from '../support/faults.js';
import { holder, ONCE, value } from '../support/providers.js';
import { warning, watchConsole } from '../support/warnings.js';

@singleton()
class Pool {
  closings = 0;
  dispose = () => void this.closings++;
}

const rootsOf = (useFactory, options = {}) => {
  const data = defineModule({
    name: 'data',
    providers: [provide('pool', { useFactory, ...options })],
  });
  return () => createContainer({ modules: [data] });
};
const HELPERS = [
  ['instanceCachingFactory', (from) => from.instanceCachingFactory(() => new Pool())],
  ['predicateAwareClassFactory', (from) => from.predicateAwareClassFactory(() => true, Pool, Pool)],
] as const;

describe.each(HELPERS)('after a root has closed what %s caches', (_, helper) => {
  async function afterFirstRoot(from) {
    const open = rootsOf(helper(from));
    const first = open();
    const pool = first.resolve<Pool>('pool');
    await first.dispose();
    expect(pool.closings).toBe(1);
    return open();
  }

  test('the next root gets a new one', async () => {
    const second = await afterFirstRoot(unthread);
    expect(second.resolve<Pool>('pool').closings).toBe(0);
    expect(second.resolve('pool')).toBe(second.resolve('pool'));
  });

  test("it is told what to do if the helper is tsyringe's own, which cannot forget", async () => {
    const second = await afterFirstRoot(tsyringe);
    expect(thrownBy(() => second.resolve('pool')).message).toMatch(/has closed[^]*from 'unthread'/);
  });
});

test.each([
  ['its own disposer', {}],
  ['onDispose', { onDispose: 'dispose' }],
])('of two roots that hold one cached instance, the last closes it by %s', async (_, options) => {
  const open = rootsOf(
    tsyringe.instanceCachingFactory(() => new Pool()),
    options,
  );
  const [first, second] = [open(), open()];
  const [pool, same] = [first, second].map((root) => root.resolve<Pool>('pool'));
  await first.dispose();
  expect([same === pool, pool.closings]).toEqual([true, 0]);
  await second.dispose();
  expect(pool.closings).toBe(1);
});

test('a cached instance that is never closed serves every root', async () => {
  const open = rootsOf(
    tsyringe.instanceCachingFactory(() => new Pool()),
    { onDispose: false },
  );
  const first = open();
  const pool = first.resolve('pool');
  await first.dispose();
  expect(open().resolve('pool')).toBe(pool);
});

test.each(['instanceCachingFactory', 'instancePerContainerCachingFactory'])(
  'a start that is tried again does not get from %s what the rollback closed',
  async (name) => {
    let failures = 1;
    const onStart = () => failures-- && Promise.reject(new Error('not yet'));
    const app = createContainer({
      providers: [
        provide('pool', { useFactory: unthread[name](() => new Pool()) }),
        holder('server', ['pool'], { ...ONCE, onStart }),
      ],
    });
    await rejectionOf(app.start());
    await app.start();
    expect(app.resolve<any>('server').deps[0]).toBe(app.resolve('pool'));
    expect(app.resolve<Pool>('pool').closings).toBe(0);
  },
);

describe('instancePerContainerCachingFactory', () => {
  const names = ['a', 'b', 'c', 'd'];
  const appWith = (make, ...providers) =>
    createContainer({
      providers: [
        value('url', 'real'),
        provide('pool', { useFactory: tsyringe.instancePerContainerCachingFactory(make) }),
        ...names.map((name) => holder(name, ['pool'], ONCE)),
        ...providers,
      ],
    });

  test('gives four singletons one pool, though children resolve them first', () => {
    const make = jest.fn(() => new Pool());
    const app = appWith(make);
    const pools = names.map((name) => app.createChildContainer().resolve<any>(name).deps[0]);
    expect(new Set([...pools, app.resolve('pool')]).size).toBe(1);
    expect(make).toHaveBeenCalledTimes(1);
  });

  test('gives a child that overrides what it reads one pool of its own', () => {
    const app = appWith((c) => ({ url: c.resolve('url') }));
    const child = app.createChildContainer().bind('url', 'fake');
    const poolsOf = (from) => [...new Set(names.map((name) => from.resolve(name).deps[0]))];
    expect([poolsOf(child), poolsOf(app)]).toEqual([[{ url: 'fake' }], [{ url: 'real' }]]);
  });

  test("does not let a child close the root's pool", async () => {
    const useFactory = (pool) => ({ pool, url: use('url') });
    const app = appWith(
      () => new Pool(),
      provide('moves', { deps: ['pool'], useFactory, ...ONCE }),
    );
    const child = app.createChildContainer().bind('url', 'fake');
    child.resolve('moves');
    await child.dispose();
    expect(app.resolve<Pool>('pool').closings).toBe(0);
  });
});

describe.each(['instanceCachingFactory', 'instancePerContainerCachingFactory'])('%s', (name) => {
  const printed = watchConsole();
  const appWith = (make, options = {}) =>
    createContainer({
      providers: [Pool, provide('cached', { useFactory: unthread[name](make), ...options })],
    });
  const secondPool = (container) => (container.resolve(Pool), new Pool());

  async function closingsOf(app) {
    const [cached] = [app.resolve('cached'), app.resolve('cached')];
    await app.dispose();
    return cached.closings;
  }

  test('closes its result once with onDispose: true', async () => {
    expect(await closingsOf(appWith(secondPool, { onDispose: true }))).toBe(1);
    expect(printed.warnings).toEqual([]);
  });

  test("closes another provider's instance once with onDispose: true", async () => {
    expect(await closingsOf(appWith((it) => it.resolve(Pool), { onDispose: true }))).toBe(1);
  });

  test('refuses onDispose: true, each time, for a result with no disposer', () => {
    const app = appWith(() => ({}), { onDispose: true });
    for (let count = 0; count < 2; count++) {
      expect(thrownBy(() => app.resolve('cached')).message).toMatch(/has no disposer/);
    }
  });

  test('warns of a result that may be built on what it has resolved', async () => {
    expect(await closingsOf(appWith(secondPool))).toBe(1);
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'of cached', 'built on Pool')]);
  });

  test('leaves a view to the owner of what it shows', async () => {
    expect(await closingsOf(appWith((it) => new Proxy(it.resolve(Pool), {})))).toBe(1);
    expect(printed.warnings).toEqual([]);
  });
});

test('looking at what a factory was given does not build a delayed class', () => {
  const built = jest.fn();
  class Later extends Pool {
    mark = built();
  }
  const app = createContainer({
    providers: [
      provide(Later, { useFactory: () => new Later() }),
      provide('mine', {
        useFactory: () => new Proxy(new Pool(), {}),
        deps: [tsyringe.delay(() => Later)],
      } as any),
    ],
  });
  app.resolve('mine');
  expect(built).not.toHaveBeenCalled();
});
