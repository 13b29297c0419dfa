import {
  createContainer,
  defineModule,
  lazy,
  provide,
  scoped,
  singleton,
  token,
  UnthreadError,
  WiringError,
} from 'unthread';
import { onlyProblemOf, problemsOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, PER_SCOPE, value } from '../../support/providers.js';

const named = (name, providers, rest = {}) => defineModule({ name, providers, ...rest });
const DIR = token('dataDir');

test('one call reports every kind of fault, before anything is constructed', () => {
  const built = jest.fn();
  const error = thrownBy(() =>
    createContainer({
      modules: [
        named('hidden', [value('secret', 1)], { exports: [] }),
        named('one', [value('twice', 1)]),
        named('two', [value('twice', 2)]),
        named(
          'app',
          [
            provide('fine', { useFactory: built, ...ONCE }),
            holder('missing', ['gone']),
            holder('egg', ['hen']),
            holder('hen', ['egg']),
            holder('session', [], PER_SCOPE),
            holder('captive', ['session'], ONCE),
            holder('nosy', ['secret']),
            holder('unsure', ['twice']),
            holder('circular', [undefined]),
            undefined,
          ],
          { imports: [undefined], inputs: { dataDir: DIR } },
        ),
      ],
      values: { stray: 1 },
    } as never),
  );
  expect(error).toBeInstanceOf(WiringError);
  expect(error.code).toBe('INVALID_WIRING');
  expect(error.problems.map(({ code }) => code).sort()).toEqual([
    'AMBIGUOUS',
    'CAPTIVE',
    'CYCLE',
    ...Array(4).fill('INVALID_INPUT'),
    'MISSING',
    'MISSING',
    'PRIVATE',
  ]);
  for (const problem of error.problems) {
    expect(problem).toBeInstanceOf(UnthreadError);
    expect(problem.message).toContain('Fix: ');
    expect(error.message).toContain(problem.message);
  }
  expect(built).not.toHaveBeenCalled();
});

describe('MISSING', () => {
  test('gives the path from the top, the module, the remedy and a near name', () => {
    const data = named('data', [
      holder('Repo', ['databse']),
      holder('Service', ['Repo']),
      holder('Api', ['Service']),
      value('database', 1),
    ]);
    expect(onlyProblemOf({ modules: [data] }).message).toBe(
      [
        'Nothing provides databse. Did you mean database?',
        '  Path: Api -> Service -> Repo -> databse',
        '  Module: data',
        '  Fix: Add a provider for databse to a module or the container, or declare it as an input.',
      ].join('\n'),
    );
  });

  test('suggests only what is bound, and points out another token of the same name', () => {
    expect(onlyProblemOf({ providers: [holder('user', ['mailer'])] }).message).not.toMatch(
      /did you mean/i,
    );
    expect(
      onlyProblemOf({ providers: [holder('user', [DIR]), value(token('dataDir'), 1)] }).message,
    ).toContain('A different token is also named dataDir');
  });

  test('is one fault however many need the token', () => {
    const { message } = onlyProblemOf({ providers: [holder('a', [DIR]), holder('b', [DIR])] });
    expect(message).toContain('This also affects b.');
  });

  test('a missing key is named, whether or not anything uses the input', () => {
    for (const providers of [[], [holder('store', [DIR])]]) {
      const problem = onlyProblemOf({ modules: [named('m', providers, { inputs: { dir: DIR } })] });
      expect(problem).toMatchObject({ code: 'MISSING', module: 'm' });
      expect(problem.message).toContain('values: { dir: ... }');
    }
  });

  test.each(['inputs', 'exports'])('an abstract class in %s is not instantiated', (where) => {
    abstract class Port {}
    const declared = named(
      'm',
      [holder('user', [Port])],
      where === 'inputs' ? { inputs: { port: Port } } : { exports: [Port] },
    );
    expect(onlyProblemOf({ modules: [declared] })).toMatchObject({
      code: 'MISSING',
      path: ['user', 'Port'],
    });
    expect(
      createContainer({ modules: [declared], providers: [value(Port, 1)] }).resolve(Port),
    ).toBe(1);
  });

  test('what the container replaces is not checked', () => {
    const app = createContainer({
      modules: [named('m', [holder('db', ['url'])])],
      providers: [value('db', 'fake')],
    });
    expect(app.resolve('db')).toBe('fake');
  });
});

test('a CYCLE is reported once, with the way in and the way round', () => {
  const providers = [holder('b', ['c']), holder('c', ['a']), holder('a', ['b'])];
  expect(onlyProblemOf({ providers })).toMatchObject({ code: 'CYCLE', path: ['b', 'c', 'a', 'b'] });
  expect(onlyProblemOf({ providers: [...providers, holder('top', ['a'])] }).path).toEqual([
    'top',
    'a',
    'b',
    'c',
    'a',
  ]);
  expect(onlyProblemOf({ providers: [provide('self', { useToken: 'self' })] }).path).toEqual([
    'self',
    'self',
  ]);
});

