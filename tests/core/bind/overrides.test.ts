import {
  all,
  choose,
  createContainer,
  defineModule,
  describeModules,
  keyed,
  provide,
  singleton,
  token,
  use,
  wrap,
} from 'unthread';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, service, value } from '../../support/providers.js';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
const LOG = token<string>('log');

const moduleOf = (name, providers, more = {}): any => defineModule({ name, providers, ...more });
const override = (useValue, more = {}) => provide(LOG, { useValue, override: true, ...more });
const withKey = (key) => provide(LOG, { useValue: key, key });
const appOf = (...modules) => createContainer({ modules });
const seenBy = (app, name) => app.resolve(name).deps[0];

const host = moduleOf('host', [value(LOG, 'console'), holder('server', [LOG], ONCE)]);
const plugin = moduleOf('plugin', [override('file')]);

describe('an override', () => {
  test.each([
    ['before', (others) => [plugin, ...others]],
    ['after', (others) => [...others, plugin]],
  ])('listed %s the first provider reaches every consumer', (_, arrange) => {
    const asksLater = provide('late', { useFactory: () => ({ deps: [use(LOG)] }) });
    const importer = moduleOf('importer', [holder('client', [LOG]), asksLater], {
      imports: [host],
    });
    const app = appOf(...arrange([importer, moduleOf('stranger', [holder('job', [LOG])])]));
    const seen = ['server', 'client', 'late', 'job'].map((name) => seenBy(app, name));
    expect([...seen, app.resolve(LOG), ...app.resolveAll(LOG)]).toEqual(Array(6).fill('file'));
  });

  test('does so though its module does not export the token', () => {
    const app = appOf(host, moduleOf('plugin', [override('file')], { exports: [] }));
    expect([seenBy(app, 'server'), app.resolve(LOG)]).toEqual(['file', 'file']);
  });

  test('keeps the first from being checked, built or started', async () => {
    const events = [];
    const first = service(events, 'db', ['nothing'], {
      eager: true,
      onRun: () => events.push('run'),
    });
    const app = appOf(
      moduleOf('host', [first]),
      moduleOf('p', [holder('db', [], { ...ONCE, override: true })]),
    );
    await app.start();
    await app.dispose();
    expect(events).toEqual([]);
  });

  test('is inside the wraps of every module', () => {
    const wrapping = (name, providers) =>
      moduleOf(name, [...providers, wrap(LOG, [], (log) => `${name}(${log})`)]);
    const app = appOf(wrapping('host', [value(LOG, 'console')]), wrapping('p', [override('file')]));
    expect(app.resolve(LOG)).toBe('p(host(file))');
  });

  test("gives way to a container's binding", () => {
    const app = createContainer({ modules: [host, plugin], providers: [value(LOG, 'root')] });
    expect(seenBy(app, 'server')).toBe('root');
    const child = appOf(host, plugin).createChildContainer().bind(LOG, 'fake');
    expect(seenBy(child, 'server')).toBe('fake');
  });

  test('leaves a private provider elsewhere, and an input, alone', () => {
    const quiet = moduleOf('quiet', [value(LOG, 'none'), holder('a', [LOG])], { exports: ['a'] });
    const given = moduleOf('given', [holder('b', [LOG])], { inputs: { log: LOG } });
    const app = appOf(host, plugin, quiet, given.with({ log: 'own' }));
    expect(['server', 'a', 'b'].map((name) => seenBy(app, name))).toEqual(['file', 'none', 'own']);
  });

  test('changes nothing on a container, whose providers win anyway, or if it is false', () => {
    const app = createContainer({ modules: [host], providers: [override('file')] });
    expect(seenBy(app, 'server')).toBe('file');
    const off = moduleOf('off', [override('file', { override: false })]);
    expect(seenBy(appOf(host, off), 'server')).toBe('console');
  });

  test('is described with the modules that it overrides, whose providers are left out', () => {
    const { nodes } = appOf(host, moduleOf('more', [value(LOG, 'x')]), plugin).describe();
    expect(nodes.filter(({ name }) => name === 'log')).toEqual([
      expect.objectContaining({ module: 'plugin', overrides: ['host', 'more'] }),
    ]);
  });

  test('gets advice if it turns a singleton into a transient without saying so', () => {
    const modules = [
      moduleOf('host', [holder(LOG, [], ONCE)]),
      moduleOf('plugin', [holder(LOG, [], { override: true })]),
    ];
    createContainer({ modules, strict: true });
    expect(printed.warnings).toEqual([warning('NO_LIFECYCLE', 'log replaces a singleton')]);
  });
});

