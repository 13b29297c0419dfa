// `onDispose: true` says that the result is the provider's own, to be closed by its own disposer.
import { createContainer, factory, provide, singleton, token, wrap } from 'unthread';
import { rejectionOf, thrownBy } from '../../support/faults.js';
import { ONCE, PER_SCOPE, value } from '../../support/providers.js';
import { watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
afterEach(() => expect(printed.warnings).toEqual([]));

let closed;
beforeEach(() => (closed = []));

class Client {
  constructor(readonly name = 'client') {}
  dispose() {
    closed.push(this.name);
  }
}

const OWN = { onDispose: true } as const;
const mine = (useFactory, deps = [], options = {}) =>
  provide('mine', { useFactory, deps, ...OWN, ...options });
const db = (options = {}) =>
  provide('db', { useFactory: () => new Client('db'), ...ONCE, ...options });

/** What is closed by the end of a request, and then by the end of the app. */
async function closings(providers, asked: any = 'mine') {
  const app = createContainer({ providers });
  await app.runInScope((scope) => scope.resolveAsync(asked));
  const byRequest = closed.splice(0);
  await app.dispose();
  return [byRequest, closed];
}

describe('it closes', () => {
  test.each([
    ['the result of a factory', () => mine(() => new Client())],
    [
      'an asynchronous one',
      () => provide('mine', { useAsyncFactory: async () => new Client(), ...OWN }),
    ],
    ['a scoped class', () => provide('mine', { useClass: Client, deps: [], ...PER_SCOPE, ...OWN })],
  ])('%s', async (_, provider) => {
    expect(await closings([provider()])).toEqual([['client'], []]);
  });

  test('a value, with the container', async () => {
    const providers = [provide('mine', { useValue: new Client(), ...OWN })];
    expect(await closings(providers)).toEqual([[], ['client']]);
  });

  test('a value that is also bound under another token', async () => {
    const useValue = new Client();
    const providers = [value('other', useValue), provide('mine', { useValue, ...OWN })];
    expect(await closings(providers)).toEqual([[], ['client']]);
  });

  test('a decorated class whose base has turned its disposer off', async () => {
    @singleton({ deps: [], onDispose: false })
    class Borrowed extends Client {}
    @singleton({ deps: [], onDispose: true })
    class Owned extends Borrowed {}
    expect(await closings([], Owned)).toEqual([[], ['client']]);
  });

  test('what a wrap gives, before what it wraps', async () => {
    const outer = wrap('db', [], () => new Client('outer'), OWN);
    expect(await closings([db(), outer], 'db')).toEqual([[], ['outer', 'db']]);
  });

  test('a view', async () => {
    const providers = [db({ onDispose: false }), mine((it) => new Proxy(it, {}), ['db'])];
    expect(await closings(providers)).toEqual([['db'], []]);
  });

  test('what other code has lent', async () => {
    const [ARG, client] = [token('arg'), new Client()];
    const providers = [
      provide('monitor', { useFactory: (it) => ({ it }), deps: [ARG] }),
      provide('lender', { useFactory: (make) => make(client), deps: [factory('monitor', [ARG])] }),
      mine(() => client, ['lender']),
    ];
    expect(await closings(providers)).toEqual([['client'], []]);
  });
});

describe('it closes nothing twice', () => {
  test("another provider's singleton, which stays open until its owner closes", async () => {
    expect(await closings([db(), mine((it) => it, ['db'])])).toEqual([[], ['db']]);
  });

  test('a scoped instance', async () => {
    const scoped = provide('db', { useClass: Client, deps: [], ...PER_SCOPE });
    expect(await closings([scoped, mine((it) => it, ['db'])])).toEqual([['client'], []]);
  });

  test('one object that a transient gives again and again', async () => {
    const client = new Client();
    const twice = provide('twice', { useFactory: (...both) => both, deps: ['mine', 'mine'] });
    expect(await closings([mine(() => client), twice], 'twice')).toEqual([['client'], []]);
  });
});

describe('a value with no disposer is an error', () => {
  const NO_DISPOSER = {
    code: 'INVALID_INPUT',
    path: ['mine'],
    message: expect.stringMatching(/of mine has onDispose: true[^]*onDispose: 'close'/),
  };

  test.each([
    ['one that closes by another method', () => ({ end() {} })],
    ['one whose dispose takes an argument', () => ({ dispose: (what) => what })],
    ['a proxy that answers every key', () => new Proxy({}, { get: () => () => {} })],
    ['a promise', () => Promise.resolve(new Client())],
    ['a string', () => 'text'],
    ['undefined', () => undefined],
  ])('%s', (_, make) => {
    const app = createContainer({ providers: [mine(make)] });
    expect(thrownBy(() => app.resolve('mine'))).toMatchObject(NO_DISPOSER);
  });

  test('and fails a start', async () => {
    const providers = [provide('mine', { useAsyncFactory: async () => ({}), ...ONCE, ...OWN })];
    expect(await rejectionOf(createContainer({ providers }).start())).toMatchObject(NO_DISPOSER);
  });
});

test.each(['dispose', Symbol.dispose, Symbol.asyncDispose])(
  'a proxy that throws on unknown members is closed by %s, whether or not that is stated',
  async (key) => {
    const get = (target, name) => {
      if (!(name in target)) throw new Error(`There is no ${String(name)}.`);
      return target[name];
    };
    const make = () => new Proxy({ [key]: () => void closed.push('strict') }, { get });
    const app = createContainer({
      providers: [mine(make), provide('other', { useFactory: make })],
    });
    app.resolve('mine');
    app.resolve('other');
    await app.dispose();
    expect(closed).toEqual(['strict', 'strict']);
  },
);
