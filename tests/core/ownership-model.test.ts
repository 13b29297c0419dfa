// Random graphs that hand on, lend, bind, wrap and proxy their objects across scopes and children.
// Each object that a provider made closes exactly once, after its consumers. Nothing else ever closes.
// That holds when siblings close together, and when a start that has set off work is rolled back.
import { CONTAINER, createContainer, factory, Lifecycle, provide, token, wrap } from 'unthread';
import fc from 'fast-check';
import { runs } from '../support/model.js';
import { turn } from '../support/providers.js';
import { watchConsole } from '../support/warnings.js';

const printed = watchConsole();
const { Singleton, ContainerScoped, Transient } = Lifecycle;
const DISPOSE = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

const BOUND = token('bound');
const PER_SCOPE = token('per scope', { perScope: true, default: undefined });
const LENT = token('lent');

const bindsMethods = {
  get: (target, key) =>
    typeof target[key] === 'function' ? target[key].bind(target) : target[key],
};

/** Ways to give a dependency, or a view of it. */
const PASSING = {
  handOn: (given) => given,
  proxy: (given) => new Proxy(given, {}),
  bindingProxy: (given) => new Proxy(given, bindsMethods),
  facade: (given) => new Proxy({}, { get: (_, key) => given[key] }),
  heir: (given) => Object.create(given),
};

/** What a provider may do with an object that it has made, and what it then gives. */
const MAKING = {
  make: (made) => made,
  makeBehindProxy: (made) => new Proxy(made, {}),
  lend: (made, { monitor }) => (monitor(made), made),
  lendLater: (made, { monitor, later }) => (later.push(() => monitor(made)), made),
  bindInChild: (made, { container }) => {
    container.createChildContainer().bind(LENT, made).resolve('borrower');
    return made;
  },
  bindInScope: (made, { container }) => {
    container.createScope().bind(PER_SCOPE, made).resolve('reader');
    return made;
  },
};

const way = fc.constantFrom(...Object.keys(PASSING), ...Object.keys(MAKING));
const scenario = fc.record({
  providers: fc.array(
    fc.record({
      way,
      wrappedBy: fc.option(way, { freq: 2 }),
      lifecycle: fc.constantFrom(Singleton, ContainerScoped, Transient),
      deps: fc.array(fc.nat(), { minLength: 1, maxLength: 2 }),
      isAsync: fc.constantFrom(false, false, true),
    }),
    { minLength: 2, maxLength: 7, size: 'max' },
  ),
  key: fc.constantFrom('dispose', DISPOSE),
  isSlow: fc.boolean(),
  steps: fc.array(
    fc.record({
      type: fc.constantFrom('resolve', 'resolve', 'resolve', 'scope', 'child', 'dispose', 'fail'),
      at: fc.nat(),
      target: fc.nat(),
    }),
    { minLength: 4, maxLength: 16, size: 'max' },
  ),
});

const seen = Object.fromEntries(
  [...Object.keys(PASSING), ...Object.keys(MAKING), 'together', 'rolledBack'].map((each) => [
    each,
    0,
  ]),
);

