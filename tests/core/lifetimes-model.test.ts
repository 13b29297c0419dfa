// Random graphs, children, scopes, failures and interleavings, held against a model that knows only
// the rules: who may see what, and who must be closed before whom.
import { createContainer, defineModule, Lifecycle, provide, token, use } from 'unthread';
import fc from 'fast-check';
import { runs, settles } from '../support/model.js';

const { Singleton, ContainerScoped, ResolutionScoped, Transient } = Lifecycle;
const REQUEST = token('request', { perScope: true, default: undefined });

/** The root, two children and a grandchild, each by its parent. */
const PARENTS = [undefined, 0, 0, 1];
const lineOf = (container) =>
  container === undefined ? [] : [container, ...lineOf(PARENTS[container])];

const provider = fc.record({
  lifecycle: fc.constantFrom(
    Singleton,
    Singleton,
    Singleton,
    ContainerScoped,
    ResolutionScoped,
    Transient,
  ),
  async: fc.boolean(),
  request: fc.boolean(),
  isNamed: fc.boolean(),
  /** It comes from a plugin, and overrides a provider that must never be built. */
  isOverride: fc.boolean(),
  failures: fc.constantFrom(0, 0, 0, 0, 1),
  deps: fc.array(
    fc.record({ to: fc.nat(), how: fc.constantFrom('declared', 'declared', 'container', 'use') }),
    { maxLength: 3 },
  ),
});
const action = fc.record({
  type: fc.constantFrom(
    'resolve',
    'resolve',
    'resolve',
    'resolve',
    'resolve',
    'resolve',
    'start',
    'dispose',
  ),
  container: fc.nat(3),
  scope: fc.constantFrom(undefined, undefined, 0, 1),
  target: fc.nat(),
  /** It calls `resolve` if nothing has to be waited for. Only that runs compiled nodes. */
  isAtOnce: fc.boolean(),
});
const scenario = fc.record({
  providers: fc.array(provider, { minLength: 2, maxLength: 8, size: 'max' }),
  overrides: fc.array(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat()), {
    minLength: 1,
    maxLength: 4,
  }),
  actions: fc.array(action, { minLength: 3, maxLength: 14, size: 'max' }),
});

/** Drops the edges that the rules forbid, and notes what each provider reaches. */
function legalise(providers) {
  const specs = [];
  for (const { deps, request, ...spec } of providers) {
    const shared = spec.lifecycle === Singleton;
    const edges = (specs.length ? deps : [])
      .map(({ to, how }) => ({ to: to % specs.length, how }))
      .filter(({ to }) => !(shared && specs[to].perScope))
      .map(({ to, how }) => {
        // Only a declared dependency, or one that is awaited, may be asynchronous.
        if (specs[to].waits && how !== 'declared') how = spec.async ? 'container' : 'declared';
        return { to, how };
      });
    const usesRequest = request && !shared;
    specs.push({
      ...spec,
      edges,
      usesRequest,
      perScope:
        usesRequest ||
        spec.lifecycle === ContainerScoped ||
        edges.some(({ to }) => specs[to].perScope),
      waits: spec.async || edges.some(({ to }) => specs[to].waits),
    });
  }
  return specs;
}

