// The container's methods and options that only the default entry point has.
import {
  all,
  CONTAINER,
  createContainer,
  defineModule,
  delay,
  inject,
  injectable,
  instanceCachingFactory,
  lazy,
  optional,
  provide,
  singleton,
  token,
  use,
} from 'unthread';
import * as tsyringe from 'tsyringe';
import { onlyProblemOf, thrownBy } from '../support/faults.js';
import { holder, ONCE, PER_SCOPE, turn, value } from '../support/providers.js';

const [A, B, SMTP] = [token('a'), token('b'), token('smtp')];
const named = (name, providers, rest = {}) => defineModule({ name, providers, ...rest });

test("tsyringe's container takes our tokens", () => {
  const [PORT, ALIAS] = [token<number>('port'), token<number>('alias')];
  const child = tsyringe.container.createChildContainer();
  expect(() => child.resolve(PORT)).toThrow(/port/);
  child.register(PORT, { useValue: 80 }).registerType(ALIAS, PORT);
  expect(child.resolve(ALIAS)).toBe(80);
});

test('late registration is checked when first resolved, and may be mended', () => {
  class Repo {
    constructor(readonly db) {}
  }
  tsyringe.inject('db')(Repo, undefined, 0);
  const app = createContainer().register('repo', Repo);
  expect(thrownBy(() => app.resolve('repo'))).toMatchObject({
    code: 'MISSING',
    path: ['repo', 'db'],
  });
  expect(app.registerInstance('db', 1).resolve('repo')).toEqual({ db: 1 });
});

test('a registration that makes no sense is refused at once', () => {
  const app = createContainer();
  const attempts = [
    () => app.register('a', undefined),
    () => app.register(undefined, { useValue: 1 }),
    () => app.bind(null, 1),
    () => app.resolve(undefined),
    () => app.registerSingleton('a' as never),
  ];
  expect(attempts.map((attempt) => thrownBy(attempt).code)).toEqual(Array(5).fill('INVALID_INPUT'));
});

test('register adds to a list, and bind replaces it and returns the container', () => {
  const app = createContainer({
    modules: [defineModule({ name: 'm', providers: [value('p', 1)] })],
  });
  expect(app.registerInstance('p', 2).resolveAll('p')).toEqual([1, 2]);
  expect(app.resolve('p')).toBe(2);
  expect(app.bind('p', 3)).toBe(app);
  expect(app.resolveAll('p')).toEqual([3]);
});

test('a factory may register while it runs', () => {
  const app = createContainer({
    providers: [
      provide('setup', {
        useFactory: (c) => c.registerInstance('late', 1).resolve('late'),
        ...ONCE,
      }),
      holder('top', ['setup', 'setup']),
    ],
  });
  expect(app.resolve<any>('top').deps).toEqual([1, 1]);
});

test('what a decorator registers after the container was made is found', () => {
  const app = createContainer({ providers: [holder('user', [optional('from-plugin')])] });
  expect(app.resolve(all('from-plugin'))).toEqual([]);
  tsyringe.registry([{ token: 'from-plugin', useValue: 1 }])(class {});
  expect(app.resolve(all('from-plugin'))).toEqual([1]);
  expect(app.resolve<any>('user').deps).toEqual([1]);
});

test('interceptors on the root fire through a child and a scope, for dependencies too', () => {
  const app = createContainer({ providers: [value('x', 1), holder('user', ['x'])] });
  const scope = app.createChildContainer().createScope();
  scope.resolve('user');
  const calls = [];
  app.beforeResolution('x', (...args) => calls.push(args), { frequency: 'Once' });
  app.afterResolution('x', (...args) => calls.push(args));
  scope.resolve('user');
  scope.resolveAll('x');
  expect(calls).toEqual([
    ['x', 'Single'],
    ['x', 1, 'Single'],
    ['x', [1], 'All'],
  ]);
});

test('an interceptor may resolve its own token once', () => {
  const app = createContainer().bind('x', 1);
  const seen = [];
  app.afterResolution('x', () => seen.push(app.resolve('x')), { frequency: 'Once' });
  expect([app.resolve('x'), seen]).toEqual([1, [1]]);
});

test('reset drops what was bound on the container, and clearInstances only values and instances', () => {
  const app = createContainer({
    modules: [defineModule({ name: 'm', providers: [holder('once', [], ONCE)] })],
  });
  const child = app.createChildContainer();
  const first = child.resolve('once');
  app
    .registerInstance('value', 1)
    .register('made', { useFactory: () => 1 })
    .clearInstances();
  expect(['value', 'made'].map((key) => app.isRegistered(key))).toEqual([false, true]);
  const second = child.resolve('once');
  app.reset();
  expect(['made', 'once'].map((key) => app.isRegistered(key))).toEqual([false, true]);
  expect(new Set([first, second, child.resolve('once'), app.resolve('once')]).size).toBe(3);
});

test('a tsyringe parent shares its instances, and keeps the job of closing them', async () => {
  const dispose = jest.fn();
  @tsyringe.singleton()
  class Legacy {
    dispose() {
      dispose();
    }
  }
  @singleton({ deps: [Legacy, all('step')] })
  class Modern {
    constructor(
      readonly legacy,
      readonly steps,
    ) {}
  }
  const parent = tsyringe.container
    .createChildContainer()
    .registerInstance('step', 1)
    .registerInstance('step', [2]);
  const app = createContainer({
    providers: [Modern, provide('same', { useFactory: (c) => c.resolve(Legacy) })],
    parent,
  });
  expect(app.resolve(Modern).legacy).toBe(parent.resolve(Legacy));
  expect(app.resolve(Modern).steps).toEqual([1, [2]]);
  app.resolve('same');
  await app.dispose();
  expect(dispose).not.toHaveBeenCalled();
});

