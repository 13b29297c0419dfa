import {
  all,
  createContainer,
  defineModule,
  describeModules,
  injectable,
  Lifecycle,
  provide,
  scoped,
  singleton,
  token,
  wrap,
} from 'unthread';
import { onlyProblemOf, rejectionOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, PER_SCOPE } from '../../support/providers.js';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
const named = (name, providers) => defineModule({ name, providers });
const codesOf = (container) => container.describe().warnings.map(({ code }) => code);

describe('NO_LIFECYCLE, for what two singletons need', () => {
  const moduleWith = (db, via: any = 'db') =>
    named('m', [
      provide('db', db),
      holder('repo', ['db']),
      holder('a', [via], ONCE),
      holder('b', [via], ONCE),
    ]);
  const connect = { useAsyncFactory: async () => ({}), onDispose() {} };

  describe.each([
    ['an asynchronous provider', moduleWith(connect)],
    ['one with a hook', moduleWith({ useFactory: () => ({}), onDispose() {} })],
    ['one behind a transient', moduleWith(connect, 'repo')],
    ['one in a list', moduleWith(connect, all('db'))],
  ])('%s', (_, module) => {
    test('is described, and not printed', () => {
      const message = expect.stringMatching(
        /db states no lifecycle.*a, b|db states no lifecycle.*a and b/,
      );
      const expected = [expect.objectContaining({ code: 'NO_LIFECYCLE', advice: true, message })];
      expect(describeModules([module]).warnings).toEqual(expected);
      expect(createContainer({ modules: [module] }).describe().warnings).toEqual(expected);
      expect(printed.warnings).toEqual([]);
    });

    test('is printed once under strict, and is no fault', async () => {
      const app = createContainer({ modules: [module], strict: true });
      await app.createChildContainer({ fresh: true }).start();
      expect([codesOf(app), app.describe().problems]).toEqual([['NO_LIFECYCLE'], []]);
      expect(printed.warnings).toEqual([warning('NO_LIFECYCLE', 'db', 'Lifecycle.Singleton')]);
    });
  });

  test.each([
    ['it says that it is transient', moduleWith({ ...connect, lifecycle: Lifecycle.Transient })],
    ['it has only an onInit', moduleWith({ useFactory: () => ({}), onInit() {} })],
    ['it is cheap', moduleWith({ useFactory: () => ({}) })],
    [
      'only one needs it',
      named('m', [provide('db', connect), holder('a', ['db'], ONCE), holder('b', ['a'], ONCE)]),
    ],
  ])('is not given where %s', (_, module) => {
    expect(codesOf(createContainer({ modules: [module], strict: true }))).toEqual([]);
  });
});

describe('NO_LIFECYCLE, for what replaces a singleton', () => {
  class FakeMail {}
  @singleton()
  class Mailer {}
  const real = named('real', [
    holder('mail', [], ONCE),
    provide('post', { useToken: 'mail' }),
    holder('sms', [], { ...ONCE, key: 'eu' }),
    holder('cheap'),
  ]);

  test.each([
    ['a class', { providers: [provide('mail', { useClass: FakeMail })] }],
    ['a factory', { providers: [holder('mail')] }],
    ['an alias of a transient', { providers: [provide('mail', { useToken: FakeMail })] }],
    ['the override of an alias', { providers: [holder('post')] }],
    ['the override of a key', { providers: [holder('sms', [], { key: 'eu' })] }],
    ['the override of a decorated class', { providers: [provide(Mailer, { useClass: FakeMail })] }],
    ['a module in the place of another', { replace: [[real, named('fake', [holder('mail')])]] }],
  ])('is printed for %s in a child, once for all such children', (_, options: any) => {
    const app = createContainer({ modules: [real] });
    app.createChildContainer(options);
    expect(codesOf(app.createChildContainer(options))).toContain('NO_LIFECYCLE');
    expect(printed.warnings).toEqual([warning('NO_LIFECYCLE', 'replaces a singleton')]);
  });

  test("is described for a root's provider over a module's", () => {
    expect(codesOf(createContainer({ modules: [real], providers: [holder('mail')] }))).toEqual([
      'NO_LIFECYCLE',
    ]);
  });

  test.each([
    ['a value', provide('mail', { useValue: {} })],
    ['a singleton', provide('mail', { useClass: Mailer })],
    ['a stated transient', holder('mail', [], { lifecycle: Lifecycle.Transient })],
    ['the override of a transient', holder('cheap')],
    ['another key', holder('sms', [], { key: 'us' })],
  ])('is not given for %s', (_, provider) => {
    const child = createContainer({ modules: [real] }).createChildContainer({
      providers: [provider],
    });
    expect([codesOf(child), printed.warnings]).toEqual([[], []]);
  });
});

