import fc from 'fast-check';
import {
  all,
  createContainer,
  defineModule,
  lazy,
  Lifecycle,
  provide,
  singleton,
  token,
} from 'unthread';
import { GraphIndex } from '../../src/cli/graph-index.js';

const providers = fc.array(
  fc.record({
    shared: fc.boolean(),
    deps: fc.array(fc.tuple(fc.nat(), fc.constantFrom('direct', 'all', 'lazy')), { maxLength: 2 }),
  }),
  { minLength: 2, maxLength: 10 },
);

test('the singletons that the page lights up are those that a real child rebuilds', () => {
  const property = fc.property(providers, fc.nat(), (drawn, pick) => {
    // Tokens share names, so that only their identity tells them apart.
    const tokens = drawn.map((_, id) => token(`t${id % 3}`));
    const declared = drawn.map(({ shared, deps }, id) =>
      provide(tokens[id], {
        useFactory: () => ({}),
        lifecycle: shared ? Lifecycle.Singleton : Lifecycle.Transient,
        deps: (id ? deps : []).map(([other, kind]) => {
          if (kind === 'lazy') return lazy(() => tokens[other % tokens.length]);
          return kind === 'all' ? all(tokens[other % id]) : tokens[other % id];
        }),
      }),
    );
    const app = createContainer({ modules: [defineModule({ name: 'm', providers: declared })] });
    const index = new GraphIndex(app.describe());
    const overridden = pick % tokens.length;
    const lit = index.overrideOf(overridden).rebuilt;

    const child = app.createChildContainer().bind(tokens[overridden], {});
    const singletons = [...drawn.keys()].filter((id) => drawn[id].shared && id !== overridden);
    expect(singletons.filter((id) => lit.includes(id))).toEqual(
      singletons.filter((id) => child.resolve(tokens[id]) !== app.resolve(tokens[id])),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ['useClass', 'Disk', false],
  ['useClass', 'dir', true],
  ['useToken', 'Disk', true],
])(
  'a token that shares a singleton class by %s: overriding %s rebuilds it: %s',
  (how, name, is) => {
    @singleton({ deps: ['dir'] })
    class Disk {
      constructor(readonly dir) {}
    }
    const providers = [
      Disk,
      provide('dir', { useValue: '/srv' }),
      provide('Store', how === 'useClass' ? { useClass: Disk } : { useToken: Disk }),
      provide('App', { useFactory: () => ({}), deps: ['Store'], lifecycle: Lifecycle.Singleton }),
    ];
    const app = createContainer({ modules: [defineModule({ name: 'm', providers })] });
    const child = app.createChildContainer().bind(name === 'Disk' ? Disk : name, {} as any);
    expect(child.resolve('App') !== app.resolve('App')).toBe(is);

    const index = new GraphIndex(app.describe());
    const idOf = (wanted) => index.nodes.findIndex((node) => node.name === wanted);
    expect(index.overrideOf(idOf(name)).rebuilt.includes(idOf('App'))).toBe(is);
  },
);