async function play(scheduler, { providers, overrides, actions }) {
  const specs = legalise(providers);
  const made = [];
  const problems = [];
  const pause = (label) => scheduler.schedule(Promise.resolve(), label);
  const injected = new Error('injected');

  const providerOf = (spec, id) => {
    let { failures } = spec;
    const finish = (deps) => {
      if (failures-- > 0) throw injected;
      const instance = {
        id,
        deps,
        request: spec.usesRequest ? use(REQUEST) : undefined,
        closings: 0,
        closed: false,
        async dispose() {
          instance.closings++;
          const open = made.find((other) => !other.closed && other.deps.includes(instance));
          if (open) {
            problems.push(`${id} began to close before its consumer ${open.id} had finished`);
          }
          await pause(`close ${id}`);
          instance.closed = true;
        },
      };
      made.push(instance);
      return instance;
    };
    // A factory gets either its deps or the container, so the container is had through a provider.
    const declared = spec.edges.filter(({ how }) => how === 'declared').map(({ to }) => `p${to}`);
    const takesContainer = spec.edges.some(({ how }) => how === 'container');
    const late = spec.edges.filter(({ how }) => takesContainer || how !== 'declared');
    const listed = spec.isNamed ? { ...declared } : declared;
    const gather = (args) => (takesContainer ? [] : Object.values(spec.isNamed ? args[0] : args));
    const recipe = spec.async
      ? {
          async useAsyncFactory(...args) {
            const deps = gather(args);
            for (const { to, how } of late) {
              await pause(`${id} asks for ${to}`);
              deps.push(how === 'use' ? use(`p${to}`) : await args[0].resolveAsync(`p${to}`));
            }
            await pause(`finish ${id}`);
            return finish(deps);
          },
        }
      : {
          useFactory: (...args) =>
            finish([
              ...gather(args),
              ...late.map(({ to, how }) =>
                how === 'use' ? use(`p${to}`) : args[0].resolve(`p${to}`),
              ),
            ]),
        };
    return provide(`p${id}`, {
      ...recipe,
      deps: takesContainer ? undefined : listed,
      lifecycle: spec.lifecycle,
      override: spec.isOverride,
    } as never);
  };
  for (const spec of specs) {
    // A synchronous factory that takes the container cannot also declare what it must wait for.
    if (!spec.async && spec.waits) {
      for (const edge of spec.edges) if (edge.how === 'container') edge.how = 'use';
    }
  }

  const overridden = (id) =>
    provide(`p${id}`, {
      useFactory: () => problems.push(`the provider that ${id} overrides was built`),
      lifecycle: Singleton,
      eager: true,
    });
  const inHost = (spec, id) => (spec.isOverride ? overridden(id) : providerOf(spec, id));
  const inPlugin = (spec, id) => (spec.isOverride ? [providerOf(spec, id)] : []);
  const modules = [
    defineModule({ name: 'host', providers: specs.map(inHost) }),
    defineModule({ name: 'plugin', providers: specs.flatMap(inPlugin) }),
  ];

  const fakes = PARENTS.map(() => new Map());
  for (const [container, id] of overrides) {
    fakes[container].set(id % specs.length, { fake: container, id: id % specs.length, deps: [] });
  }
  const containers = [];
  for (const [index, parent] of PARENTS.entries()) {
    const container =
      parent === undefined
        ? createContainer({ modules })
        : containers[parent].createChildContainer();
    for (const [id, fake] of fakes[index]) container.bind(`p${id}`, fake);
    containers.push(container);
  }
  const scopes = containers.map((container, index) =>
    [0, 1].map((n) => container.createScope().bind(REQUEST, `${index}.${n}`)),
  );

  const fakeFor = (container, id) =>
    lineOf(container)
      .map((each) => fakes[each].get(id))
      .find(Boolean);
  /** The deepest container whose override goes into provider `id`, as `container` sees it. */
  const ownerOf = (container, id) =>
    fakeFor(container, id)?.fake ??
    Math.max(0, ...specs[id].edges.map(({ to }) => ownerOf(container, to)));
  const singletons = new Map();
  let rolledBack = false;

  function inspect(instance, id, container, request) {
    const fake = fakeFor(container, id);
    if (fake || instance.fake) {
      if (instance !== fake) problems.push(`container ${container} got the wrong ${id}`);
      return;
    }
    if (specs[id].usesRequest && instance.request !== request) {
      problems.push(`${request} saw request ${instance.request}`);
    }
    if (specs[id].lifecycle === Singleton) {
      const key = `${id} of ${ownerOf(container, id)}`;
      singletons.set(key, (singletons.get(key) ?? new Set()).add(instance));
    }
    const expected = specs[id].edges.map(({ to }) => to).sort();
    if (
      instance.deps
        .map((dep) => dep.id)
        .sort()
        .join() !== expected.join()
    ) {
      problems.push(`${id} got the wrong dependencies`);
    }
    for (const dep of instance.deps) inspect(dep, dep.id, container, request);
  }

  let disposing = false;
  const perform = async ({ type, container, scope, target, isAtOnce }) => {
    await pause(type);
    const from = scope === undefined ? containers[container] : scopes[container][scope];
    const id = target % specs.length;
    try {
      if (type === 'dispose') await ((disposing = true), from.dispose());
      else if (type === 'start') await containers[container].start();
      else {
        inspect(
          isAtOnce && !specs[id].waits ? from.resolve(`p${id}`) : await from.resolveAsync(`p${id}`),
          id,
          container,
          scope === undefined ? undefined : `${container}.${scope}`,
        );
      }
    } catch (error) {
      rolledBack ||= type === 'start';
      if (error.cause !== injected && !(disposing && error.code === 'DISPOSED')) {
        problems.push(error.stack);
      }
    }
  };
  const settle = async (promise) => {
    if (!(await settles(scheduler, promise))) problems.push('something waits for ever');
  };
  await settle(Promise.all(actions.map(perform)));
  await settle(containers[0].dispose());

  expect(problems).toEqual([]);
  expect(
    made.filter(({ closings }) => closings !== 1).map(({ id, closings }) => [id, closings]),
  ).toEqual([]);
  if (rolledBack) return;
  expect([...singletons].filter(([, instances]) => instances.size > 1).map(([key]) => key)).toEqual(
    [],
  );
  specs.forEach(({ lifecycle }, id) => {
    const owners = new Set(PARENTS.map((_, container) => ownerOf(container, id)));
    if (lifecycle === Singleton) {
      expect(made.filter((each) => each.id === id).length).toBeLessThanOrEqual(owners.size);
    }
  });
}

test('singletons are built once, no override leaks, and all is closed once, consumers first', async () => {
  await fc.assert(fc.asyncProperty(fc.scheduler(), scenario, play), runs(600));
});
