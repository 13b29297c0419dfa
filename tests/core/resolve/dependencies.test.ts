import {
  all,
  CONSUMER,
  CONTAINER,
  createContainer,
  defineModule,
  factory,
  injectable,
  lazy,
  optional,
  provide,
  singleton,
  token,
  use,
  wrap,
} from 'unthread';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, PER_SCOPE, value } from '../../support/providers.js';

const [A, B] = [token('a'), token('b')];

describe('optional and all', () => {
  test('optional gives the value if there is one, and else undefined', () => {
    const app = createContainer({
      providers: [value(A, 1), holder('h', [optional(A), optional(B)])],
    });
    expect(app.resolve<any>('h').deps).toEqual([1, undefined]);
  });

  test('optional does not construct an abstract class, nor hide a fault in what is provided', () => {
    abstract class Port {}
    @injectable()
    class Concrete {}
    expect(createContainer().resolve(optional(Port))).toBeUndefined();
    expect(createContainer().resolve(optional(Concrete))).toBeInstanceOf(Concrete);
    expect(
      onlyProblemOf({ providers: [holder('a', [B]), holder('h', [optional('a')])] }).path,
    ).toEqual(['h', 'a', 'b']);
  });

  test('optional and all of a per-scope token', () => {
    const USER = token('user', { perScope: true });
    const app = createContainer();
    expect(app.resolve(optional(USER))).toBeUndefined();
    expect(app.createScope().bind(USER, 'ann').resolve(optional(USER))).toBe('ann');
    expect(thrownBy(() => app.resolve(USER)).code).toBe('MISSING');
  });

  test('all is empty where nothing provides the token, while resolveAll throws', () => {
    expect(createContainer().resolve(all(A))).toEqual([]);
    expect(createContainer().resolve(all(class Plugin {}))).toEqual([]);
    expect(thrownBy(() => createContainer().resolveAll(A)).code).toBe('MISSING');
  });
});

describe('lazy', () => {
  test('builds nothing until it is called, and follows the lifecycle on each call', () => {
    const make = jest.fn(() => ({}));
    const app = createContainer({
      providers: [
        provide(A, { useFactory: make }),
        holder(B, [], ONCE),
        holder('h', [lazy(() => A), lazy(() => B)]),
      ],
    });
    const [a, b] = app.resolve<any>('h').deps;
    expect(make).not.toHaveBeenCalled();
    expect(a()).not.toBe(a());
    expect(b()).toBe(app.resolve(B));
  });

  test('may close a cycle', () => {
    const app = createContainer({
      providers: [holder(A, [lazy(() => B)], ONCE), holder(B, [A], ONCE)],
    });
    const a = app.resolve<any>(A);
    expect(a.deps[0]().deps[0]).toBe(a);
  });

  test.each([[ONCE], [PER_SCOPE], [{}]])('called too early, it is a CYCLE (%p)', (options) => {
    const make = jest.fn((b) => b());
    const app = createContainer({
      providers: [
        provide(A, { useFactory: make, deps: [lazy(() => B)], ...options }),
        holder(B, [A], options),
      ],
    });
    expect(thrownBy(() => app.resolve(A))).toMatchObject({ code: 'CYCLE', path: ['a', 'b', 'a'] });
    expect(make).toHaveBeenCalledTimes(1);
  });

  test('its target is checked with the rest', () => {
    expect(onlyProblemOf({ providers: [holder('h', [lazy(() => A)])] })).toMatchObject({
      code: 'MISSING',
      path: ['h', 'a'],
    });
  });

  test("it resolves in its holder's scope, whoever calls it", () => {
    const app = createContainer({
      providers: [holder(A, [], PER_SCOPE), holder('h', [lazy(() => A)])],
    });
    const [one, two] = [app.createScope(), app.createScope()];
    const [get] = one.resolve<any>('h').deps;
    expect(two.run(get)).toBe(one.resolve(A));
  });
});

