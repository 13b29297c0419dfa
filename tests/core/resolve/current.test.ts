import {
  all,
  createContainer,
  current,
  currentAsync,
  defineModule,
  factory,
  keyed,
  lazy,
  optional,
  provide,
  token,
} from 'unthread';
import { onlyProblemOf, rejectionOf, thrownBy } from '../../support/faults.js';
import { gate, holder, ONCE, PER_SCOPE, value } from '../../support/providers.js';

const HOST = token<string>('host', { perScope: true });
const TX = token<string>('tx', { perScope: true, default: 'pool' });

/** An app whose singleton has `dep`, and the function that this injects. */
function appWith(dep, ...providers) {
  const app = createContainer({ providers: [holder('api', [dep], ONCE), ...providers] });
  return { app, get: app.resolve<any>('api').deps[0] };
}

const tenant = (lookUp = async (host) => `tenant of ${host}`, options: object = PER_SCOPE) =>
  provide('tenant', { useAsyncFactory: lookUp, deps: [HOST], ...options });
const projects = holder('projects', ['tenant'], PER_SCOPE);
const asHost = (app, host, work) => app.runInScope((scope) => (scope.bind(HOST, host), work()));

describe('currentAsync', () => {
  test('gives each of two overlapping scopes its own value, looked up once', async () => {
    const slow = gate();
    const lookUp = jest.fn(async (host) => (host === 'a' && (await slow.passed), host));
    const { app, get } = appWith(currentAsync('projects'), tenant(lookUp), projects);
    const first = asHost(app, 'a', () => Promise.all([get(), get()]));
    expect((await asHost(app, 'b', get)).deps).toEqual(['b']);
    slow.open();
    const [one, again] = await first;
    expect(one.deps).toEqual(['a']);
    expect(again).toBe(one);
    expect(lookUp).toHaveBeenCalledTimes(2);
  });

  test('closes the value with its scope', async () => {
    const onDispose = jest.fn();
    const { app, get } = appWith(
      currentAsync('tenant'),
      tenant(undefined, { ...PER_SCOPE, onDispose }),
    );
    await asHost(app, 'a', get);
    expect(onDispose.mock.calls).toEqual([['tenant of a']]);
  });

  test('gives a promise of what is not asynchronous, and of a default outside any scope', async () => {
    const { app, get } = appWith(currentAsync(TX));
    await expect(get()).resolves.toBe('pool');
    await expect(app.createScope().bind(TX, 'mine').run(get)).resolves.toBe('mine');
  });

  test('rejects, and does not throw, outside any scope', async () => {
    const error = await rejectionOf(appWith(currentAsync('tenant'), tenant()).get());
    expect(error.code).toBe('NO_CONTEXT');
    expect(error.message).toContain('currentAsync(tenant)');
  });

  test('rejects with the path of a failed look-up, and tries again', async () => {
    const lookUp = jest.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue('up');
    const { app, get } = appWith(currentAsync('projects'), tenant(lookUp), projects);
    await asHost(app, 'a', async () => {
      expect(await rejectionOf(get())).toMatchObject({
        code: 'CONSTRUCTION_FAILED',
        path: ['projects', 'tenant'],
      });
      expect((await get()).deps).toEqual(['up']);
    });
  });

  test("sees what is private to the holder's module", async () => {
    const providers = [holder('api', [currentAsync('tenant')], ONCE), tenant()];
    const modules = [defineModule({ name: 'api', providers, exports: ['api'] })];
    const app = createContainer({ modules });
    expect(await asHost(app, 'a', app.resolve<any>('api').deps[0])).toBe('tenant of a');
  });

  test('is checked ahead of time', () => {
    const problem = onlyProblemOf({ providers: [holder('api', [currentAsync('tenant')], ONCE)] });
    expect(problem).toMatchObject({ code: 'MISSING', path: ['api', 'tenant'] });
  });
});

describe('NOT_STARTED through current', () => {
  test.each([
    ['tenant', tenant(), ['tenant']],
    ['projects', tenant(), ['projects', 'tenant']],
    ['projects', tenant(undefined, {}), ['projects', 'tenant']],
  ])('recommends currentAsync for %s', async (name, provider, path) => {
    const { app, get } = appWith(current(name), provider, projects);
    const error = await rejectionOf(asHost(app, 'a', get));
    expect(error).toMatchObject({ code: 'NOT_STARTED', path });
    expect(error.message).toContain(`Inject currentAsync(${name})`);
  });

  test('recommends start() where that is what is missing', () => {
    const pool = provide('pool', { useAsyncFactory: async () => 1, deps: [], ...ONCE });
    const { app, get } = appWith(current('repo'), pool, holder('repo', ['pool'], PER_SCOPE));
    expect(thrownBy(() => app.createScope().run(get)).message).toContain('Await start()');
  });
});

describe.each([
  ['current', current as (dep) => unknown],
  ['currentAsync', currentAsync as (dep) => unknown],
])('a modifier inside %s', (_, inCurrent) => {
  const rules = ['a', 'b'].map((key) =>
    provide('rule', { useFactory: (host) => `${key}@${host}`, deps: [HOST], key }),
  );

  test.each([
    ['optional', optional(HOST), 'x'],
    ['optional, of what nothing provides', optional('other'), undefined],
    ['all', all('rule'), ['a@x', 'b@x']],
    ['keyed', keyed('rule', 'b'), 'b@x'],
  ])('%s is resolved in the scope of the call', async (_, dep, expected) => {
    const { app, get } = appWith(inCurrent(dep), ...rules);
    expect(await asHost(app, 'x', get)).toEqual(expected);
  });

  test.each([
    ['lazy', lazy(() => 'greeting'), ['x', 'hello']],
    ['factory', factory('greeting', ['word']), ['x', 'hi']],
  ])('%s gives a function that belongs to that scope', async (_, dep, expected) => {
    const providers = [holder('greeting', [HOST, 'word']), value('word', 'hello')];
    const { app, get } = appWith(inCurrent(dep), ...providers);
    expect(await asHost(app, 'x', async () => (await get())('hi').deps)).toEqual(expected);
  });

  test('optional gives undefined outside any scope, and in one that has no value', async () => {
    const { app, get } = appWith(inCurrent(optional(HOST)));
    expect([await get(), await app.runInScope(get)]).toEqual([undefined, undefined]);
  });

  test('optional still gives the value once the scope is over', async () => {
    const { app, get } = appWith(inCurrent(optional(HOST)));
    const over = gate();
    let late;
    await asHost(app, 'x', () => void (late = over.passed.then(get)));
    over.open();
    expect(await late).toBe('x');
  });

  test('is checked ahead of time', () => {
    const problemWith = (dep) => onlyProblemOf({ providers: [holder('api', [inCurrent(dep)])] });
    expect(problemWith(keyed('rule', 'c')).code).toBe('MISSING');
    expect(problemWith(optional(undefined)).code).toBe('INVALID_INPUT');
    expect(problemWith({}).message).toContain('Dependency 1 of api is of type object');
  });
});
