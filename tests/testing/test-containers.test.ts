import { setTimeout as sleep } from 'node:timers/promises';
import {
  createContainer,
  defineModule,
  Lifecycle,
  provide,
  setDefaultContainer,
  singleton,
  token,
  use,
} from 'unthread';
import { containerPerTest, withContainer } from 'unthread/testing';

const SMTP = token<string>('smtpHost');
const SECRET = token<string>('secret');

@singleton({ deps: [SMTP, SECRET] })
class Mailer {
  constructor(
    readonly host: string,
    readonly secret: string,
  ) {}
}

@singleton({ deps: [] })
class Counter {
  count = 0;
}

const mail = defineModule({
  name: 'mail',
  inputs: { smtp: SMTP },
  providers: [Mailer, Counter, provide(SECRET, { useValue: 'real' })],
  exports: [Mailer, Counter],
});
const app = createContainer({ modules: [mail], values: { smtp: 'real' } });
const given = (key, useValue) => ({ providers: [provide(key, { useValue })] });
const resource = (onDispose, useAsyncFactory = async () => 'open') =>
  defineModule({
    name: 'resource',
    providers: [
      provide('resource', { useAsyncFactory, onDispose, lifecycle: Lifecycle.Singleton }),
    ],
  });

/** A runner whose hooks the test calls itself. */
function perTest(parent, options = {}) {
  const hooks: any = {};
  hooks.container = containerPerTest(parent, {
    ...options,
    beforeEach: (hook) => (hooks.begin = hook),
    afterEach: (hook) => (hooks.end = hook),
  });
  return hooks;
}

afterEach(() => jest.restoreAllMocks());

describe('containerPerTest', () => {
  describe('under the globals', () => {
    const container = containerPerTest(app, { fresh: [Counter] });

    test.each(['a', 'b'])(
      'a binding and a fresh singleton last for one test (%s)',
      async (host) => {
        expect(use(SMTP)).toBe('real');
        container().bind(SMTP, host);
        await sleep(1);
        expect([use(Mailer).host, ++use(Counter).count]).toEqual([host, 1]);
        expect([app.resolve(Mailer).host, app.resolve(Counter).count]).toEqual(['real', 0]);
      },
    );
  });

  test('the getter refuses outside a test', async () => {
    const { container, begin, end } = perTest(app);
    expect(container).toThrow('outside any test');
    await begin().then(end);
    expect(container).toThrow('outside any test');
  });

  test('the earlier default comes back, in whatever order the hooks end', async () => {
    setDefaultContainer(app);
    try {
      const [outer, inner] = ['outer', 'inner'].map((host) => perTest(app, given(SMTP, host)));
      await outer.begin().then(inner.begin).then(outer.end);
      expect(use(SMTP)).toBe('inner');
      await inner.end();
      expect(use(SMTP)).toBe('real');
    } finally {
      setDefaultContainer(undefined);
    }
  });

  test('overlapping tests get no container, and the next test gets one again', async () => {
    const { container, begin, end } = perTest(app);
    await Promise.all([begin(), begin()]);
    for (let left = 2; left; left--) {
      expect(container).toThrow(expect.objectContaining({ code: 'CONCURRENT_TESTS' }));
      expect(() => use(SMTP)).toThrow('outside any container');
      await end();
    }
    await begin();
    expect(use(SMTP)).toBe('real');
    await end();
  });

  test('a failed start or disposal fails its hook, and leaves no default behind', async () => {
    const fail = () => Promise.reject(new Error('no'));
    const starting = perTest(app, { modules: [resource(false, fail)] });
    await expect(starting.begin()).rejects.toMatchObject({ code: 'CONSTRUCTION_FAILED' });
    await starting.end();
    const closing = perTest(app, { modules: [resource(fail)] });
    await expect(closing.begin().then(closing.end)).rejects.toMatchObject({
      code: 'DISPOSE_FAILED',
    });
    expect(() => use(SMTP)).toThrow('outside any container');
  });

  test('a misspelt option is refused', async () => {
    await expect(perTest(app, { provider: [] }).begin()).rejects.toThrow('Did you mean providers?');
  });

  test('a missing parent or hook is refused', () => {
    expect(() => perTest(undefined)).toThrow('needs a parent container');
    expect(() => containerPerTest(app, { beforeEach })).toThrow('needs beforeEach and afterEach');
  });
});

describe('withContainer', () => {
  test('it starts the child, gives the result, and disposes the child', async () => {
    const onDispose = jest.fn();
    const result = await withContainer(app, { modules: [resource(onDispose)] }, async (child) => {
      await sleep(1);
      return [use('resource'), child.resolve('resource'), onDispose.mock.calls.length];
    });
    expect(result).toEqual(['open', 'open', 0]);
    expect(onDispose).toHaveBeenCalledTimes(1);
  });

  test("the test's error wins over a disposal error, which is logged", async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const options = { modules: [resource(() => Promise.reject(new Error('stuck')))] };
    await expect(withContainer(app, options, () => Promise.reject('mine'))).rejects.toBe('mine');
    expect(logged.mock.calls[0][1].code).toBe('DISPOSE_FAILED');
    await expect(withContainer(app, options, () => {})).rejects.toThrow('stuck');
  });

  test('it never starts the parent, whose real resources a test may be replacing', async () => {
    const parent = createContainer({ modules: [resource(false)] });
    const read = () => use('resource');
    await expect(withContainer(parent, {}, read)).rejects.toMatchObject({ code: 'NOT_STARTED' });
    expect(await withContainer(parent, { fresh: true }, read)).toBe('open');
  });

  test('leaving out the options is refused, with the right form', async () => {
    await expect((withContainer as any)(app, () => {})).rejects.toThrow('(parent, options, fn)');
  });
});

describe('an override that nothing provides or declares', () => {
  test.each([
    ['smtpHots', 'Did you mean smtpHost?'],
    [token('smtpHost'), 'A different token is also named smtpHost'],
    [class FakeSender {}, 'likely a mistake.\n'],
  ])('is reported: %s', async (key, hint) => {
    const error = { code: 'UNDECLARED_OVERRIDE', message: expect.stringContaining(hint) };
    await expect(withContainer(app, given(key, 1), () => {})).rejects.toMatchObject(error);
    await expect(withContainer(app, {}, (child) => child.bind(key, 1))).rejects.toMatchObject(
      error,
    );
    await expect(perTest(app, given(key, 1)).begin()).rejects.toMatchObject(error);
  });

  test('is accepted with allowUndeclared', async () => {
    const options = { ...given('a', 1), allowUndeclared: true };
    const values = await withContainer(
      app,
      options,
      (child) => (child.bind('b', 2), [use('a'), use('b')]),
    );
    expect(values).toEqual([1, 2]);
  });

  test('is not a private provider', async () => {
    expect(await withContainer(app, given(SECRET, 'fake'), () => use(Mailer).secret)).toBe('fake');
  });

  test('is not what a fake asks for', async () => {
    const providers = [
      provide('port', { useValue: 25 }),
      provide(SMTP, { deps: ['port'], useFactory: String }),
    ];
    expect(await withContainer(app, { providers }, () => use(Mailer).host)).toBe('25');
  });
});
