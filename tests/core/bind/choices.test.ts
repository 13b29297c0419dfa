// choose and replace, which each put a module in a place.
import {
  all,
  choose,
  createContainer,
  defineModule,
  describeModules,
  fromToken,
  optional,
  provide,
  singleton,
  token,
  wrap,
} from 'unthread';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, service, value } from '../../support/providers.js';

const named = (name, providers, rest = {}): any => defineModule({ name, providers, ...rest });
const [MODE, HOST] = [token<string>('mode'), token<string>('host')];
const provider = (name, rest = {}) => named(name, [value('mailer', name)], rest);

let log;
beforeEach(() => void (log = []));

function shop(smtpDeps = []) {
  const smtp = named('smtp', [service(log, 'mailer', [HOST, ...smtpDeps])], {
    inputs: { host: HOST },
  });
  const fake = named('fake', [value('mailer', 'outbox')]);
  const providers = [holder('signup', ['mailer'], ONCE), holder('bystander', [], ONCE)];
  const imports = [choose(MODE, { smtp, fake })];
  return { smtp, fake, modules: [named('shop', providers, { imports, inputs: { mode: MODE } })] };
}
const open = (values, { modules } = shop()) => createContainer({ modules, values } as never);
const mailerOf = (from) => from.resolve('signup').deps[0];

