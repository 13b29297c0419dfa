// Random families of containers over one app that uses choose, replace, keys, overrides, named deps,
// current and wrapped module instances. A model that looks only at a container's own ancestors says
// what it must get.
import {
  choose,
  createContainer,
  current,
  defineModule,
  fromToken,
  keyed,
  provide,
  token,
  wrap,
} from 'unthread';
import fc from 'fast-check';
import { runs } from '../support/model.js';
import { ONCE, PER_SCOPE } from '../support/providers.js';

const [MODE, REGION, PREFIX] = [token('mode'), token('region'), token('prefix')];
const USER = token('user', { perScope: true });
const NEEDS = ['sender', 'gateways', 'card', 'path', 'session', 'log', 'earlier'];

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
/** What the plugin of a container overrides: the log, or the gateway with that key. */
const plugin = maybe(fc.constantFrom('log', 'log', 'card', 'bank'));
const scenario = fc.record({
  plugin,
  features: fc.array(
    fc.record({
      needs: fc.subarray(NEEDS, { minLength: 1 }),
      byRegion: fc.boolean(),
      isNamed: fc.boolean(),
    }),
    { minLength: 2, maxLength: 4 },
  ),
  children: fc.array(
    fc.record({
      parent: fc.nat(),
      mode: maybe(fc.constantFrom('smtp', 'fake')),
      region: maybe(fc.constant(true)),
      replaces: maybe(fc.constant(true)),
      key: maybe(fc.constantFrom('card', 'bank', 'cash')),
      plugin,
    }),
    { minLength: 1, maxLength: 5, size: 'max' },
  ),
  requests: fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 4, maxLength: 16, size: 'max' }),
});

function createApp(features, plugin, built) {
  const once = (name, text, options = {}) =>
    provide(name, { useFactory: () => (built.push(text), text), ...ONCE, ...options });
  const sender = (name) => defineModule({ name, providers: [once('sender', name)] });
  const senders = { smtp: sender('smtp'), fake: sender('fake') };
  const mail = choose(MODE, senders);
  const gateways = ['card', 'bank'].map((key) =>
    defineModule({ name: key, providers: [once('gateway', `${key} of 0`, { key })] }),
  );
  const logging = defineModule({
    name: 'logging',
    providers: [
      once('writer', 'log of host'),
      provide('log', { deps: { writer: 'writer' }, useFactory: ({ writer }) => writer }),
    ],
  });
  const pluginsOf = (id, target) => {
    const [name, key] = target === 'log' ? ['writer'] : ['gateway', target];
    const providers = [once(name, `${target} of plugin ${id}`, { key, override: true })];
    return target ? [defineModule({ name: `plugin${id}`, providers })] : [];
  };
  const store = defineModule({
    name: 'store',
    inputs: { prefix: PREFIX },
    providers: [
      once('path', 'key'),
      wrap('path', [PREFIX], (path, prefix) => `${prefix}:${path}`),
      provide('own', { deps: [PREFIX, USER], useFactory: (...all) => all.join(), ...PER_SCOPE }),
      provide('session', { deps: [current('own')], useFactory: (read) => ({ read }), ...ONCE }),
    ],
    exports: ['path', 'session'],
  });
  const modules = features.map(({ needs, byRegion, isNamed }, index) => {
    const special = { gateways: keyed('gateway'), card: keyed('gateway', 'card') };
    const deps = needs.map((need) =>
      need === 'earlier' ? `f${index - 1}` : (special[need] ?? need),
    );
    const byNeed = (...values) => Object.fromEntries(needs.map((need, i) => [need, values[i]]));
    const recipe = isNamed
      ? { deps: byNeed(...deps), useFactory: (members) => members }
      : { deps, useFactory: byNeed };
    return defineModule({
      name: `feature${index}`,
      inputs: { mode: MODE, region: REGION },
      imports: [mail, store.with({ prefix: byRegion ? fromToken(REGION) : `p${index}` })],
      providers: [provide(`f${index}`, { ...recipe, ...ONCE }), provide(`copy${index}`, recipe)],
    });
  });
  const values = { mode: 'smtp', region: 'r0' };
  const root = createContainer({
    modules: [...gateways, ...pluginsOf(0, plugin), logging, ...modules],
    values,
    strict: true,
  });

  const childOf = (parent, { id, mode, region, replaces, key, plugin }) =>
    parent.createChildContainer({
      modules: pluginsOf(id, plugin),
      providers: [
        ...(mode ? [provide(MODE, { useValue: mode })] : []),
        ...(region ? [provide(REGION, { useValue: `r${id}` })] : []),
        ...(key ? [once('gateway', `${key} of ${id}`, { key })] : []),
      ],
      replace: replaces ? [[senders[replaces], sender(`stand-in ${id}`)]] : [],
    });
  return { root, childOf };
}

