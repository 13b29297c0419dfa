import {
  all,
  createContainer,
  defineModule,
  injectable,
  isModule,
  optional,
  singleton,
  token,
} from 'unthread';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, value } from '../../support/providers.js';

const DIR = token<string>('dataDir');
const LEVEL = token('level', { default: 1 });
const named = (name, providers, rest = {}) => defineModule({ name, providers, ...rest });
const storage = defineModule({
  name: 'storage',
  inputs: { dir: DIR, level: LEVEL },
  providers: [holder('store', [DIR, LEVEL], ONCE)],
});

test('the example in the design holds', () => {
  const NODES = token<string[]>('nodes');
  @singleton({ deps: [NODES] })
  class Ring {
    constructor(readonly nodes) {}
  }
  @injectable({ deps: [Ring, DIR] })
  class Planner {
    constructor(
      readonly ring,
      readonly dir,
    ) {}
  }
  const placement = named('placement', [Ring, Planner], {
    inputs: { dir: DIR, nodes: NODES },
    exports: [Planner],
  });
  const app = createContainer({ modules: [placement], values: { dir: '/srv', nodes: ['a'] } });
  expect(app.createChildContainer().bind(NODES, ['fake']).resolve(Planner).ring.nodes).toEqual([
    'fake',
  ]);
  expect(app.resolve(Planner)).toEqual({ ring: { nodes: ['a'] }, dir: '/srv' });
  expect(thrownBy(() => app.resolve(Ring)).code).toBe('PRIVATE');
});

describe('inputs', () => {
  test('values reach imported modules, the top, and classes outside any module', () => {
    const app = createContainer({
      modules: [named('app', [], { imports: [storage] })],
      values: { dir: '/a' },
    } as never);
    expect(app.resolve<any>('store').deps).toEqual(['/a', 1]);
    expect(app.invoke((dir) => dir, [DIR])).toBe('/a');
  });

  test('undefined means the default where there is one, and is a value where there is none', () => {
    const app = createContainer({
      modules: [storage],
      values: { dir: undefined, level: undefined },
    });
    expect(app.resolve<any>('store').deps).toEqual([undefined, 1]);
  });

  test('two modules may share a key for one token, or give it a key each', () => {
    const other = (key) => named(key, [holder(key, [DIR])], { inputs: { [key]: DIR } });
    const app = createContainer({
      modules: [storage, other('dir'), other('cache')],
      values: { dir: '/a', cache: '/b' },
    } as never);
    expect(['store', 'dir', 'cache'].map((name) => app.resolve<any>(name).deps[0])).toEqual([
      '/a',
      '/a',
      '/b',
    ]);
    expect(thrownBy(() => app.resolve(DIR)).code).toBe('AMBIGUOUS');
  });

  test('a key that objects inherit is only a key', () => {
    const odd = named('odd', [], { inputs: { toString: DIR } });
    expect(onlyProblemOf({ modules: [odd], values: {} }).code).toBe('MISSING');
  });

  test('with() binds inputs for that instance alone', () => {
    const [a, b] = [storage.with({ dir: '/a' }), storage.with({ dir: '/b' }).with({ level: 5 })];
    const app = createContainer({
      modules: [
        named('one', [holder('one', ['store'])], { imports: [a] }),
        named('two', [holder('two', ['store'])], { imports: [b] }),
        storage,
      ],
      values: { dir: '/root', level: 2 },
    });
    expect(app.resolve<any>('one').deps[0].deps).toEqual(['/a', 2]);
    expect(app.resolve<any>('two').deps[0].deps).toEqual(['/b', 5]);
    expect(app.resolve(DIR)).toBe('/root');
    expect(Object.keys(storage.inputs)).toEqual(['dir', 'level']);
    expect([a, storage, {}, null].map(isModule)).toEqual([true, true, false, false]);
  });

  test('with() refuses a key that the module lacks', () => {
    expect(thrownBy(() => storage.with({ dirr: '' } as never))).toMatchObject({
      code: 'INVALID_INPUT',
      message: expect.stringContaining('Did you mean dir?'),
    });
  });
});

describe('exports', () => {
  test('private providers of one token do not meet', () => {
    const modules = ['a', 'b'].map((name) =>
      named(name, [value('own', name), holder(name, ['own'])], { exports: [name] }),
    );
    const app = createContainer({ modules });
    expect(['a', 'b'].map((name) => app.resolve<any>(name).deps[0])).toEqual(['a', 'b']);
    expect([app.resolve(optional('own')), app.resolve(all('own'))]).toEqual([undefined, []]);
  });

  test('a module reached twice is included once, and passing its export on adds no provider', () => {
    const shared = named('shared', [holder('x', [], ONCE)]);
    const via = (name) => named(name, [], { imports: [shared], exports: ['x'] });
    const top = named('top', [holder('top', ['x'])], { imports: [via('a'), via('b')] });
    const app = createContainer({ modules: [top, shared, shared] });
    expect(app.resolveAll('x')).toEqual([app.resolve<any>('top').deps[0]]);
  });

  test("all() collects exports in module order, with the asker's private ones", () => {
    const first = named('first', [value('p', 1), value('p', 2)]);
    const host = named('host', [value('p', 'own'), holder('host', [all('p')])], {
      imports: [first],
      exports: ['host'],
    });
    const app = createContainer({ modules: [host, named('last', [value('p', 3)])] });
    expect(app.resolveAll('p')).toEqual([1, 2, 3]);
    expect(app.resolve<any>('host').deps[0]).toEqual([1, 2, 'own', 3]);
  });
});

test('a module needs a name, and takes no unknown option', () => {
  expect(thrownBy(() => named('m', [], { provider: [] })).message).toContain(
    'Did you mean providers?',
  );
  expect(thrownBy(() => defineModule({} as never)).code).toBe('INVALID_INPUT');
});
