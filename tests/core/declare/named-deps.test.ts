import {
  all,
  CONSUMER,
  createContainer,
  current,
  defineModule,
  factory,
  inject,
  injectable,
  keyed,
  lazy,
  Lifecycle,
  optional,
  provide,
  singleton,
  token,
  wrap,
} from 'unthread';
import { onlyProblemOf, problemsOf, thrownBy } from '../../support/faults.js';
import { closable, holder, ONCE, PER_SCOPE, value } from '../../support/providers.js';

const SOURCE = token<string>('sourceDir');
const TARGET = token<string>('targetDir');
const needs = { source: SOURCE, target: TARGET };
const dirs = [value(SOURCE, '/from'), value(TARGET, '/to')];
const given = { source: '/from', target: '/to' };

/** A provider whose value is the object that its named deps give. */
const taking = (name, deps, options = {}) =>
  provide(name, { useFactory: (members) => members, deps, ...options });

/** What `token` gives when it is cold, which must also be what it gives once it is hot. */
function coldAndHot(app, token, read = (made) => made) {
  const [cold, ...later] = Array.from({ length: 40 }, () => read(app.resolve(token)));
  expect(later.at(-1)).toEqual(cold);
  return cold;
}

class Plain {
  args;
  constructor(...args) {
    this.args = args;
  }
}

describe('one object arrives', () => {
  test.each([
    ['a decorated class', () => [], (type) => injectable({ deps: needs })(type)],
    ['useClass', (type) => [provide(type, { useClass: type, deps: needs })]],
    ['a class that provides itself', (type) => [provide(type, { deps: needs })]],
    ['a factory', (type) => [provide(type, { useFactory: (...args) => ({ args }), deps: needs })]],
  ])('in %s', (_, providersOf, decorate = (_) => {}) => {
    class Copier extends Plain {}
    decorate(Copier);
    const app = createContainer({ providers: [...dirs, ...providersOf(Copier)] });
    expect(coldAndHot(app, Copier).args).toEqual([given]);
  });

  test('in a wrap, after what it wraps', () => {
    const wrapper = wrap('job', needs, (...args) => args);
    const app = createContainer({ providers: [...dirs, value('job', 'inner'), wrapper] });
    expect(app.resolve('job')).toEqual(['inner', given]);
  });

  test('in invoke, where two orders of the same tokens stay apart', () => {
    const app = createContainer({ providers: dirs });
    expect(app.invoke((...args) => args, needs)).toEqual([given]);
    expect(app.invoke((it) => it, { target: SOURCE, source: TARGET }).source).toBe('/to');
  });

  test('even if it is empty', () => {
    expect(coldAndHot(createContainer({ providers: [taking('job', {})] }), 'job')).toEqual({});
  });

  test('and each instance gets its own', () => {
    const app = createContainer({ providers: [...dirs, taking('job', needs)] });
    const take = (members) => [members.source, delete members.source];
    expect(coldAndHot(app, 'job', take)).toEqual(['/from', true]);
  });

  test('in a subclass, beside its own parameters and injected fields', () => {
    @injectable({ deps: needs })
    class Base {
      constructor(readonly members) {}
    }
    class Heir extends Base {
      @inject(TARGET) field;
    }
    const app = createContainer({ providers: [...dirs, Heir] });
    expect({ ...coldAndHot(app, Heir) }).toEqual({ members: given, field: '/to' });
  });
});

