import {
  all,
  createContainer,
  defineModule,
  lazy,
  Lifecycle,
  optional,
  provide,
  singleton,
  token,
} from 'unthread';
import { inspect } from 'node:util';
import * as tsyringe from 'tsyringe';
import { thrownBy } from '../support/faults.js';
import { holder, ONCE, value } from '../support/providers.js';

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

test('a singleton that is built keeps what it was given, and a transient follows a new binding', () => {
  const app = createContainer({
    providers: [value('x', 1), holder('once', ['x'], ONCE), holder('each', ['x'])],
  });
  const once = app.resolve('once');
  app.resolve('each');
  app.bind('x', 2);
  expect(app.resolve('once')).toBe(once);
  expect(app.resolve<any>('each').deps).toEqual([2]);
});

test('logging a container shows no bound value', () => {
  const app = createContainer().bind('password', 's3cret');
  expect(inspect([app, app.createScope()], { depth: Infinity })).toBe('[ [Container], [Scope] ]');
});

test('asking for one token again and again still sees a new binding, and disposal', async () => {
  const app = createContainer().bind('x', 1);
  const often = () => new Set(Array.from({ length: 6 }, () => app.resolve('x')));
  expect(often()).toEqual(new Set([1]));
  app.bind('x', 2);
  expect(often()).toEqual(new Set([2]));
  await app.dispose();
  expect(thrownBy(often).code).toBe('DISPOSED');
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

test('invoke calls a function with its dependencies, from one resolution', () => {
  const app = createContainer({
    providers: [value('n', 2), holder('unit', [], { lifecycle: Lifecycle.ResolutionScoped })],
  });
  expect(
    app.invoke(
      (n, none, get, a, b) => [n, none, get(), a === b],
      ['n', optional('none'), lazy(() => 'n'), 'unit', 'unit'],
    ),
  ).toEqual([2, undefined, 2, true]);
  expect(app.invoke(() => 'nothing')).toBe('nothing');
  expect(thrownBy(() => app.invoke(() => JSON.parse(''))).name).toBe('SyntaxError');
  expect(thrownBy(() => app.invoke(() => {}, ['gone'])).code).toBe('MISSING');
  expect(thrownBy(() => app.invoke(undefined)).code).toBe('INVALID_INPUT');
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

test('isRegistered tells own from inherited, and declares also knows what is private or only asked for', () => {
  const [LEVEL, WANTED] = [token('level', { default: 1 }), token('wanted')];
  const app = createContainer({
    modules: [
      defineModule({
        name: 'm',
        providers: [holder('open', [optional(WANTED)]), value('hidden', 1)],
        exports: ['open'],
      }),
    ],
  });
  const child = app.createChildContainer();
  expect([
    app.isRegistered('open'),
    child.isRegistered('open'),
    child.isRegistered('open', true),
    app.isRegistered('hidden'),
  ]).toEqual([true, false, true, false]);
  expect(
    ['open', 'hidden', WANTED, LEVEL, 'typo', class {}].map((key) => child.declares(key)),
  ).toEqual([true, true, true, true, false, false]);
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
