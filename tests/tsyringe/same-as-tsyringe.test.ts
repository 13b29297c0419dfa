import { createContainer, Lifecycle } from 'unthread';
import fc from 'fast-check';
import * as tsyringe from 'tsyringe';

const LIFECYCLES = [
  Lifecycle.Transient,
  Lifecycle.Singleton,
  Lifecycle.ResolutionScoped,
  Lifecycle.ContainerScoped,
];

const registration = fc.record({
  kind: fc.constantFrom('class', 'class', 'class', 'unregistered', 'value', 'alias', 'factory'),
  lifecycle: fc.constantFrom(...LIFECYCLES),
  again: fc.boolean(),
  deps: fc.array(
    fc.record({
      to: fc.nat(),
      how: fc.constantFrom('one', 'one', 'one', 'all', 'optional', 'absent'),
    }),
    { maxLength: 3 },
  ),
});

/** The classes and registrations of a random acyclic graph, for use with either container. */
function declare(specs) {
  const tokens = [];
  const registrations = [];
  // A factory begins a new resolution in tsyringe and not here, so none may reach what that affects.
  const perResolution = new Set();
  specs.forEach(({ kind, lifecycle, again, deps }, id) => {
    deps = tokens.length
      ? deps.map(({ to, how }) => ({ token: tokens[to % tokens.length], how }))
      : [];
    const affected = deps.some(({ token }) => perResolution.has(token));
    class Made {
      id = id;
      args;
      constructor(...args) {
        this.args = args;
      }
    }
    deps.forEach(({ token, how }, index) => {
      const decorator =
        how === 'all'
          ? tsyringe.injectAll(token)
          : tsyringe.inject(how === 'absent' ? 'absent' : token, { isOptional: how !== 'one' });
      decorator(Made, undefined, index);
    });
    tsyringe.injectable()(Made);

    const token = kind === 'unregistered' ? Made : id % 2 ? `token${id}` : Symbol(id);
    const add = (provider, options?) => registrations.push([token, provider, options]);
    if (again && kind !== 'unregistered') add({ useValue: `earlier${id}` });
    if (kind === 'value') add({ useValue: { id } });
    else if (kind === 'alias' && deps.length) add({ useToken: deps[0].token }, { lifecycle });
    else if (kind === 'factory' && !affected) {
      add({ useFactory: (c) => new Made(...deps.map(({ token }) => c.resolve(token))) });
    } else if (kind !== 'unregistered') add({ useClass: Made }, { lifecycle });
    if (affected || lifecycle === Lifecycle.ResolutionScoped) perResolution.add(token);
    tokens.push(token);
  });
  return { tokens, registrations };
}

/** The objects that the requests give, with each repeated object replaced by a number. */
function shapeOf(container, { tokens, registrations }, requests) {
  for (const args of registrations) container.register(...args);
  const seen = new Map();
  const walk = (value) => {
    if (Array.isArray(value)) return value.map(walk);
    if (typeof value !== 'object') return value;
    if (seen.has(value)) return seen.get(value);
    seen.set(value, seen.size);
    return { id: value.id, args: walk(value.args) };
  };
  return requests.map(([index, many]) =>
    walk(container[many ? 'resolveAll' : 'resolve'](tokens[index % tokens.length])),
  );
}

test('random graphs give the same objects, shared in the same way, as in tsyringe', () => {
  const graphs = fc.array(registration, { minLength: 1, maxLength: 12, size: 'max' });
  const requests = fc.array(fc.tuple(fc.nat(), fc.boolean()), { minLength: 4, maxLength: 12 });
  fc.assert(
    fc.property(graphs, requests, (specs, requests) => {
      const app = declare(specs);
      expect(shapeOf(createContainer({ allowCaptive: true }), app, requests)).toEqual(
        shapeOf(tsyringe.container.createChildContainer(), app, requests),
      );
    }),
    { seed: 20261220, numRuns: 500 },
  );
});