test('each step of the look-up order goes before the next', () => {
  const steps = ['child', 'container', 'own', 'import', 'any', 'parent', 'global', 'default'];
  const found = steps.map((_, skipped) => {
    const T = token('t', { default: 'default' });
    const at = (step) => (steps.indexOf(step) >= skipped ? [value(T, step)] : []);
    const parent = tsyringe.container.createChildContainer();
    if (at('parent').length) parent.register(T, { useValue: 'parent' });
    if (at('global').length) tsyringe.registry([{ token: T, useValue: 'global' }])(class {});
    const asker = named('asker', [holder('asker', [T]), ...at('own')], {
      imports: [named('import', at('import'))],
      exports: ['asker'],
    });
    return createContainer({
      modules: [named('any', at('any')), asker],
      providers: at('container'),
      parent,
    })
      .createChildContainer({ providers: at('child') })
      .resolve<any>('asker').deps[0];
  });
  expect(found).toEqual(steps);
});

test('all, optional and lazy work in @inject', () => {
  @injectable()
  class User {
    constructor(
      @inject(all(A)) readonly list,
      @inject(optional(B)) readonly b,
      @inject(lazy(() => A)) readonly a,
    ) {}
  }
  const user = createContainer().bind(A, 1).resolve(User);
  expect([user.list, user.b, user.a()]).toEqual([[1], undefined, 1]);
});

test('the class behind delay need not exist until the proxy is used', () => {
  const [late] = createContainer({ providers: [holder('h', [delay(() => Late)])] }).resolve<any>(
    'h',
  ).deps;
  class Late {
    n = 1;
  }
  expect(late.n).toBe(1);
});

test('a singleton of the tsyringe parent uses the root, whoever asks first', () => {
  const parent = tsyringe.container
    .createChildContainer()
    .register('legacy', { useFactory: instanceCachingFactory(() => use(SMTP)) });
  const child = createContainer({ parent })
    .bind(SMTP, 'real')
    .createChildContainer()
    .bind(SMTP, 'fake');
  expect(child.run(() => use('legacy'))).toBe('real');
});

test('what instanceCachingFactory caches is built and closed by the container that registered it', async () => {
  const dispose = jest.fn();
  const useFactory = instanceCachingFactory((c) => ({ smtp: c.resolve(SMTP), dispose }));
  const app = createContainer().bind(SMTP, 'real').register('pool', { useFactory });
  for (const fresh of [false, true]) {
    await using child = app.createChildContainer({ fresh }).bind(SMTP, 'fake');
    expect(child.resolve<any>('pool').smtp).toBe('real');
  }
  expect(dispose).not.toHaveBeenCalled();
  await app.dispose();
  expect(dispose).toHaveBeenCalledTimes(1);
});

test('a start that joins another also builds what was registered in between', async () => {
  const app = createContainer({ providers: [provide('a', { useAsyncFactory: turn, ...ONCE })] });
  void app.start();
  await app.register('b', { useAsyncFactory: async () => 1 } as never, ONCE).start();
  expect(app.resolve('b')).toBe(1);
});

test('a bind after a shared singleton was handed out still takes effect', () => {
  const app = createContainer({ providers: [value(SMTP, 'real'), holder('mailer', [SMTP], ONCE)] });
  const child = app.createChildContainer();
  expect(child.resolve('mailer')).toBe(app.resolve('mailer'));
  expect(child.bind(SMTP, 'fake').resolve<any>('mailer').deps).toEqual(['fake']);
});

test.each([[undefined], [null], [false], [0], [''], [NaN]])('%p can be registered', (falsy) => {
  const T = token('t', { default: 'default' });
  expect(createContainer().registerInstance(T, falsy).resolve(T)).toBe(falsy);
});

test('nothing can be registered on a scope', () => {
  const scope = createContainer().createScope().resolve(CONTAINER);
  expect(thrownBy(() => scope.registerInstance('x', 1)).code).toBe('INVALID_INPUT');
});

test('a singleton class that is registered late under other tokens is one instance', () => {
  @singleton()
  class Impl {}
  for (const order of [
    ['a', 'b', Impl],
    [Impl, 'b', 'a'],
  ]) {
    const app = createContainer().register('a', Impl).registerType('b', Impl);
    expect(new Set(order.map((key) => app.resolve(key))).size).toBe(1);
  }
});

test('undefined in @inject is put down to a circular import', () => {
  @injectable()
  class ByInject {
    constructor(@inject(undefined) readonly other) {}
  }
  expect(onlyProblemOf({ providers: [ByInject] }).message).toMatch(
    /Dependency 1 of ByInject is undefined[^]*circular import/,
  );
});

test('a parent that is no container is refused', () => {
  expect(onlyProblemOf({ parent: {} }).message).toContain('parent is of type object');
});

test("a scoped class registered in the root after a child was made is the child's own", () => {
  class Session {}
  const app = createContainer();
  const child = app.createChildContainer();
  child.resolve(Session);
  app.register(Session, Session, PER_SCOPE);
  expect(child.resolve(Session)).toBe(child.resolve(Session));
  expect(child.resolve(Session)).not.toBe(app.resolve(Session));
});