describe('GUESSED_LIFECYCLE', () => {
  @singleton()
  class Store {}
  /** A subclass as a build would spell it. */
  const spelled = (text, name) =>
    Object.defineProperty(
      require('node:vm').runInThisContext(`(Store, t, Base) => ${text}`)(Store, Store, Store),
      'name',
      { value: name },
    );

  test.each([
    ['a minifier has kept the names', 'class extends t {}', 'Cart'],
    ['its base was imported under another name', 'class Cart extends Base {}', 'Cart'],
    ['it is a minified wrapper', 'class extends t {}', ''],
  ])('is printed and described where %s, also under strict', (_, text, name) => {
    const app = createContainer({ providers: [spelled(text, name)], strict: true });
    expect(codesOf(app)).toEqual(['GUESSED_LIFECYCLE']);
    expect(printed.warnings).toEqual([warning('GUESSED_LIFECYCLE', 'Store', 'decorator')]);
  });

  test('is printed for a class that nothing lists, when it is first asked for', () => {
    const [app, Cart] = [createContainer(), spelled('class extends t {}', 'Cart')];
    app.resolve(Cart);
    app.createScope().resolve(Cart);
    expect(printed.warnings).toEqual([warning('GUESSED_LIFECYCLE', 'Cart')]);
  });

  test.each([
    ['the source is plain', () => spelled('class Cart extends Store {}', 'Cart'), {}],
    [
      'it is decorated',
      (Cart = spelled('class extends t {}', 'Cart')) => (injectable()(Cart), Cart),
      {},
    ],
    [
      'its provider has a lifecycle',
      () => spelled('class extends t {}', 'Cart'),
      { lifecycle: Lifecycle.Transient },
    ],
  ])('is not given where %s, and the class is transient', (_, make, options) => {
    const app = createContainer({ providers: [provide('cart', { useClass: make(), ...options })] });
    expect(app.resolve('cart')).not.toBe(app.resolve('cart'));
    expect([codesOf(app), printed.warnings]).toEqual([[], []]);
  });
});

test.each([Lifecycle.ContainerScoped, Lifecycle.ResolutionScoped, Lifecycle.Transient])(
  'strict accepts an onStart that only resolveAsync reaches, if the lifecycle %p is stated',
  async (lifecycle) => {
    const onStart = jest.fn();
    const app = createContainer({
      providers: [holder('tx', [], { onStart, lifecycle })],
      strict: true,
    });
    await app.runInScope((scope) => scope.resolveAsync('tx'));
    expect(onStart).toHaveBeenCalledTimes(1);
  },
);

describe('text in the place of a flag or a lifecycle is INVALID_INPUT', () => {
  const text: any = 'false';
  const one: any = '1';
  test.each([
    ['allowCaptive', () => onlyProblemOf({ allowCaptive: text })],
    ['lifecycle', () => onlyProblemOf({ providers: [holder('a', [], { lifecycle: one })] })],
    [
      'lifecycle',
      () =>
        onlyProblemOf({ providers: [holder('a', [], { ...PER_SCOPE, lifecycle: 'Singleton' })] }),
    ],
    ['Lifecycle', () => thrownBy(() => scoped(one))],
    ['perScope', () => thrownBy(() => token('a', { perScope: text }))],
    ['ready', () => rejectionOf(createContainer().start({ ready: text }))],
  ])('%s', async (name, get) => {
    expect(await get()).toMatchObject({
      code: 'INVALID_INPUT',
      message: expect.stringContaining(name),
    });
  });
});

describe('a function with more parameters than deps', () => {
  const two = (first, second) => [first, second];
  class Base {
    constructor(
      readonly first,
      readonly second,
    ) {}
  }
  class Heir extends Base {}
  const adviceOn = (provider) => {
    const providers = [provide('a', { useValue: 1 }), provider];
    return createContainer({ providers, strict: true }).describe().warnings;
  };

  test.each([
    ['a factory', provide('f', { useFactory: two as any, deps: ['a'] }), 'deps has no entry'],
    ['one without deps', provide('f', { useFactory: two as any }), 'deps has no entry'],
    ['an asynchronous one', provide('f', { useAsyncFactory: two as any, deps: ['a'] }), 'deps has'],
    ['one with named deps', provide('f', { useFactory: two as any, deps: { a: 'a' } }), 'named'],
    [
      'an inherited constructor',
      provide(class Last extends Heir {}, { deps: ['a'] } as any),
      'of Last',
    ],
    ['a wrap', wrap('a', [], two as any), 'the wrap for a'],
  ])('%s gets advice, which strict only prints', (_, provider, words) => {
    expect(adviceOn(provider)).toEqual([
      expect.objectContaining({ code: 'UNKNOWN_PARAMETER', advice: true }),
    ]);
    expect(printed.warnings).toEqual([warning('UNKNOWN_PARAMETER', 'Parameter 2', words)]);
  });

  test.each([
    ['a default', provide('f', { useFactory: (a, b = 2) => a + b, deps: ['a'] })],
    ['a rest parameter', provide('f', { useFactory: (a, ...more) => [a, more], deps: ['a'] })],
    ['an heir with enough', provide(Heir, { deps: ['a', 'a'] })],
    ['an heir of a built-in class', provide(class extends Event {}, { deps: [] } as any)],
    [
      'an heir that supplies the rest',
      provide(
        class extends Base {
          constructor() {
            super(1, 2);
          }
        },
        { deps: [] },
      ),
    ],
    ['a wrap with enough', wrap('a', [], (inner) => inner)],
  ])('%s gets none', (_, provider) => {
    expect([...adviceOn(provider), ...printed.warnings]).toEqual([]);
  });
});