describe('in lists and with keys', () => {
  const lists = holder('lists', [all(LOG), keyed(LOG)]);
  const many = moduleOf('many', [withKey('a'), value(LOG, 'usual'), withKey('b'), lists]);
  const listsOf = (...modules) => {
    const [list, map] = appOf(many, ...modules).resolve<any>('lists').deps;
    return [list, Object.fromEntries(map)];
  };

  test('one with a key takes the position of that key alone', () => {
    const forA = moduleOf('plugin', [override('A', { key: 'a' })]);
    expect(listsOf(forA)).toEqual([['A', 'usual', 'b'], { a: 'A', b: 'b' }]);
    const app = appOf(many, forA);
    expect([app.resolve(keyed(LOG, 'a')), app.resolve(LOG)]).toEqual(['A', 'usual']);
  });

  test('one without takes the place of all, and several of one module make the new list', () => {
    expect(listsOf(plugin)).toEqual([['file'], {}]);
    expect(listsOf(moduleOf('two', [override('x'), override('y')]))).toEqual([['x', 'y'], {}]);
    const { message } = thrownBy(() => appOf(many, plugin).resolve(keyed(LOG, 'a')));
    expect(message).toMatch(/An override .* no key replaces them all/);
  });

  test('two for different keys do not meet', () => {
    const plugins = ['a', 'b'].map((key) => moduleOf(key, [override(`${key}!`, { key })]));
    expect(listsOf(...plugins)[1]).toEqual({ a: 'a!', b: 'b!' });
  });

  test('one with a key may refine one without, if its module imports that one', () => {
    const forA = (more) => moduleOf('keyed', [override('A', { key: 'a' })], more);
    expect(listsOf(forA({ imports: [plugin] }))).toEqual([['A', 'file'], { a: 'A' }]);
    expect(onlyProblemOf({ modules: [many, plugin, forA({})] }).code).toBe('AMBIGUOUS');
  });
});

describe('of a class', () => {
  @singleton({ deps: [], eager: true })
  class ConsoleLog {
    static built = 0;
    constructor() {
      ConsoleLog.built++;
    }
  }
  @singleton({ deps: [] })
  class FileLog {}
  beforeEach(() => void (ConsoleLog.built = 0));

  test('reaches the other tokens under which that instance is offered', async () => {
    const app = appOf(
      moduleOf('host', [ConsoleLog, provide('out', { useClass: ConsoleLog })]),
      moduleOf('plugin', [provide(ConsoleLog, { useClass: FileLog, override: true })]),
    );
    await app.start();
    expect(app.resolve('out')).toBe(app.resolve(FileLog));
    expect(ConsoleLog.built).toBe(0);
  });

  test('by the same class leaves one instance', async () => {
    const app = appOf(
      moduleOf('host', [ConsoleLog, provide('out', { useClass: ConsoleLog })]),
      moduleOf('plugin', [provide(ConsoleLog, { useClass: ConsoleLog, override: true })]),
    );
    await app.start();
    expect(app.resolve('out')).toBe(app.resolve(ConsoleLog));
    expect([ConsoleLog.built, app.describe().warnings]).toEqual([1, []]);
  });

  test('under another token builds the first only for whoever asks for the class', async () => {
    const offering = moduleOf('host', [provide('out', { useClass: ConsoleLog })]);
    const replacing = (deps) => moduleOf('p', [holder('out', deps, { ...ONCE, override: true })]);
    await appOf(offering, replacing([])).start();
    expect(ConsoleLog.built).toBe(0);
    expect(seenBy(appOf(offering, replacing([ConsoleLog])), 'out')).toBeInstanceOf(ConsoleLog);
  });
});

