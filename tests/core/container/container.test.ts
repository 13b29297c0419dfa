import { createContainer, defineModule, lazy, Lifecycle, optional, token } from 'unthread';
import { inspect } from 'node:util';
import { thrownBy } from '../../support/faults.js';
import { holder, ONCE, value } from '../../support/providers.js';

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
