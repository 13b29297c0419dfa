// How a class is read when it has no deps of its own, or when another decorator has wrapped it.
import { createContainer, injectable, provide, scoped, singleton } from 'unthread';
import { runInThisContext } from 'node:vm';
import fc from 'fast-check';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';

const app = () => createContainer().bind('db', 'the db').bind('log', 'the log');

@injectable({ deps: ['db', 'log'] })
class Repo {
  constructor(
    readonly db,
    readonly log,
  ) {}
}

/** Evaluates a class from its text, which no compiler has touched. */
const written = (source, Base: unknown = Repo) => runInThisContext(`(Repo) => ${source}`)(Base);
const subclass = (body) => written(`class Sub extends Repo {\n${body}\n}`);

/** Members that look like a constructor, or like the end of one, and are not. */
const DECOYS = [
  '// constructor(db) { super(db); }',
  '/* constructor(db) { super(db); } */',
  'a = "constructor(db) { super(db); }";',
  "b = '}\\' constructor(db) {';",
  'c = `${`} constructor(db) { super(${{}})`} {`;',
  'd = /constructor(db)["{/]\\//;',
  'e(x) { if (x) /[{"]/.test(x); return x++ / 2 + (x) / 3 + x.return / 4; }',
  'f = class extends Object { constructor(db) { super(db); } };',
  'g() { return { constructor(db) {} }; }',
  'h = function constructor(db) {};',
  'i() { return new this.constructor(1); }',
  'static constructor(db) {}',
  'static { class Inner extends Object { constructor(x) { super(x); } } }',
];

describe("a subclass gets its base's dependencies", () => {
  test.each(DECOYS)('with no constructor, whatever it holds: %s', (member) => {
    expect(app().resolve(subclass(member))).toMatchObject({ db: 'the db', log: 'the log' });
  });

  test.each([
    'constructor(...args) { super(...args); }',
    'constructor() { super(...arguments); }',
    "'constructor'(...a) { console.assert(a), super(...a); }",
    'constructor(...args) { super(...args.map((each) => each)); }',
    'constructor(...args) { super(...args); new (class extends Object { constructor() { super(1); } })(); }',
  ])('if it passes them on: %s', (member) => {
    expect(app().resolve(subclass(member))).toMatchObject({ db: 'the db', log: 'the log' });
  });

  test('but for those that it fills in itself', () => {
    const Sub = subclass("constructor(...rest) { super('own', ...rest); }");
    expect(app().resolve(Sub)).toMatchObject({ db: 'own', log: 'the log' });
  });

  test('when it was compiled to a function', () => {
    const Sub = written(
      'Object.setPrototypeOf(function Sub() { return Reflect.construct(Repo, arguments); }, Repo)',
    );
    expect(app().resolve(Sub)).toMatchObject({ db: 'the db', log: 'the log' });
  });

  test('when its base is written in its extends clause', () => {
    const Sub = written(
      'class extends class extends Repo { constructor(...a) { super(...a); } } {}',
    );
    expect(app().resolve(Sub)).toMatchObject({ db: 'the db' });
  });
});

test("a class's own constructor is found among any members", () => {
  const members = fc.shuffledSubarray(DECOYS);
  fc.assert(
    fc.property(members, members, (before, after) => {
      const body = [...before, "constructor(size = ')', name) { super(); }", ...after].join('\n');
      expect(onlyProblemOf({ providers: [subclass(body)] }).message).toMatch(
        'Parameter 2 (name) of Sub',
      );
    }),
    { seed: 20261220, numRuns: 60 },
  );
});

test.each([
  "constructor() { super('own', 'own'); }",
  "constructor(...unused) { super('own', 'own'); }",
  "constructor() { super(...['own', 'own']); }",
])('a subclass that passes nothing on needs nothing: %s', (member) => {
  expect(createContainer().resolve(subclass(member))).toMatchObject({ db: 'own', log: 'own' });
});

test.each([
  'constructor(...args) { super(args[0], args[1]); }',
  'constructor(...args) { super(...args.slice(1)); }',
  'constructor(...[db, log]) { super(db, log); }',
  'constructor() { const all = arguments; super(...all); }',
  'constructor(...args) { if (args[0]) super(...args); else super(0, ...args); }',
  'x = {} / 1; constructor() { super(); }',
])('a constructor that cannot be read for certain is refused, until it has deps: %s', (member) => {
  const Sub = subclass(member);
  expect(thrownBy(() => app().resolve(Sub))).toMatchObject({
    code: 'UNKNOWN_PARAMETER',
    message: expect.stringMatching(/constructor of Sub does not show for certain[^]*deps/),
  });
  const providers = [provide(Sub, { useClass: Sub, deps: ['db', 'log'] })];
  expect(app().createChildContainer({ providers }).resolve(Sub)).toBeInstanceOf(Sub);
});

const WRAPPERS = {
  'an anonymous subclass': (target) => class extends target {},
  'a named subclass': (target) =>
    class Traced extends target {
      constructor(...args) {
        super(...args);
      }
    },
  'a subclass with the same name': (target) =>
    Object.defineProperty(class extends target {}, 'name', { value: target.name }),
  'a proxy': (target) => new Proxy(target, {}),
  'a function with the same prototype': (target) =>
    Object.assign(
      function (...args) {
        return new target(...args);
      },
      { prototype: target.prototype },
    ),
};