describe('a member', () => {
  test('may be any modifier', () => {
    const deps = {
      absent: optional('nothing'),
      list: all('rule'),
      one: keyed('rule', 'a'),
      later: lazy(() => SOURCE),
      now: current(TARGET),
    };
    const rule = provide('rule', { useValue: 1, key: 'a' });
    const app = createContainer({ providers: [...dirs, rule, taking('job', deps)] });
    const read = ({ later, now, ...rest }) => ({ ...rest, later: later(), now: now() });
    expect(coldAndHot(app, 'job', read)).toStrictEqual({
      absent: undefined,
      list: [1],
      one: 1,
      later: '/from',
      now: '/to',
    });
  });

  test('is awaited, and start() builds the singleton that needs it', async () => {
    const then = provide('then', { useAsyncFactory: async () => () => 'no promise', deps: [] });
    const app = createContainer({
      providers: [then, holder('job', { then: 'then' } as any, ONCE)],
    });
    await app.start();
    expect(app.resolve<any>('job').deps[0].then()).toBe('no promise');
  });

  test('is closed after its holder', async () => {
    const closed = [];
    const providers = [closable(closed, 'pool'), closable(closed, 'repo', { it: 'pool' } as any)];
    const app = createContainer({ providers });
    app.resolve('repo');
    await app.dispose();
    expect(closed).toEqual(['repo', 'pool']);
  });

  test('has a child rebuild the singleton that holds it, and no other', () => {
    const providers = [...dirs, taking('job', needs, ONCE), taking('other', { TARGET }, ONCE)];
    const app = createContainer({ providers });
    const child = app.createChildContainer().bind(SOURCE, '/fake');
    expect([child.resolve('job'), app.resolve('job')]).toEqual([
      { ...given, source: '/fake' },
      given,
    ]);
    expect(child.resolve('other')).toBe(app.resolve('other'));
  });

  test("sees what is private to its holder's module", () => {
    const providers = [...dirs, taking('job', needs)];
    const modules = [defineModule({ name: 'jobs', providers, exports: ['job'] })];
    expect(createContainer({ modules }).resolve('job')).toEqual(given);
  });

  test('takes the argument of a factory() call', () => {
    const desk = taking('desk', { make: factory('job', [SOURCE]) }, ONCE);
    const app = createContainer({ providers: [dirs[1], taking('job', needs), desk] });
    expect(app.resolve<any>('desk').make('/given')).toEqual({ ...given, source: '/given' });
  });

  test("has its holder as its CONSUMER, and CONSUMER itself is the holder's", () => {
    const app = createContainer({
      providers: [
        taking('log', { by: CONSUMER }),
        taking('repo', { log: 'log', logs: all('log') }),
        taking('job', { repo: 'repo', by: CONSUMER }),
        taking('top', { job: 'job' }),
      ],
    });
    const read = ({ job: { repo, by } }) => [repo.log.by.name, repo.logs[0].by.name, by.name];
    expect(coldAndHot(app, 'top', read)).toEqual(['repo', 'repo', 'top']);
    expect(app.resolve<any>('job').by).toBeUndefined();
  });

  test('is described as an edge with its key', () => {
    const deps = { source: SOURCE, again: SOURCE, later: lazy(() => TARGET), '': all(TARGET) };
    const { nodes } = createContainer({ providers: [...dirs, taking('job', deps)] }).describe();
    expect(nodes.map(({ name }) => name)).toEqual(['sourceDir', 'targetDir', 'job']);
    expect(nodes[2].dependencies).toEqual([
      { id: 0, kind: 'direct', name: 'source' },
      { id: 0, kind: 'direct', name: 'again' },
      { id: 1, kind: 'lazy', name: 'later' },
      { id: 1, kind: 'all', name: '' },
    ]);
  });
});

test('a key is only ever text', () => {
  const keys = [
    '__proto__',
    'constructor',
    'query',
    'token',
    '',
    '0',
    'a"b\'`${1}',
    'x\n}//\u2028',
  ];
  const deps = Object.fromEntries(keys.map((key) => [key, `all of ${key}`]));
  const values = keys.map((key) => value(`all of ${key}`, { key }));
  const app = createContainer({ providers: [...values, taking('job', deps)] });
  const read = (members) => [Object.entries(members), Object.getPrototypeOf(members).key];
  expect(coldAndHot(app, 'job', read)).toEqual([
    Object.keys(deps).map((key) => [key, { key }]),
    undefined,
  ]);
});

test('an object that looks like a modifier is named deps all the same', () => {
  const providers = [value('all', 1), ...dirs, taking('job', { query: 'all', token: SOURCE })];
  expect(createContainer({ providers }).resolve('job')).toEqual({ query: 1, token: '/from' });
});

test.each([
  ['transients', {}],
  ['singletons', ONCE],
])('a chain of %s either fits on the stack or is refused ahead of time', (_, options) => {
  const chain = (length) => ({
    providers: Array.from({ length }, (_, at) =>
      taking(`link${at}`, at ? { next: `link${at - 1}` } : {}, options),
    ),
  });
  expect(createContainer(chain(600)).resolve('link599')).toHaveProperty('next.next');
  expect(onlyProblemOf(chain(601)).code).toBe('TOO_DEEP');
});

