import {
  all,
  createContainer,
  defineModule,
  factory,
  optional,
  Lifecycle,
  provide,
  scoped,
  singleton,
  token,
  wrap,
} from 'unthread';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, PER_SCOPE, value } from '../../support/providers.js';

describe.each([
  ['class', { useClass: class Made {} }],
  ['factory', { useFactory: () => ({}) }],
])('a %s', (_, recipe) => {
  test.each([
    ['no lifecycle', undefined, 6],
    ['Transient', Lifecycle.Transient, 6],
    ['ResolutionScoped', Lifecycle.ResolutionScoped, 3],
    ['ContainerScoped', Lifecycle.ContainerScoped, 2],
    ['Singleton', Lifecycle.Singleton, 1],
  ])('with %s gives the right number of instances', (_, lifecycle, count) => {
    const app = createContainer({
      providers: [provide('x', { ...recipe, lifecycle }), holder('pair', ['x', 'x'])],
    });
    const [one, two] = [app.createScope(), app.createScope()];
    expect(new Set([one, one, two].flatMap((scope) => scope.resolve<any>('pair').deps)).size).toBe(
      count,
    );
  });
});

test.each([[ONCE], [PER_SCOPE]])(
  'a factory that returns undefined still runs once (%p)',
  (options) => {
    const make = jest.fn();
    const app = createContainer({
      providers: [provide('x', { useFactory: make, deps: [], ...options })],
    });
    expect([app.resolve('x'), app.resolve('x')]).toEqual([undefined, undefined]);
    expect(make).toHaveBeenCalledTimes(1);
  },
);

test('a factory without deps gets the container, and stays in the resolution and its module', () => {
  const module = defineModule({
    name: 'm',
    providers: [
      holder('unit', [], { lifecycle: Lifecycle.ResolutionScoped }),
      provide('found', { useFactory: (c) => [c, c.resolve('unit')] }),
      holder('top', ['unit', 'found']),
    ],
    exports: ['top'],
  });
  const app = createContainer({ modules: [module] });
  const [unit, [given, found]] = app.resolve<any>('top').deps;
  expect(given).toBe(app);
  expect(found).toBe(unit);
});

test('a constructor with many parameters gets them in order', () => {
  const names = [...'abcdefg'];
  class Wide {
    args;
    constructor(...args) {
      this.args = args;
    }
  }
  for (let count = 0; count <= names.length; count++) {
    const deps = names.slice(0, count);
    const app = createContainer({
      providers: [
        ...names.map((name) => value(name, name)),
        provide(Wide, { useClass: Wide, deps }),
      ],
    });
    expect(app.resolve(Wide).args).toEqual(deps);
  }
});

test('useToken hands on the instance of another token', () => {
  const app = createContainer({
    providers: [holder('real', [], ONCE), provide('alias', { useToken: 'real' })],
  });
  expect(app.resolve('alias')).toBe(app.resolve('real'));
});

describe('a class with a shared lifecycle, under other tokens', () => {
  @singleton()
  class Impl {}
  const as = (name, options = {}) => provide(name, { useClass: Impl, ...options });
  const module = (name, providers, exports?) => defineModule({ name, providers, exports });

  test.each([
    ['on the container', () => createContainer({ providers: [as('a'), as('b')] })],
    ['listed too', () => createContainer({ providers: [as('a'), Impl, as('b')] })],
    [
      'in two modules',
      () => createContainer({ modules: [module('one', [as('a')]), module('two', [as('b')])] }),
    ],
    [
      'listed in another module',
      () =>
        createContainer({ modules: [module('one', [as('a'), as('b')]), module('two', [Impl])] }),
    ],
    [
      'with a hook on one',
      () => createContainer({ providers: [as('a'), as('b', { onDispose() {} })] }),
    ],
    [
      'in a child',
      () =>
        createContainer({ providers: [as('a')] }).createChildContainer({
          modules: [module('two', [as('b')])],
        }),
    ],
  ])('is one instance: %s', (_, make) => {
    for (const order of [
      ['a', 'b', Impl],
      [Impl, 'b', 'a'],
    ]) {
      const app = make();
      expect([...new Set(order.map((key) => app.resolve(key)))]).toEqual([expect.any(Impl)]);
    }
  });

  test('a lifecycle on the provider gives it an instance of its own', () => {
    const app = createContainer({
      providers: [as('a', ONCE), as('b', { lifecycle: Lifecycle.Transient })],
    });
    expect(new Set(['a', 'a', 'b', 'b', Impl].map((key) => app.resolve(key))).size).toBe(4);
  });

  test('it sees the private providers of the module that offers it, one for each instance of that', () => {
    const URL = token('url');
    @scoped({ deps: [URL, 'secret'] })
    class Client {
      constructor(
        readonly url,
        readonly secret,
      ) {}
    }
    const client = defineModule({
      name: 'c',
      inputs: { url: URL },
      providers: [provide('api', { useClass: Client }), value('secret', 1)],
      exports: ['api'],
    });
    const app = createContainer({
      modules: [client.with({ url: 'x' }), client.with({ url: 'y' })],
    });
    expect(app.resolve(all('api'))).toEqual([new Client('x', 1), new Client('y', 1)]);
  });
});