describe('of two overrides', () => {
  const other = (more?) => moduleOf('other', [override('syslog'), holder('own', [LOG])], more);

  test.each([
    ['directly', plugin],
    ['through a third', moduleOf('between', [], { imports: [plugin] })],
  ])('the one wins whose module imports the other %s', (_, imported) => {
    const app = appOf(other({ imports: [imported] }), host, plugin);
    expect([seenBy(app, 'server'), ...app.resolveAll(LOG)]).toEqual(['syslog', 'syslog']);
  });

  test.each([
    ['a consumer', host],
    ['a list', moduleOf('host', [value(LOG, 'console'), holder('all', [all(LOG)])])],
    ['no consumer', moduleOf('host', [value(LOG, 'console')])],
  ])('neither wins otherwise, which is one fault with %s', (_, first) => {
    const { code, message } = onlyProblemOf({
      modules: [first, plugin, moduleOf('other', [override('syslog')])],
    });
    expect(code).toBe('AMBIGUOUS');
    expect(message).toContain('log has 2 overrides, from plugin, other.');
  });

  test('a third that imports both settles it, and so does the container', () => {
    const third = moduleOf('third', [override('both')], { imports: [plugin, other()] });
    expect(seenBy(appOf(host, third), 'own')).toBe('both');
    const app = createContainer({ modules: [host, plugin, other()], providers: [value(LOG, 'x')] });
    expect(seenBy(app, 'own')).toBe('x');
  });
});

describe('in a child', () => {
  test('an added module rebuilds the consumers there, and the parent keeps its own', () => {
    const app = appOf(host, moduleOf('rest', [holder('clock', [], ONCE)]));
    const child = app.createChildContainer({ modules: [plugin] });
    expect([seenBy(child, 'server'), seenBy(app, 'server')]).toEqual(['file', 'console']);
    expect(child.resolve('clock')).toBe(app.resolve('clock'));
    expect(seenBy(child.createChildContainer(), 'server')).toBe('file');
    expect(child.describe().nodes.filter(({ name }) => name === 'log')).toHaveLength(1);
  });

  test("an added override beats the parent's", () => {
    const modules = [moduleOf('test', [override('memory')])];
    expect(seenBy(appOf(host, plugin).createChildContainer({ modules }), 'server')).toBe('memory');
  });

  test('replacing the overriding module brings the first provider back, and starts it', async () => {
    const events = [];
    const first = moduleOf('host', [service(events, 'db'), holder('server', ['db'], ONCE)]);
    const fake = moduleOf('fake', [provide('db', { useValue: {}, override: true })]);
    const replace = [[fake, moduleOf('none', [])]] as any;
    const child = appOf(first, fake).createChildContainer({ replace });
    await child.start();
    expect(seenBy(child, 'server').name).toBe('db');
    await child.dispose();
    expect(events.map((event) => event.split(' ')[0])).toEqual([
      'start',
      'ready',
      'stop',
      'dispose',
    ]);
  });
});

test('an override in a branch of choose holds only while that is chosen', () => {
  const MODE = token<'on' | 'off'>('mode', { default: 'off' });
  const choice = choose(MODE, { on: plugin, off: moduleOf('off', []) });
  const app = appOf(host, choice);
  const child = app.createChildContainer().bind(MODE, 'on');
  expect([seenBy(app, 'server'), seenBy(child, 'server')]).toEqual(['console', 'file']);
  expect(describeModules([choice]).problems.map(({ code }) => code)).toEqual(['MISSING']);
});

test.each([
  ['nothing', [plugin], 'MISSING', 'overrides log, which no other module provides'],
  [
    'only its own module',
    [moduleOf('plugin', [value(LOG, 'console'), override('file')])],
    'MISSING',
    'no other module provides',
  ],
  [
    'a key that nothing has',
    [moduleOf('host', [withKey('a')]), moduleOf('plugin', [override('x', { key: 'b' })])],
    'MISSING',
    'overrides log with the key b',
  ],
  [
    'what is private',
    [moduleOf('host', [value(LOG, 'console')], { exports: [] }), plugin],
    'PRIVATE',
    'which is private to module host',
  ],
  [
    'with a string for a flag',
    [moduleOf('plugin', [override('file', { override: 'yes' })])],
    'INVALID_INPUT',
    'override is of type string, but must be true or false',
  ],
  [
    'with a wrap',
    [host, moduleOf('plugin', [wrap(LOG, [], (log) => log, { override: true } as any)])],
    'INVALID_INPUT',
    'a wrap replaces nothing',
  ],
])('overriding %s is a fault', (_, modules, code, words) => {
  const problem = onlyProblemOf({ modules });
  expect(problem).toMatchObject({ code, path: ['log'], module: 'plugin' });
  expect(problem.message).toContain(words);
});