describe('choose', () => {
  test('links and starts only the chosen branch, and requires only its inputs', async () => {
    const app = open({ mode: 'fake' }, shop(['not there']));
    await app.start();
    expect([mailerOf(app), log]).toEqual(['outbox', []]);
    expect(app.describe().modules.map(({ name }) => name)).toEqual(['fake', 'shop']);
    expect(onlyProblemOf({ modules: shop().modules, values: { mode: 'smtp' } }).message).toContain(
      'needs the input host',
    );
  });

  test.each([
    [
      'a default',
      {
        modules: [
          choose(token('on', { default: true }), { true: provider('yes'), false: provider('no') }),
        ],
      },
    ],
    [
      "the container's provider",
      {
        modules: [choose(MODE, { a: provider('no'), b: provider('yes') })],
        providers: [value(MODE, 'b')],
      },
    ],
    [
      'a number',
      {
        modules: [choose(MODE, { 1: provider('no'), 2: provider('yes') })],
        providers: [value(MODE, 2)],
      },
    ],
    [
      'an input of a later module',
      {
        modules: [choose(MODE, { b: provider('yes') }), named('m', [], { inputs: { mode: MODE } })],
        values: { mode: 'b' },
      },
    ],
    [
      'a choice in a choice',
      {
        modules: [choose(MODE, { b: choose(HOST, { x: provider('no'), y: provider('yes') }) })],
        providers: [value(MODE, 'b'), value(HOST, 'y')],
      },
    ],
  ])('goes by %s', (_, options: any) => {
    expect(createContainer(options).resolve('mailer')).toBe('yes');
  });

  test('goes by what with() bound, for each instance apart', () => {
    const library = named('library', [holder('sender', ['mailer'])], {
      inputs: { mode: MODE },
      imports: [choose(MODE, { a: provider('a'), b: provider('b') })],
    });
    const modules = [library.with({ mode: 'a' }), library.with({ mode: fromToken(HOST) })];
    const senders = createContainer({ modules, providers: [value(HOST, 'b')] }).resolve(
      all<any>('sender'),
    );
    expect(senders.map(({ deps }) => deps[0])).toEqual(['a', 'b']);
  });

  test.each([
    ['by a provider', (app) => app.createChildContainer({ providers: [value(MODE, 'fake')] })],
    ['by bind', (app) => app.createChildContainer().bind(MODE, 'fake')],
    [
      'in a grandchild',
      (app) => app.createChildContainer().bind(MODE, 'fake').createChildContainer(),
    ],
  ])(
    'a child that rebinds the selector %s gets the other branch, and shares the rest',
    async (_, child) => {
      const app = open({ mode: 'smtp', host: 'mx' });
      const test = child(app);
      await test.start();
      expect([mailerOf(test), log]).toEqual(['outbox', []]);
      expect(test.resolve('bystander')).toBe(app.resolve('bystander'));
      await app.start();
      expect(mailerOf(app).deps).toEqual(['mx']);
    },
  );

  test("a child starts and closes the branch that it chose, with the root's values for it", async () => {
    const app = open({ mode: 'fake', host: 'mx' });
    const child = app.createChildContainer().bind(MODE, 'smtp');
    await child.start({ ready: false });
    expect([mailerOf(child).deps, mailerOf(app)]).toEqual([['mx'], 'outbox']);
    await child.dispose();
    expect(log).toEqual(['start mailer', 'stop mailer', 'dispose mailer']);
  });

  test('a child that binds the same value, or binds it back, rebuilds nothing', () => {
    const app = open({ mode: 'fake', host: 'mx' });
    const child = app.createChildContainer().bind(MODE, 'smtp').bind(MODE, 'fake');
    expect(child.resolve('signup')).toBe(app.resolve('signup'));
  });

  test("a child follows its parent's later choice", () => {
    const modules = [choose(MODE, { a: provider('a'), b: provider('b') })];
    const app = createContainer({ modules, providers: [value(MODE, 'a')] });
    const child = app.createChildContainer({
      modules: [named('own', [holder('user', ['mailer'])])],
    });
    const read = () => [app.resolve('mailer'), child.resolve<any>('user').deps[0]];
    expect([read(), (app.bind(MODE, 'b'), read())]).toEqual([
      ['a', 'a'],
      ['b', 'b'],
    ]);
  });

  test('a class of the other branch is not constructed in its place', () => {
    @singleton()
    class Smtp {}
    const mail = choose(MODE, { smtp: named('smtp', [Smtp]), fake: named('fake', []) });
    const options = { modules: [mail], providers: [value(MODE, 'fake'), holder('signup', [Smtp])] };
    expect(onlyProblemOf(options)).toMatchObject({
      code: 'MISSING',
      path: ['signup', 'Smtp'],
      message: expect.stringContaining('Module smtp does, but it was replaced or not chosen'),
    });
    const app = createContainer({ modules: [mail], providers: [value(MODE, 'fake')] });
    expect([app.resolve(optional(Smtp)), app.resolve(all(Smtp))]).toEqual([undefined, []]);
  });

  test('an unknown value names the known ones, at creation and in bind', () => {
    const text = /mode is "fkae".*Did you mean fake\?[^]*Path: mode[^]*one of: smtp, fake/;
    expect(thrownBy(() => open({ mode: 'fkae' })).problems[0].message).toMatch(text);
    const app = open({ mode: 'fake' });
    expect(thrownBy(() => app.bind(MODE, 'fkae')).message).toMatch(text);
    expect(mailerOf(app)).toBe('outbox');
  });

  const DEFAULTED = token('defaulted', { default: 'a' });
  test.each([
    ['has no value', MODE, {}],
    ['comes from a factory', MODE, { providers: [provide(MODE, { useFactory: () => 'a' })] }],
    ['is per-scope', token('each', { perScope: true, default: 'a' }), {}],
    ["is a module's provider", DEFAULTED, { modules: [named('m', [value(DEFAULTED, 'b')])] }],
  ])(
    'a selector that %s is refused, with a remedy',
    (_, selector: any, { modules = [], providers }: any) => {
      const mail = named('mail', [], { imports: [choose(selector, { a: provider('a') })] });
      expect(onlyProblemOf({ modules: [mail, ...modules], providers })).toMatchObject({
        code: 'INVALID_INPUT',
        module: 'mail',
        message: expect.stringMatching(
          /is not a bound value[^]*Path: [^]*Make the selector an input/,
        ),
      });
    },
  );

  test('bad arguments are refused', () => {
    expect(thrownBy(() => choose(undefined, { a: provider('a') })).message).toContain(
      'circular import',
    );
    expect(thrownBy(() => choose(MODE, {})).message).toContain('has no branches');
    const options = { modules: [choose(MODE, { a: undefined })], providers: [value(MODE, 'a')] };
    expect(onlyProblemOf(options).message).toContain('The branch a of choose(mode) is undefined');
  });

  test('describeModules checks and shows every branch, each fault once', () => {
    const { modules, nodes, problems } = describeModules([
      ...shop(['gone']).modules,
      named('other', [holder('x', ['lost'])]),
    ]);
    expect(problems.map(({ path }) => path.join()).sort()).toEqual([
      'signup,mailer,gone',
      'x,lost',
    ]);
    expect(modules.filter(({ chosenBy }) => chosenBy)).toEqual([
      { name: 'smtp', imports: [], chosenBy: { selector: 'mode', key: 'smtp' } },
      { name: 'fake', imports: [], chosenBy: { selector: 'mode', key: 'fake' } },
    ]);
    const selector = nodes.find(({ name }) => name === 'mode');
    for (const { dependencies } of nodes.filter(({ name }) => name === 'mailer')) {
      expect(dependencies).toContainEqual({ id: selector.id, kind: 'direct', via: 'choose' });
    }
  });

  test('so does describe with everyBranch, in nested choices too', () => {
    const inner = choose(HOST, { x: provider('x'), y: named('y', [holder('mailer', ['gone'])]) });
    const outer = choose(MODE, {
      a: provider('a'),
      b: named('b', [], { imports: [inner], inputs: { host: HOST } }),
    });
    const app = createContainer({ modules: [outer], providers: [value(MODE, 'a')] });
    expect(app.describe().problems).toEqual([]);
    expect(app.describe({ everyBranch: true }).problems).toMatchObject([
      { code: 'MISSING', module: 'y' },
    ]);
  });
});

