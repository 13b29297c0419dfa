// What a tsyringe parent has registered for each container, as our scopes and children see it.
import { createContainer, predicateAwareClassFactory, scoped, token } from 'unthread';
import * as tsyringe from 'tsyringe';
import { onlyProblemOf } from '../support/faults.js';
import { holder, ONCE } from '../support/providers.js';

const { ContainerScoped, ResolutionScoped } = tsyringe.Lifecycle;

function shop() {
  @tsyringe.singleton()
  class Catalogue {}
  @tsyringe.scoped(ContainerScoped)
  class Basket {
    closed = false;
    constructor(readonly catalogue: Catalogue) {}
    dispose = () => void (this.closed = true);
  }
  @tsyringe.injectable()
  class Checkout {
    constructor(readonly basket: Basket) {}
  }
  @tsyringe.singleton()
  class Reports {
    constructor(readonly basket: Basket) {}
  }
  const parent = tsyringe.container
    .createChildContainer()
    .register('checkout', Checkout)
    .register('alias', { useToken: Basket })
    .register('factory', { useFactory: (c) => c.resolve(Basket) });
  return { app: createContainer({ parent }), parent, Catalogue, Basket, Checkout, Reports };
}

describe.each([
  ['scope', (app) => app.createScope()],
  ['child', (app) => app.createChildContainer()],
])('each %s', (_, open) => {
  test('has its own instance of a scoped class, over the singletons of the parent', async () => {
    const { app, parent, Basket, Catalogue } = shop();
    const [one, two] = [open(app), open(app)];
    const baskets = [one, two, app].map((each) => each.resolve(Basket));
    expect(new Set(baskets).size).toBe(3);
    expect(one.resolve(Basket)).toBe(baskets[0]);
    expect(baskets[0].catalogue).toBe(parent.resolve(Catalogue));
    await one.dispose();
    expect(baskets.map(({ closed }) => closed)).toEqual([true, false, false]);
  });

  test('gets that same instance through whatever else the parent has registered', () => {
    const { app, Basket, Checkout } = shop();
    const own = open(app);
    const baskets = [
      own.resolve('checkout').basket,
      own.resolve(Checkout).basket,
      own.resolve('alias'),
      own.resolve('factory'),
      own.resolveAll(Basket)[0],
      own.resolve(Basket),
    ];
    expect(new Set(baskets).size).toBe(1);
    expect(baskets[0]).not.toBe(open(app).resolve('checkout').basket);
  });

  test("keeps its instance out of the parent's singletons", () => {
    const { app, parent, Basket, Reports } = shop();
    expect(open(app).resolve(Reports).basket).toBe(parent.resolve(Basket));
  });

  test.each([
    ['ours', predicateAwareClassFactory],
    ['that of tsyringe', tsyringe.predicateAwareClassFactory],
  ])('gets its instance through a predicate factory that does not cache: %s', (_, helper) => {
    const { app, parent, Basket } = shop();
    parent.register('chosen', { useFactory: helper(() => true, Basket, Basket, false) });
    const own = open(app);
    expect(own.resolve('chosen')).toBe(own.resolve(Basket));
  });

  test("keeps its instance out of a predicate factory's cache", () => {
    const { app, parent, Basket } = shop();
    parent.register('chosen', {
      useFactory: predicateAwareClassFactory(() => true, Basket, Basket),
    });
    expect(open(app).resolve('chosen')).toBe(parent.resolve(Basket));
  });

  test('has its own result of an instancePerContainerCachingFactory', () => {
    const { app, parent } = shop();
    parent.register('pool', {
      useFactory: tsyringe.instancePerContainerCachingFactory(() => ({})),
    });
    const own = open(app);
    expect(own.resolve('pool')).toBe(own.resolve('pool'));
    expect(own.resolve('pool')).not.toBe(open(app).resolve('pool'));
  });
});

test("the root has the parent's own instance", () => {
  const { app, parent, Basket } = shop();
  expect(app.resolve(Basket)).toBe(parent.resolve(Basket));
});

test("a class with our @scoped gets its scope's values, with the global container as parent", () => {
  const USER = token<string>('user', { perScope: true });
  @scoped({ deps: [USER] })
  class Session {
    constructor(readonly user) {}
  }
  const app = createContainer({ parent: tsyringe.container });
  const users = ['ada', 'bo'].map(
    (name) => app.createScope().bind(USER, name).resolve(Session).user,
  );
  expect(users).toEqual(['ada', 'bo']);
});

test('a singleton that would keep one is CAPTIVE, as without a parent', () => {
  const { parent, Basket } = shop();
  const providers = [holder('cache', [Basket], ONCE)];
  expect(onlyProblemOf({ parent, providers }).code).toBe('CAPTIVE');
  const { deps } = createContainer({ parent, providers, allowCaptive: true }).resolve<any>('cache');
  expect(deps[0]).toBe(parent.resolve(Basket));
});

test('a ResolutionScoped class is one for each resolution', () => {
  @tsyringe.scoped(ResolutionScoped)
  class Unit {}
  const app = createContainer({
    parent: tsyringe.container,
    providers: [holder('a', [Unit, Unit])],
  });
  const [first, second] = [1, 2].map(() => app.resolve<any>('a').deps);
  expect([first[0] === first[1], first[0] === second[0]]).toEqual([true, false]);
});