describe('wrap', () => {
  const tag = (label, deps = []) =>
    wrap<any, any>('text', deps, (inner, ...rest) => `${label}${rest.join('')}(${inner})`);
  const base = defineModule({
    name: 'base',
    providers: [value('text', 'x'), holder('insider', ['text'])],
  });

  test('decorates a binding for all its consumers, in order, with deps of its own', () => {
    const extra = defineModule({ name: 'extra', providers: [tag('a', ['n']), value('n', 1)] });
    const app = createContainer({ modules: [base, extra], providers: [tag('b')] });
    expect([app.resolve('text'), app.resolve<any>('insider').deps[0]]).toEqual([
      'b(a1(x))',
      'b(a1(x))',
    ]);
  });

  test('one that is private applies to its own module alone', () => {
    const own = defineModule({
      name: 'own',
      providers: [tag('a'), holder('mine', ['text'])],
      exports: ['mine'],
    });
    const app = createContainer({ modules: [base, own] });
    expect([app.resolve<any>('mine').deps[0], app.resolve('text')]).toEqual(['a(x)', 'x']);
  });

  test.each([
    [ONCE, 1],
    [PER_SCOPE, 2],
    [{}, 3],
  ])('lives as long as what it wraps (%p)', (options, count) => {
    const app = createContainer({
      providers: [
        holder('real', [], options),
        provide('x', { useToken: 'real' }),
        wrap('x', [], (inner) => ({ inner })),
      ],
    });
    const [one, two] = [app.createScope(), app.createScope()];
    expect(new Set([one, one, two].map((scope) => scope.resolve('x'))).size).toBe(count);
  });

  test("in a child it wraps the parent's instance and rebuilds its consumers", () => {
    const app = createContainer({
      providers: [holder('x', [], ONCE), holder('user', ['x'], ONCE)],
    });
    const child = app.createChildContainer({ providers: [wrap('x', [], (inner) => ({ inner }))] });
    expect(child.resolve<any>('user').deps[0].inner).toBe(app.resolve('x'));
    expect(app.resolve<any>('user').deps[0]).toBe(app.resolve('x'));
  });

  test("a child's replacement, or bind, replaces the wraps too", () => {
    const app = createContainer({ modules: [base], providers: [tag('a')] });
    expect(
      app.createChildContainer({ providers: [value('text', 'y'), tag('b')] }).resolve('text'),
    ).toBe('b(y)');
    expect(app.bind('text', 'z').resolve('text')).toBe('z');
  });

  test('wraps each member of a list, and the value that a scope binds', () => {
    const app = createContainer({ providers: [value('text', 'x'), value('text', 'y'), tag('a')] });
    expect(app.resolveAll('text')).toEqual(['a(x)', 'a(y)']);
    const USER = token<string>('user', { perScope: true });
    const scopes = createContainer({ providers: [wrap(USER, [], (user) => user.toUpperCase())] });
    expect(
      ['ann', 'bo'].map((name) => scopes.createScope().bind(USER, name).resolve(USER)),
    ).toEqual(['ANN', 'BO']);
  });

  test('over an alias it follows what the alias leads to in each container', () => {
    const app = createContainer({
      providers: [
        holder('real', [], ONCE),
        provide('x', { useToken: 'real' }),
        wrap('x', [], (inner) => ({ inner })),
      ],
    });
    const child = app.createChildContainer({ providers: [holder('real', [], PER_SCOPE)] });
    const [one, two] = [child.createScope(), child.createScope()];
    expect(new Set([one, one, two].map((scope) => scope.resolve('x'))).size).toBe(2);
    expect(app.createScope().resolve('x')).toBe(app.resolve('x'));
  });

  test('applies to what a factory builds, which is still new each time', () => {
    const app = createContainer({
      providers: [
        holder('real', [optional('arg')], ONCE),
        provide('x', { useToken: 'real' }),
        wrap('real', [], (inner) => ({ inner })),
      ],
    });
    const make = app.resolve(factory<any, ['arg']>('x', ['arg']));
    expect([make(1).inner.deps, make(2).inner.deps, app.resolve<any>('x').inner.deps]).toEqual([
      [1],
      [2],
      [undefined],
    ]);
  });

  test('with nothing to wrap it is MISSING', () => {
    expect(onlyProblemOf({ providers: [tag('a')] })).toMatchObject({
      code: 'MISSING',
      path: ['text'],
    });
  });
});

describe('a constructor that throws', () => {
  const boom = Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });

  test.each([[ONCE], [PER_SCOPE], [{}]])(
    'is the cause of an error with the path, and can be tried again (%p)',
    (options) => {
      let failing = true;
      class Db {
        constructor() {
          if (failing) throw boom;
        }
      }
      const data = defineModule({
        name: 'data',
        providers: [provide(Db, { useClass: Db, ...options })],
      });
      const app = createContainer({
        modules: [data],
        providers: [
          holder('ok'),
          holder('api', ['ok', 'service']),
          provide('service', { useFactory: (c) => c.resolve('repo') }),
          holder('repo', [Db], options),
        ],
      });
      const error = thrownBy(() => app.resolve('api'));
      expect(error).toMatchObject({
        code: 'CONSTRUCTION_FAILED',
        path: ['api', 'service', 'repo', 'Db'],
        module: 'data',
      });
      expect(error.cause).toBe(boom);
      expect(error.message).toContain('Db failed: refused');
      failing = false;
      expect(app.resolve<any>('api').deps[1].deps[0]).toBeInstanceOf(Db);
    },
  );

  test.each([[undefined], ['text'], [Object.create(null)]])('may throw %p', (thrown) => {
    const useFactory = () => {
      throw thrown;
    };
    const error = thrownBy(() =>
      createContainer({ providers: [provide('x', { useFactory })] }).resolve('x'),
    );
    expect([error.code, error.cause]).toEqual(['CONSTRUCTION_FAILED', thrown]);
  });

  test('a fault in what a factory asks for keeps its code and gets the whole path', () => {
    const app = createContainer({
      providers: [holder('top', ['f']), provide('f', { useFactory: (c) => c.resolve('gone') })],
    });
    expect(thrownBy(() => app.resolve('top'))).toMatchObject({
      code: 'MISSING',
      path: ['top', 'f', 'gone'],
    });
  });
});