describe('replace', () => {
  function data() {
    const real = named('real', [
      service(log, 'db'),
      value('plugin', 'real'),
      wrap('plugin', [], (p) => `(${p})`),
    ]);
    const user = (name) =>
      named(name, [holder(name, ['db'], ONCE), value('plugin', name)], { imports: [real] });
    const app = createContainer({
      modules: [user('orders'), user('stock')],
      providers: [holder('bystander', [], ONCE)],
    });
    return { app, real, fake: named('fake', [value('db', 'memory'), value('plugin', 'fake')]) };
  }

  test('puts a module in the place of another for all its importers, in that child alone', async () => {
    const { app, real, fake } = data();
    const child = app.createChildContainer({ replace: [[real, fake]] });
    await child.start();
    expect([child.resolve<any>('orders').deps, child.resolve<any>('stock').deps, log]).toEqual([
      ['memory'],
      ['memory'],
      [],
    ]);
    expect(child.resolveAll('plugin')).toEqual(['fake', 'orders', 'stock']);
    expect(child.resolve('bystander')).toBe(app.resolve('bystander'));
    expect(child.describe().modules[1]).toEqual({ name: 'orders', imports: ['fake'] });
    expect(app.createChildContainer().resolveAll('plugin')).toEqual([
      '(real)',
      '(orders)',
      '(stock)',
    ]);
  });

  test('holds for grandchildren, which may replace either module again', () => {
    const { app, real, fake } = data();
    const child = app.createChildContainer({ replace: [[real, fake]] });
    const third = named('third', [value('db', 'third')]);
    const added = named('added', [holder('orders2', ['db'])], { imports: [real] });
    expect(child.createChildContainer({ modules: [added] }).resolve<any>('orders2').deps).toEqual([
      'memory',
    ]);
    for (const old of [real, fake]) {
      expect(
        child.createChildContainer({ replace: [[old, third]] }).resolve<any>('orders').deps,
      ).toEqual(['third']);
    }
  });

  test('takes values for the replacement, which may build on the module that it replaces', () => {
    const real = provider('real');
    const spy = named('spy', [wrap('mailer', [HOST], (inner, host) => `${inner} via ${host}`)], {
      imports: [real],
      inputs: { host: HOST },
    });
    const child = createContainer({ modules: [real] }).createChildContainer({
      replace: [[real, spy]],
      values: { host: 'spy' },
    });
    expect(child.resolve('mailer')).toBe('real via spy');
  });

  test('works on a branch of choose, and on the choose itself', () => {
    const a = provider('a');
    const choice = choose(MODE, { a, b: provider('b') });
    const app = createContainer({ modules: [choice], providers: [value(MODE, 'a')] });
    for (const old of [a, choice]) {
      expect(
        app.createChildContainer({ replace: [[old, provider('fake')]] }).resolve('mailer'),
      ).toBe('fake');
    }
  });

  test.each([['db'], [class Db {}]])(
    'a replacement that lacks %p, which others need, is refused',
    (key: any) => {
      const real = named('real', [value(key, 1)]);
      const app = createContainer({
        modules: [named('orders', [holder('orders', [key])], { imports: [real] })],
      });
      const { problems } = thrownBy(() =>
        app.createChildContainer({ replace: [[real, named('fake', [])]] }),
      );
      expect(problems).toMatchObject([
        { code: 'MISSING', path: ['orders', expect.stringMatching(/db/i)] },
      ]);
      expect(problems[0].message).toMatch(
        /Module real does, but it was replaced[^]*in the module that takes its place/,
      );
    },
  );

  test('a module that is not there is refused, with a word on instances', () => {
    const base = provider('mail', { inputs: { host: HOST } });
    const app = createContainer({ modules: [base.with({ host: 'mx' })] });
    const messageFor = (replace) => thrownBy(() => app.createChildContainer({ replace })).message;
    expect(messageFor([[provider('sms'), base]])).toMatch(
      /names the module sms, which .* are: mail[^]*Fix: /,
    );
    expect(messageFor([[base, provider('fake')]])).toContain('name that very instance');
    expect(messageFor([base, provider('fake')])).toContain('must be a pair of modules');
  });
});
