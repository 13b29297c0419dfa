import { createContainer, provide, singleton, use } from 'unthread';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, PER_SCOPE, value } from '../../support/providers.js';

const chain = (length, link) => [
  value('n0', 0),
  ...Array.from({ length }, (_, i) => link(`n${i + 1}`, `n${i}`)),
];
const declared = (options) => (name, below) =>
  provide(name, { deps: [below], useFactory: (n) => n + 1, ...options });
const asked = (options) => (name, below) =>
  provide(name, { useFactory: (c) => c.resolve<number>(below) + 1, ...options });

describe.each([[{}], [ONCE], [PER_SCOPE]])('with %p', (options) => {
  test('a chain 1,000 deep works', () => {
    expect(createContainer({ providers: chain(1000, declared(options)) }).resolve('n1000')).toBe(
      1000,
    );
  });

  test('a declared chain works up to the limit, in a child too', () => {
    const providers = chain(1000, declared(options));
    expect(
      createContainer({ providers }).createChildContainer().bind('n0', 1).resolve('n1000'),
    ).toBe(1001);
    expect(createContainer({ providers }).createChildContainer().resolve('n1000')).toBe(1000);
    expect(createContainer({ providers: chain(1200, declared(options)) }).resolve('n1200')).toBe(
      1200,
    );
  });

  test('a longer one is TOO_DEEP, declared or not, and the message stays short', () => {
    const problem = onlyProblemOf({ providers: chain(20_000, declared(options)) });
    expect(problem.code).toBe('TOO_DEEP');
    expect(problem.message.length).toBeLessThan(400);
    expect(onlyProblemOf({ providers: chain(1201, declared(options)) }).code).toBe('TOO_DEEP');
    const app = createContainer({ providers: chain(5000, asked(options)) });
    expect(thrownBy(() => app.resolve('n5000')).code).toBe('TOO_DEEP');
    expect(app.resolve('n3')).toBe(3);
  });

  test('a cycle that shows only at run time is a CYCLE, and no constructor runs twice', () => {
    const make = jest.fn(() => use('a'));
    const app = createContainer({
      providers: [
        holder('top', ['a']),
        holder('a', ['b'], options),
        provide('b', { useFactory: make, deps: [], ...options }),
      ],
    });
    expect(thrownBy(() => app.resolve('top'))).toMatchObject({
      code: 'CYCLE',
      path: ['top', 'a', 'b', 'a'],
    });
    expect(make).toHaveBeenCalledTimes(1);
  });
});

test('a chain of 1,000 asynchronous singletons starts', async () => {
  const link = (name, below) =>
    provide(name, { deps: [below], useAsyncFactory: async (n) => n + 1, ...ONCE });
  const app = createContainer({ providers: chain(1000, link).reverse() });
  await app.start();
  expect(app.resolve('n1000')).toBe(1000);
});

test('a chain of 1,000 singleton classes under interface tokens works', () => {
  const link = (name, below) => {
    class Link {
      constructor(readonly below) {}
    }
    singleton({ deps: [below] })(Link);
    return provide(name, { useClass: Link });
  };
  let depth = 0;
  for (
    let at = createContainer({ providers: chain(1000, link) }).resolve<any>('n1000');
    at;
    at = at.below
  ) {
    depth++;
  }
  expect(depth).toBe(1000);
});

test("a constructor's own endless recursion is its own failure", () => {
  const useFactory = () => useFactory();
  expect(
    thrownBy(() => createContainer({ providers: [provide('x', { useFactory })] }).resolve('x'))
      .code,
  ).toBe('CONSTRUCTION_FAILED');
});

test('dense diamonds are linked once for each node', () => {
  const layer = (n) => [`l${n}`, `r${n}`];
  const providers = Array.from({ length: 200 }, (_, n) =>
    layer(n).map((name) => holder(name, n ? layer(n - 1) : [], ONCE)),
  ).flat();
  const app = createContainer({ providers });
  expect(app.createChildContainer().bind('l0', 1).resolve('l199')).not.toBe(app.resolve('l199'));
});