describe('factory', () => {
  @injectable({ deps: [B] })
  class Part {
    constructor(readonly b) {}
  }
  @injectable({ deps: [A, Part, 'shared'] })
  class Whole {
    viaUse = use(B);
    constructor(
      readonly a,
      readonly part,
      readonly shared,
    ) {}
  }
  const shared = holder('shared', [optional(A)], ONCE);

  test('binds its arguments through transient dependencies, and not in shared ones', () => {
    const app = createContainer({ providers: [shared, holder('h', [factory(Whole, [A, B])])] });
    const [make] = app.resolve<any>('h').deps;
    const [one, two] = [make(1, 2), make(3, undefined)];
    expect([one.a, one.part.b, one.viaUse, two.a, two.part.b]).toEqual([1, 2, 2, 3, undefined]);
    expect(one.shared).toBe(two.shared);
    expect(one.shared.deps).toEqual([undefined]);
  });

  test("its arguments go before the container's bindings", () => {
    const app = createContainer().bind(B, 'root');
    expect([app.resolve(factory(Part, [B]))('given').b, app.resolve(Part).b]).toEqual([
      'given',
      'root',
    ]);
  });

  test('what it builds may be listed in a module, though only the call binds its arguments', () => {
    const module = defineModule({
      name: 'm',
      providers: [Part, Whole, shared, holder('h', [factory(Whole, [A, B])])],
      exports: ['h', Part],
    });
    const app = createContainer({ modules: [module] });
    expect(app.resolve<any>('h').deps[0](1, 2).part.b).toBe(2);
    expect(thrownBy(() => app.resolve(Part)).code).toBe('MISSING');
  });

  test('what its arguments do not cover is still reported', () => {
    const problem = onlyProblemOf({
      providers: [shared, Whole, holder('h', [factory(Whole, [A])])],
    });
    expect(problem).toMatchObject({ code: 'MISSING', path: ['h', 'Whole', 'Part', 'b'] });
  });

  test('builds anew even a singleton class, and follows an override of it', () => {
    @singleton({ deps: [A] })
    class One {
      constructor(readonly a) {}
    }
    class Fake extends One {}
    const app = createContainer({ providers: [holder('h', [factory(One, [A])], ONCE)] });
    const [make] = app.resolve<any>('h').deps;
    expect([make(1).a, make(2).a]).toEqual([1, 2]);
    const child = app.createChildContainer({ providers: [provide(One, { useClass: Fake })] });
    expect(child.resolve<any>('h').deps[0](3)).toEqual(new Fake(3));
    expect(child.resolve<any>('h').deps[0](3)).toBeInstanceOf(Fake);
  });

  test('may recurse, and an inner factory keeps the outer arguments', () => {
    const tree = provide('tree', {
      deps: [A, B, factory('tree', [A])],
      useFactory: (depth: any, label, make: any) => (depth ? [make(depth - 1)] : label),
    });
    const app = createContainer({ providers: [tree, holder('h', [factory('tree', [A, B])])] });
    const [make] = app.resolve<any>('h').deps;
    expect(make(2, 'leaf')).toEqual([['leaf']]);
    expect(thrownBy(() => make(Infinity, 'leaf')).code).toBe('TOO_DEEP');
  });
});

describe('built-in tokens', () => {
  test('CONTAINER is whatever owns the instance', () => {
    const app = createContainer({
      providers: [holder('once', [CONTAINER], ONCE), holder('each', [CONTAINER])],
    });
    const child = app.createChildContainer();
    const scope = child.createScope();
    expect(scope.resolve<any>('once').deps[0]).toBe(app);
    expect(scope.resolve<any>('each').deps[0]).toBe(scope);
    expect(child.resolve(CONTAINER)).toBe(child);
  });

  test('CONSUMER names who asked, through aliases, wraps, lists and run-time requests', () => {
    const users = defineModule({
      name: 'users',
      providers: [
        holder('direct', ['log']),
        holder('aliased', ['alias'], ONCE),
        provide('listed', { deps: [all('log')], useFactory: (deps) => ({ deps }) }),
        provide('dynamic', { useFactory: (c) => ({ deps: [c.resolve('log')] }) }),
        provide('ambient', { useFactory: () => ({ deps: [use('used')] }), deps: [] }),
      ],
    });
    const app = createContainer({
      modules: [users],
      providers: [
        provide('log', { deps: [CONSUMER], useFactory: (consumer) => consumer }),
        provide('used', { deps: [], useFactory: () => use(CONSUMER) }),
        provide('alias', { useToken: 'log' }),
        wrap('log', [], (inner) => inner),
      ],
    });
    for (const name of ['direct', 'aliased', 'listed', 'dynamic', 'ambient']) {
      expect(app.resolve<any>(name).deps).toEqual([{ name, module: 'users' }]);
    }
    expect(app.resolve('log')).toBeUndefined();
  });

  test('an instance that consumers share has no CONSUMER', () => {
    const app = createContainer({
      providers: [holder('log', [CONSUMER], ONCE), holder('h', ['log'])],
    });
    expect(app.resolve<any>('h').deps[0].deps).toEqual([undefined]);
  });
});
