import {
  all,
  createContainer,
  defineModule,
  keyed,
  provide,
  singleton,
  token,
  wrap,
} from 'unthread';
import { onlyProblemOf, thrownBy } from '../../support/faults.js';
import { holder, ONCE, service, value } from '../../support/providers.js';

const named = (name, providers, rest = {}) => defineModule({ name, providers, ...rest });
const gateway = (key, useValue = key) => provide('gateway', { key, useValue });
const modules = [
  named('cards', [gateway('card')]),
  named('banks', [gateway('sepa'), gateway('wire')]),
];
const entries = (from) => [...from.resolve(keyed('gateway'))].join(' ');

test('keyed gives a map in module order, or one by its key, and all includes them', () => {
  const app = createContainer({
    modules: [...modules, named('usual', [value('gateway', 'usual')])],
  });
  expect(entries(app)).toBe('card,card sepa,sepa wire,wire');
  expect(app.resolve(keyed('gateway', 'sepa'))).toBe('sepa');
  expect(app.resolve(all('gateway'))).toEqual(['card', 'sepa', 'wire', 'usual']);
  expect(app.resolve('gateway')).toBe('usual');
  expect(app.resolve(keyed('nothing')).size).toBe(0);
});

test('every kind of provider can have one, with its lifecycle, hooks and wraps', async () => {
  @singleton()
  class Stripe {}
  const log = [];
  const app = createContainer({
    modules: [
      named('m', [
        provide('gateway', { key: 'class', useClass: Stripe }),
        provide('gateway', { key: 'alias', useToken: 'other' }),
        service(log, 'gateway', [], { key: 'slow' }),
        value('other', 1),
        wrap('gateway', [], (inner) => ({ inner })),
      ]),
    ],
  });
  const map = await app.resolveAsync(keyed<any>('gateway'));
  expect([...map.keys(), ...log]).toEqual(['class', 'alias', 'slow', 'start gateway']);
  expect(map.get('class').inner).toBe(app.resolve(Stripe));
  expect(app.resolve(keyed('gateway', 'slow'))).toBe(map.get('slow'));
});

test('asking for one key builds no other', () => {
  const useFactory = jest.fn();
  const app = createContainer({
    modules,
    providers: [provide('gateway', { key: 'costly', useFactory })],
  });
  expect(app.resolve(keyed('gateway', 'card'))).toBe('card');
  expect(useFactory).not.toHaveBeenCalled();
});

test('on a container or child, a keyed provider replaces that member only, or adds one', () => {
  const app = createContainer({ modules, providers: [gateway('sepa', 'root'), gateway('cash')] });
  const child = app.createChildContainer({ providers: [gateway('card', 'fake'), gateway('gift')] });
  expect(entries(child)).toBe('card,fake sepa,root wire,wire cash,cash gift,gift');
  expect(entries(app)).toBe('card,card sepa,root wire,wire cash,cash');
});

test('a replaced member is neither checked nor started', async () => {
  const log = [];
  const real = named('real', [service(log, 'gateway', ['not there'], { key: 'card' })]);
  await createContainer({ modules: [real], providers: [gateway('card')] }).start();
  expect(log).toEqual([]);
});

test('an override of one key rebuilds what uses that key or the map, and nothing else', () => {
  const users = {
    card: keyed('gateway', 'card'),
    sepa: keyed('gateway', 'sepa'),
    map: keyed('gateway'),
    list: all('gateway'),
  };
  const app = createContainer({
    modules,
    providers: Object.entries(users).map(([name, dep]) => holder(name, [dep], ONCE)),
  });
  const child = app.createChildContainer({ providers: [gateway('card', 'fake')] });
  expect(Object.keys(users).filter((name) => child.resolve(name) !== app.resolve(name))).toEqual([
    'card',
    'map',
    'list',
  ]);
});

test('an unknown key is found at creation, and names the known ones', () => {
  expect(
    onlyProblemOf({ modules, providers: [holder('checkout', [keyed('gateway', 'crad')])] }),
  ).toMatchObject({
    code: 'MISSING',
    path: ['checkout', 'gateway'],
    message: expect.stringMatching(
      /key crad\. Did you mean card\?\n[^]*The keys are: card, sepa, wire\./,
    ),
  });
});

test('a binding without a key replaces them all, and says so to whoever wants one', () => {
  const child = createContainer({ modules }).createChildContainer().bind('gateway', 'fake');
  expect(child.resolveAll('gateway')).toEqual(['fake']);
  expect(thrownBy(() => child.resolve(keyed('gateway', 'card'))).message).toContain(
    "Give that one key: 'card'",
  );
});

test('asking for one of several without its key says how to', () => {
  expect(thrownBy(() => createContainer({ modules }).resolve('gateway'))).toMatchObject({
    code: 'AMBIGUOUS',
    message: expect.stringContaining("keyed(gateway, 'card')"),
  });
});

test('one key twice among modules is AMBIGUOUS, unless the container settles it', () => {
  const twice = [...modules, named('more', [gateway('card')])];
  expect(onlyProblemOf({ modules: twice })).toMatchObject({
    code: 'AMBIGUOUS',
    message: expect.stringContaining('2 providers with the key card, from cards, more'),
  });
  const app = createContainer({ modules: twice, providers: [gateway('card', 'this one')] });
  expect(entries(app)).toBe('card,this one sepa,sepa wire,wire');
});

test('a private key is for its own module, where it goes first', () => {
  const secret = named(
    'secret',
    [gateway('card', 'own'), gateway('hidden'), holder('user', [keyed('gateway', 'card')])],
    { exports: ['user'] },
  );
  const app = createContainer({ modules: [...modules, secret] });
  expect([app.resolve<any>('user').deps[0], entries(app)]).toEqual([
    'own',
    'card,card sepa,sepa wire,wire',
  ]);
  expect(thrownBy(() => app.resolve(keyed('gateway', 'hidden'))).code).toBe('PRIVATE');
});

test('describe shows keys, and the edges through them', () => {
  const providers = [holder('checkout', [keyed('gateway', 'sepa')])];
  const { nodes } = createContainer({ modules, providers }).describe();
  const [{ id, ...edge }] = nodes.find(({ name }) => name === 'checkout').dependencies;
  expect([nodes[id].key, edge]).toEqual(['sepa', { kind: 'direct', via: 'keyed' }]);
});

test('a key that is no string is refused', () => {
  expect(onlyProblemOf({ providers: [gateway(1)] }).message).toContain('key is of type number');
  expect(thrownBy(() => keyed('gateway', undefined)).code).toBe('INVALID_INPUT');
});

test('keyed providers are not taken for the lost entries of a list whose token has the same name', () => {
  const [listed, byKey] = [token('handler'), token('handler')];
  const providers = [holder('list', [all(listed)]), provide(byKey, { useValue: 1, key: 'a' })];
  const modules = [defineModule({ name: 'app', providers })];
  expect(createContainer({ modules, strict: true }).resolve(keyed(byKey, 'a'))).toBe(1);
});