describe('CAPTIVE', () => {
  @scoped()
  class Session {}
  @singleton({ deps: [Session] })
  class Cache {
    constructor(readonly session: Session) {}
  }

  test('names the path and suggests use', () => {
    const problem = onlyProblemOf({ providers: [Cache] });
    expect(problem).toMatchObject({ code: 'CAPTIVE', path: ['Cache', 'Session'] });
    expect(problem.message).toContain('use(Session)');
  });

  test('is found through transients and lazy edges, and for per-scope tokens', () => {
    const USER = token('user', { perScope: true, default: 'nobody' });
    const paths = problemsOf({
      providers: [
        holder('t', [lazy(() => Session)]),
        holder('one', ['t', USER], ONCE),
        holder('two', ['one'], ONCE),
      ],
    }).map(({ code, path }) => [code, ...path].join(' '));
    expect(paths.sort()).toEqual(['CAPTIVE two one t Session', 'CAPTIVE two one user']);
  });

  test('is found for a late singleton over a transient that was checked before', () => {
    const app = createContainer({ providers: [holder('t', [lazy(() => Session)])] });
    @singleton({ deps: ['t'] })
    class Late {}
    expect(thrownBy(() => app.resolve(Late)).code).toBe('CAPTIVE');
  });

  test("allowCaptive lets it through, with the container's instance and never a scope's", () => {
    const app = createContainer({ providers: [Cache], allowCaptive: true });
    const scope = app.createChildContainer().createScope();
    expect(scope.resolve(Cache).session).toBe(app.resolve(Session));
    expect(scope.resolve(Cache).session).not.toBe(scope.resolve(Session));
  });
});

test('PRIVATE and AMBIGUOUS name the modules', () => {
  const user = named('user', [holder('user', ['x'])]);
  const giver = (name, exports?) => named(name, [value('x', name)], { exports });
  expect(onlyProblemOf({ modules: [giver('vault', []), user] }).message).toMatch(
    /x is private to module vault[^]*Module: user[^]*exports/,
  );
  expect(onlyProblemOf({ modules: [giver('one'), giver('two'), user] }).message).toContain(
    'x has 2 providers, from one, two.',
  );
});

describe('INVALID_INPUT', () => {
  const messageFor = (options) => {
    const problem = onlyProblemOf(options);
    expect(problem.code).toBe('INVALID_INPUT');
    return problem.message;
  };

  test('an unknown key gets the nearest one', () => {
    const modules = [named('m', [], { inputs: { verbose: token('v', { default: false }) } })];
    expect(messageFor({ modules, values: { verbos: true } })).toContain('Did you mean verbose?');
  });

  test('one key for two tokens names both modules', () => {
    const modules = ['a', 'b'].map((name) => named(name, [], { inputs: { dir: token(name) } }));
    expect(messageFor({ modules, values: { dir: '' } })).toContain(
      'a in module a, and b in module b',
    );
  });

  test.each([
    ['providers[1]', { modules: [named('m', [value('a', 1), undefined])] }],
    ['imports[0]', { modules: [named('m', [], { imports: [undefined] })] }],
    ['exports[0]', { modules: [named('m', [], { exports: [undefined] })] }],
    ['inputs.dir', { modules: [named('m', [], { inputs: { dir: undefined } })] }],
    ['modules[0]', { modules: [undefined] }],
    ['Dependency 2 of a', { providers: [value('b', 1), holder('a', ['b', undefined])] }],
    ['The token of providers[0]', { providers: [value(undefined, 1)] }],
    ['useClass', { providers: [provide('a', { useClass: undefined }), holder('b', ['a'])] }],
    ['useToken', { providers: [provide('a', { useToken: undefined })] }],
    ['Dependency 1 of a', { providers: [holder('a', [lazy(() => undefined)])] }],
  ])('undefined as %s is put down to a circular import', (where, options) => {
    expect(messageFor(options)).toMatch(
      new RegExp(`${where.replace(/[[\]]/g, '\\$&')} is undefined[^]*circular import`),
    );
  });

  test.each([
    [{}, 'exactly one of'],
    [{ useValue: 1, useFactory() {} }, 'exactly one of'],
    [{ useFactory: 'text' }, 'must be a function'],
    [{ useFactory() {}, deps: 'a' }, 'must be an array'],
    [{ useFactory() {}, lifecycle: 'Singleton' }, 'must be a Lifecycle'],
    [{ useFactory() {}, onStart: true }, 'onStart'],
    [{ useFactory() {}, lifeCycle: 1 }, 'Did you mean lifecycle?'],
    [{ useToken: 'b', onDispose() {} }, 'provider that makes the value'],
  ])('the recipe %p is refused', (recipe, text) => {
    expect(messageFor({ providers: [provide('a', recipe as never)] })).toContain(text);
  });

  test.each([
    [{ modules: named('m', []) }, 'modules is of type object, but must be an array'],
    [{ providers: [named('m', [])] }, 'providers[0]'],
    [{ values: 'text' }, 'values is of type string'],
    [{ values: Promise.resolve({}) }, 'await'],
    [{ module: [] }, 'Did you mean modules?'],
  ])('the options %p are refused', (options, text) => {
    expect(messageFor(options)).toContain(text);
  });
});

test('thousands of faults make a short message, and all are listed', () => {
  const error = thrownBy(() =>
    createContainer({
      providers: Array.from({ length: 5000 }, (_, i) => holder(`p${i}`, [`gone${i}`])),
    }),
  );
  expect(error.problems).toHaveLength(5000);
  expect(error.message.length).toBeLessThan(5000);
  expect(error.message).toContain('The other 4980');
});
