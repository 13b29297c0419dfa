// Singletons that no child's override rebuilds.
import { createContainer, optional, provide, singleton, use, wrap } from 'unthread';
import { onlyProblemOf, thrownBy } from '../../../support/faults.js';
import { closable, holder, ONCE, value } from '../../../support/providers.js';

const SHARED = { ...ONCE, shared: true };
const tenantOf = (app, options = {}) => app.createChildContainer(options).bind('context', 'tenant');

describe.each([
  ['shared in its recipe', SHARED, {}],
  ['under shareSingletons', ONCE, { shareSingletons: true }],
])('a singleton that is %s', (_, lifetime, options) => {
  const appWith = (...providers) =>
    createContainer({ providers: [value('context', 'root'), ...providers], ...options });

  test.each([
    ['declares', { deps: ['context'], useFactory: (context) => ({ context }) }],
    ['uses', { deps: [], useFactory: () => ({ context: use('context') }) }],
    ['resolves', { useFactory: (c) => ({ context: c.resolve('context') }) }],
    ['awaits', { useAsyncFactory: async (c) => ({ context: await c.resolveAsync('context') }) }],
  ])("and %s an overridden token is the root's, whoever asks first", async (_, recipe) => {
    const app = appWith(provide('leases', { ...recipe, ...lifetime } as never));
    const first = await tenantOf(tenantOf(app)).resolveAsync('leases');
    expect(first).toEqual({ context: 'root' });
    expect(
      [app.resolve('leases'), tenantOf(app).resolve('leases')].every((each) => each === first),
    ).toBe(true);
  });

  test('is closed by the root alone', async () => {
    const closed = [];
    const app = appWith(closable(closed, 'leases', ['context'], lifetime));
    const tenant = tenantOf(app);
    tenant.resolve('leases');
    await tenant.dispose();
    expect(closed).toEqual([]);
    await app.dispose();
    expect(closed).toEqual(['leases']);
  });

  test('does not make its dependents rebuild, while one that needs the override itself does', () => {
    const own = { ...ONCE, shared: false };
    const app = appWith(
      holder('leases', ['context'], lifetime),
      holder('above', ['leases'], own),
      holder('beside', ['leases', 'context'], own),
    );
    const tenant = tenantOf(app);
    expect(tenant.resolve('above')).toBe(app.resolve('above'));
    expect(tenant.resolve('beside').deps[0]).toBe(app.resolve('leases'));
    expect(tenant.resolve('beside').deps[1]).toBe('tenant');
  });

  test.each([[true], [['leases']], [['pool']]])('is rebuilt by fresh: %p', (fresh) => {
    const app = appWith(
      holder('pool', [], lifetime),
      holder('leases', ['context', 'pool'], lifetime),
    );
    expect(tenantOf(app, { fresh }).resolve('leases').deps[0]).toBe('tenant');
    expect(app.resolve<any>('leases').deps[0]).toBe('root');
  });

  test("is replaced by a child's own provider", () => {
    const app = appWith(holder('leases', ['context'], lifetime));
    const tenant = tenantOf(app, { providers: [holder('leases', ['context'], lifetime)] });
    expect(tenant.resolve('leases').deps).toEqual(['tenant']);
    expect(tenant.createChildContainer().bind('context', 3).resolve('leases').deps).toEqual([
      'tenant',
    ]);
  });

  test('stays one under a wrap', () => {
    const wrapper = wrap('leases', ['context'], (inner, context) => ({ inner, context }));
    const app = appWith(holder('leases', [], lifetime), wrapper);
    expect(tenantOf(app).resolve('leases')).toBe(app.resolve('leases'));
  });

  test('says why it does not see what only a child binds', () => {
    @singleton({ deps: ['only here'], shared: 'shared' in lifetime || undefined })
    class Leases {
      constructor(readonly context) {}
    }
    const tenant = appWith().createChildContainer().bind('only here', 1);
    expect(thrownBy(() => tenant.resolve(Leases))).toMatchObject({
      code: 'MISSING',
      message: expect.stringContaining('Leases is shared, so it does not see what a child binds'),
    });
  });
});

test('a decorated class is shared under all its tokens', () => {
  @singleton({ deps: ['context'], shared: true })
  class Leases {
    constructor(readonly context) {}
  }
  const providers = [value('context', 'root'), provide('leases', { useClass: Leases })];
  const app = createContainer({ providers });
  expect(tenantOf(app).resolve('leases')).toBe(app.resolve(Leases));
});

test.each(['shareSingletons', 'strict'])('%s refuses a text, which would count as true', (flag) => {
  expect(onlyProblemOf({ [flag]: 'false' }).message).toContain(`${flag} is of type string`);
});

describe('32 shared singletons above a binding that only a child has', () => {
  const names = Array.from({ length: 32 }, (_, at) => `S${at}`);
  const listedIn = ({ message }) => /give (.*?) shared: false/.exec(message)[1].split(', ');

  test.each([
    ['in a chain', (classes) => classes.slice(-1)],
    ['in a mesh', (classes) => classes.slice(-3)],
  ])('%s are all named in one error, whose fix works', (_, neededOf) => {
    const resolveTop = (unshared) => {
      const classes = [];
      for (const name of names) {
        const type = { [name]: class {} }[name];
        const deps = classes.length ? neededOf(classes) : ['tenant'];
        singleton({ deps, shared: unshared.includes(name) ? false : undefined })(type);
        classes.push(type);
      }
      const child = createContainer({ shareSingletons: true }).createChildContainer();
      return child.bind('tenant', 'a').resolve(classes.at(-1));
    };
    const error = thrownBy(() => resolveTop([]));
    expect(error.message).toContain('leave out shareSingletons');
    expect(listedIn(error).sort()).toEqual(names.toSorted());
    expect(resolveTop(listedIn(error)).constructor.name).toBe('S31');
  });

  test('side by side are too, without those that can do without it', () => {
    const providers = [
      ...names.map((name) => holder(name, ['tenant'], ONCE)),
      holder('lenient', [optional('tenant')], ONCE),
    ];
    expect(listedIn(onlyProblemOf({ providers, shareSingletons: true }))).toEqual(names);
  });
});