async function play({ providers, key, isSlow, steps }) {
  const problems = [];
  const states = [];
  const later = [];
  let closing = 0;

  class Resource {
    readonly state;
    constructor(name, uses = [], isForeign = false) {
      this.state = { name, uses: uses.map(({ state }) => state), isForeign, closings: 0 };
      states.push(this.state);
    }
    [key]() {
      const { name, uses } = this.state;
      this.state.closings++;
      if (closing++) seen.together++;
      const finish = () => {
        closing--;
        for (const used of uses) {
          if (used.closings) problems.push(`${used.name} closed before ${name}`);
        }
      };
      return isSlow ? Promise.resolve().then(finish) : finish();
    }
  }
  const foreign = (name) => new Resource(name, [], true);

  const tools = [CONTAINER, factory('monitor', [LENT])];
  const act = (way, name, [container, monitor], given) => {
    seen[way]++;
    if (way in PASSING) return PASSING[way](given[0]);
    return MAKING[way](new Resource(name, given), { container, monitor, later });
  };

  // A singleton may use only what no scope has a part in.
  const tokens = [
    { name: BOUND, isScoped: false },
    { name: 'reader', isScoped: true },
  ];
  const declared = providers.flatMap(({ way, wrappedBy, lifecycle, deps, isAsync }, index) => {
    const name = `p${index}`;
    const usable = tokens.filter(({ isScoped }) => lifecycle !== Singleton || !isScoped);
    const used = deps.map((at) => usable[at % usable.length]);
    tokens.push({
      name,
      isScoped: lifecycle === ContainerScoped || used.some((each) => each.isScoped),
    });
    const make = (container, monitor, ...given) => act(way, name, [container, monitor], given);
    const provider = provide(name, {
      ...(isAsync ? { useAsyncFactory: make } : { useFactory: make }),
      deps: [...tools, ...used.map((each) => each.name)],
      lifecycle,
    });
    const wrapper = (inner, ...own) => act(wrappedBy, `wrap of ${name}`, own, [inner]);
    return wrappedBy ? [provider, wrap(name, tools, wrapper)] : [provider];
  });
  const fallback = foreign('fallback');
  const root = createContainer({
    providers: [
      provide(BOUND, { useValue: foreign('bound') }),
      provide(LENT, { useValue: fallback }),
      provide(PER_SCOPE, { useValue: fallback }),
      provide('reader', { useFactory: (value) => value, deps: [PER_SCOPE] }),
      provide('borrower', { useFactory: (value) => value, deps: [LENT] }),
      provide('monitor', { useFactory: (watched) => ({ watched }), deps: [LENT] }),
      ...declared,
    ],
  });

  /** Starts a child whose onReady takes a job, and then fails. */
  async function failUnderWork(name) {
    let job;
    const onReady = () => {
      job = child.runInScope(async (scope) => {
        await turn();
        const { state } = await scope.resolveAsync<Resource>(name);
        for (const lend of later.splice(0)) lend();
        await turn();
        if (state.closings) problems.push(`${state.name} was closed beneath a job`);
      });
      throw new Error('port in use');
    };
    const server = provide('server', { useFactory: () => ({}), lifecycle: Singleton, onReady });
    const child = root.createChildContainer({ fresh: true, providers: [server] });
    await expect(child.start()).rejects.toThrow('port in use');
    await job;
    seen.rolledBack++;
  }

  let open = [{ container: root, above: [] }];
  for (const { type, at, target } of steps) {
    const entry = open[at % open.length];
    const { container } = entry;
    const name = `p${target % providers.length}`;
    if (type === 'resolve') {
      const { state } = await container.resolveAsync(name);
      if (state.closings) problems.push(`${name} gave ${state.name}, which is closed`);
      for (const lend of later.splice(0)) lend();
    } else if (type === 'scope') {
      const scope = container.createScope().bind(PER_SCOPE, foreign('per scope'));
      open.push({ container: scope, above: [entry, ...entry.above] });
    } else if (type === 'child') {
      const override = { providers: [provide(BOUND, { useValue: foreign('override') })] };
      const child = root.createChildContainer(target % 2 ? override : { fresh: [name] });
      open.push({ container: child, above: [] });
    } else if (type === 'fail') {
      await failUnderWork(name);
    } else if (container !== root) {
      await container.dispose();
      open = open.filter((each) => each !== entry && !each.above.includes(entry));
    }
  }
  await root.dispose();

  for (const { name, isForeign, closings } of states) {
    if (closings !== (isForeign ? 0 : 1)) problems.push(`${name} was closed ${closings} times`);
  }
  expect(problems).toEqual([]);
}

test('what a provider made closes once, after its consumers, and nothing else closes', async () => {
  await fc.assert(fc.asyncProperty(scenario, play), runs(400));
  // A factory that makes a Resource from a Resource is asked to say who closes it.
  const asksForOwner = /gave an instance of .*\[UNCLEAR_OWNER\]/;
  expect(printed.warnings.filter((text) => !asksForOwner.test(text))).toEqual([]);
  // The cases must reach each way often.
  expect(Object.entries(seen).filter(([, count]) => count < 50)).toEqual([]);
});