function play({ plugin, features, children, requests }) {
  features = features.map(({ needs, ...rest }, index) => ({
    needs: needs.filter((need) => index || need !== 'earlier'),
    ...rest,
  }));
  const specs = [
    { id: 0, mode: 'smtp', region: true, plugin },
    ...children.map((child, index) => ({
      ...child,
      id: index + 1,
      parent: child.parent % (index + 1),
    })),
  ];
  const lineOf = (id) => (id === undefined ? [] : [specs[id], ...lineOf(specs[id].parent)]);
  const modeIn = (id) => lineOf(id).find(({ mode }) => mode).mode;
  for (const spec of specs) spec.replaces &&= modeIn(spec.id);

  function senderIn(id) {
    const mode = modeIn(id);
    const replacer = lineOf(id).find(({ replaces }) => replaces === mode);
    return replacer ? `stand-in ${replacer.id}` : mode;
  }
  function pluginFor(id, target) {
    const nearest = lineOf(id).find(({ plugin }) => plugin === target);
    return nearest && `plugin ${nearest.id}`;
  }
  function expected(id, index, user) {
    const line = lineOf(id);
    const { needs, byRegion } = features[index];
    const prefix = byRegion ? `r${line.find(({ region }) => region).id}` : `p${index}`;
    const keys = new Set(['card', 'bank', ...line.flatMap(({ key }) => key ?? [])]);
    const gateway = (key) =>
      `${key} of ${line.find((spec) => spec.key === key)?.id ?? pluginFor(id, key) ?? 0}`;
    const valueOf = {
      sender: () => senderIn(id),
      gateways: () => Object.fromEntries([...keys].map((key) => [key, gateway(key)])),
      card: () => gateway('card'),
      path: () => `${prefix}:key`,
      session: () => `${prefix},${user}`,
      log: () => `log of ${pluginFor(id, 'log') ?? 'host'}`,
      earlier: () => expected(id, index - 1, user),
    };
    return Object.fromEntries(needs.map((need) => [need, valueOf[need]()]));
  }
  const observed = (feature) => ({
    ...feature,
    ...(feature.gateways && { gateways: Object.fromEntries(feature.gateways) }),
    ...(feature.session && { session: feature.session.read() }),
    ...(feature.earlier && { earlier: observed(feature.earlier) }),
  });

  const built = [];
  const { root, childOf } = createApp(features, plugin, built);
  const containers = [root];
  // Each child is made when it is first needed, so some come before their parents' instances.
  const containerOf = (id) =>
    (containers[id] ??= childOf(containerOf(specs[id].parent), specs[id]));

  const asked = requests.map(([container, feature], count) => {
    const [id, index, user] = [container % specs.length, feature % features.length, `u${count}`];
    const instance = containerOf(id).resolve(`f${index}`);
    const scope = containerOf(id).createScope().bind(USER, user);
    expect(scope.run(() => observed(instance))).toEqual(expected(id, index, user));
    // A transient with the same needs. It turns hot on the way.
    const copies = Array.from({ length: count ? 1 : 40 }, () => scope.resolve(`copy${index}`));
    expect(scope.run(() => observed(copies.at(-1)))).toEqual(expected(id, index, user));
    return { id, index, instance };
  });

  const chosen = asked.map(({ id }) => senderIn(id));
  const senders = built.filter((text) => !text.includes(' of ') && text !== 'key');
  expect(senders.filter((name) => !chosen.includes(name))).toEqual([]);
  if (plugin) expect(built).not.toContain(plugin === 'log' ? 'log of host' : `${plugin} of 0`);

  for (const { id, index, instance } of asked) {
    expect(containers[id].resolve(`f${index}`)).toBe(instance);
    const { parent } = specs[id];
    if (parent === undefined) continue;
    const [here, above] = [id, parent].map((each) => JSON.stringify(expected(each, index, '')));
    const isParents = containers[parent].resolve(`f${index}`) === instance;
    expect([here, above, isParents]).toEqual([here, above, here === above]);
  }
}

test('a container gets its own choices, keys, overrides and prefixes, and shares all else with its parent', () => {
  fc.assert(fc.property(scenario, play), runs(200));
});