describe('an error names the key', () => {
  const USER = token('user', { perScope: true });

  test.each([
    ['MISSING', [dirs[0], taking('job', needs)], 'the key "target" of job.', ['job', 'targetDir']],
    ['MISSING', [taking('job', { 'a\nb': lazy(() => 'x') })], '"a\\nb" of job', ['job', 'x']],
    ['CAPTIVE', [taking('job', { who: USER }, ONCE)], 'key "who" of job', ['job', 'user']],
    [
      'CYCLE',
      [taking('a', { right: 'b' }), taking('b', { left: 'a' })],
      'keys "right" of a, "left" of b.',
      ['a', 'b', 'a'],
    ],
    [
      'INVALID_INPUT',
      [taking('job', { log: undefined })],
      'Dependency "log" of job is undefined, but must be a token.\n',
      ['job'],
    ],
    ['INVALID_INPUT', [taking('job', { db: { SOURCE } })], '"db" of job is of type obj', ['job']],
    ['INVALID_INPUT', [taking('job', { [Symbol('s')]: SOURCE })], 'key Symbol(s)', ['job']],
  ])('%s, case %#', (code, providers, words, path) => {
    const problem = onlyProblemOf({ providers });
    expect(problem).toMatchObject({ code, path });
    expect(problem.message).toContain(words);
  });

  test('but not one that merely lies on the way', () => {
    const providers = [taking('top', { job: 'job' }), holder('job', [SOURCE])];
    expect(onlyProblemOf({ providers }).message).not.toContain('key');
  });

  test('and the others that have the same fault', () => {
    const providers = [taking('a', { SOURCE }), taking('b', { SOURCE })];
    expect(onlyProblemOf({ providers }).message).toContain('This also affects b.');
  });

  test('in invoke', () => {
    const messageOf = (deps) => thrownBy(() => createContainer().invoke(() => {}, deps)).message;
    expect(messageOf(needs)).toContain('See the key "source".');
    expect(messageOf({ log: 7 })).toContain('The dependency "log" is of type number');
  });
});

test.each([
  ['a modifier', optional(SOURCE)],
  ['a Map', new Map([['source', SOURCE]])],
  ['a class', Plain],
  ['a token', SOURCE],
])('%s in the place of deps is INVALID_INPUT', (_, deps: any) => {
  const errors = [
    ...problemsOf({ providers: [taking('job', deps)] }),
    thrownBy(() => singleton({ deps })(class {})),
    thrownBy(() => createContainer().invoke(() => {}, deps)),
  ];
  for (const { code, message } of errors) {
    expect([code, message]).toEqual(['INVALID_INPUT', expect.stringContaining('plain object')]);
  }
});

describe('a class that has too few deps', () => {
  class Copier {
    constructor(
      readonly source,
      readonly target,
    ) {}
  }

  test.each([
    [[SOURCE], 'deps has no entry for it.', 'Add its token to deps'],
    [needs, 'named deps all arrive in one object.', 'Take the value from that'],
  ])('is told which parameter has none', (deps, why, fix) => {
    const { code, message } = onlyProblemOf({ providers: [...dirs, provide(Copier, { deps })] });
    expect(code).toBe('UNKNOWN_PARAMETER');
    expect(message).toContain(`Parameter 2 (target) of Copier has no token: ${why}`);
    expect(message).toContain(`Fix: ${fix}`);
  });
});

describe('provide(Class, options) with no use… member', () => {
  test('takes the lifecycle and the hooks', () => {
    const onInit = jest.fn();
    const options = { deps: [SOURCE], lifecycle: Lifecycle.Singleton, onInit };
    const app = createContainer({ providers: [...dirs, provide(Plain, options)] });
    expect(app.resolve(Plain)).toBe(app.resolve(Plain));
    expect(onInit.mock.calls).toEqual([[new Plain('/from')]]);
  });

  test('keeps what the decorator says', () => {
    @injectable({ deps: needs })
    class Copier extends Plain {}
    const app = createContainer({ providers: [...dirs, provide(Copier, PER_SCOPE)] });
    expect(app.resolve(Copier)).toBe(app.resolve(Copier));
    expect(app.resolve(Copier).args).toEqual([given]);
  });

  test.each([
    ['a token that is no class', provide(SOURCE, ONCE as any)],
    ['a class in the place of the options', provide(Plain, class {} as any)],
    ['an instance there', provide(Plain, new (class {})() as any)],
    ['a useClass that a circular import left undefined', provide(Plain, { useClass: undefined })],
    ['a misspelt useClass', provide(Plain, { class: Plain } as any)],
  ])('does not hide %s', (_, provider) => {
    expect(onlyProblemOf({ providers: [provider] }).code).toBe('INVALID_INPUT');
  });
});