describe.each(Object.entries(WRAPPERS))('a decorator that returns %s', (_, wrapper: any) => {
  test('leaves a singleton a singleton, with its deps and hooks', async () => {
    @wrapper
    @wrapper
    @singleton({ deps: ['db'], onDispose: 'close' })
    class Cache {
      closed = 0;
      constructor(readonly db) {}
      close = () => this.closed++;
    }
    const providers = [
      provide('db', { useValue: 'the db' }),
      provide('cache', { useClass: Cache }),
    ];
    const root = createContainer({ providers });
    const cache = root.resolve(Cache);
    expect(root.resolve(Cache)).toBe(cache);
    expect(root.resolve('cache')).toBe(cache);
    await root.dispose();
    expect([cache.db, cache.closed]).toEqual(['the db', 1]);
  });

  test('leaves a scoped class scoped', () => {
    @wrapper
    @scoped()
    class Session {}
    const root = app();
    const scope = root.createScope();
    expect(scope.resolve(Session)).toBe(scope.resolve(Session));
    expect(scope.resolve(Session)).not.toBe(root.createScope().resolve(Session));
  });
});

describe('a function that hides a decorated class', () => {
  const hide: any = (target) =>
    function (...args) {
      return new target(...args);
    };
  const bind: any = (target) => target.bind(null);

  function warningsFor(Class) {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const root = createContainer({ providers: [provide('db', { useValue: 'the db' })] });
    // Unlike resolve, invoke is not compiled at first use in the runs that force compilation.
    root.invoke(() => {}, [Class, Class]);
    const messages = warn.mock.calls.flat();
    warn.mockRestore();
    return messages;
  }

  test.each([hide, bind])('gets one warning where the lifecycle is lost', (wrapper) => {
    @wrapper
    @singleton()
    class Cache {}
    expect(warningsFor(Cache)).toEqual([expect.stringMatching(/^Cache was built.*subclass/)]);
  });

  test('gets one where the dependencies are', () => {
    @hide
    @injectable({ deps: ['db'] })
    class Repo {
      constructor(readonly db) {}
    }
    expect(warningsFor(Repo)).toHaveLength(1);
  });

  test('gets none where nothing is lost, or the function gives the arguments itself', () => {
    @injectable()
    class Plain {}
    @injectable({ deps: ['db'] })
    class Repo {
      constructor(readonly db) {}
    }
    function byHand() {
      return new Repo('a db');
    }
    expect([...warningsFor(hide(Plain)), ...warningsFor(byHand)]).toEqual([]);
  });
});

describe('an undecorated subclass of a singleton', () => {
  const isOne = (Class, container = app()) => container.resolve(Class) === container.resolve(Class);
  const singletonNamed = (name) => {
    const Class = written(`class ${name} {}`);
    singleton()(Class);
    return Class;
  };

  test.each([
    'class Admin extends Repo {}',
    '((Repo2) => class Admin extends Repo2 {})(Repo)',
    '((file) => class Admin extends file.R {})({ R: Repo })',
    'class Admin extends ((Base) => class extends Base {})(Repo) {}',
  ])('is a class of its own, and transient: %s', (source) => {
    expect(isOne(written(source, singletonNamed('Repo')))).toBe(false);
  });

  test('is refused if a minifier has hidden whether a decorator made it', () => {
    const Minified = written('((e) => class t extends e {})(Repo)', singletonNamed('n'));
    expect(thrownBy(() => isOne(Minified)).message).toMatch(/t is minified[^]*Give the subclass a/);
  });

  test('is the singleton for certain if a standard decorator saw it take its place', () => {
    const Original = written('class n {}');
    const initializers = [];
    singleton()(Original, { kind: 'class', addInitializer: (each) => initializers.push(each) });
    const Minified = written('((e) => class t extends e {})(Repo)', Original);
    for (const initializer of initializers) initializer.call(Minified);
    expect(isOne(Minified)).toBe(true);
  });
});

describe('a class decorator that is misused is refused by name', () => {
  class Cache {
    get() {}
  }
  const decorators: any = { injectable, singleton, scoped };

  test.each(Object.keys(decorators))('@%s', (name) => {
    const decorator = decorators[name];
    const misuses = [
      [() => decorator(Cache), 'The decorator of Cache has no brackets'],
      [() => decorator(null), 'is null, but must be an object'],
      [() => decorator({ deps: Cache })(class Repo {}), 'The deps of Repo is of type function'],
      [() => decorator({ deps: 'db' })(class Repo {}), 'must be an array'],
      [() => decorator()(Cache.prototype, 'get', {}), 'on a member'],
      [() => decorator()(Cache.prototype.get, { kind: 'method' }), 'on a member'],
    ] as const;
    for (const [misuse, text] of misuses) {
      expect(thrownBy(misuse)).toMatchObject({
        code: 'INVALID_INPUT',
        message: expect.stringContaining(text),
      });
    }
  });

  test('@scoped with a number that is no lifecycle', () => {
    expect(thrownBy(() => decorators.scoped(7)).message).toContain('must be a Lifecycle');
  });
});
