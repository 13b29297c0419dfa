import { createContainer, defineModule, provide, token } from 'unthread';
import { HOT } from '../../../../src/core/resolve/compile/hot.js';
import { holder, PER_SCOPE } from '../../../support/providers.js';

function sourcesGeneratedBy(fn) {
  const sources = [];
  const Original = globalThis.Function;
  globalThis.Function = new Proxy(Original, {
    construct: (target, args) => (sources.push(args.join()), new target(...args)),
  });
  try {
    fn();
  } finally {
    globalThis.Function = Original;
  }
  return sources;
}

const heat = (fn) => Array.from({ length: 40 }, fn);

test('no user text enters generated code', () => {
  const hostile = '"); throw new Error("injected"); //';
  const Class = { [hostile]: class {} }[hostile];
  const T = token(hostile);
  const app = createContainer({
    modules: [defineModule({ name: hostile, providers: [Class, holder(T, [Class])] })],
  });
  let results;
  const sources = sourcesGeneratedBy(() => (results = heat(() => app.resolve<any>(T).deps[0])));
  expect(sources.length).toBeGreaterThan(0);
  expect(sources.join()).not.toContain('injected');
  expect(results.every((result) => result instanceof Class)).toBe(true);
});

test('nothing is generated until a token is hot', () => {
  const sources = sourcesGeneratedBy(() => {
    const app = createContainer({ providers: [holder('a'), holder('b', ['a'])] });
    for (let i = 0; i < HOT; i++) app.resolve('b');
  });
  expect(sources).toEqual([]);
});

test("a hot token follows a later binding, its own or its parent's", () => {
  const app = createContainer({
    providers: [holder('a', ['x']), holder('b', ['a']), provide('x', { useValue: 1 })],
  });
  const child = app.createChildContainer();
  const read = (from) => new Set(heat(() => from.resolve('b').deps[0].deps[0]));
  expect([read(app), read(child)]).toEqual([new Set([1]), new Set([1])]);
  app.bind('x', 2);
  expect([read(app), read(child)]).toEqual([new Set([2]), new Set([2])]);
});

test('a hot class is closed whenever an instance has a disposer, though earlier ones had none', async () => {
  let [made, closed] = [0, 0];
  class Sometimes {
    constructor() {
      if (++made % 10 === 0) this[made % 20 ? 'dispose' : Symbol.dispose] = () => closed++;
    }
  }
  const app = createContainer({
    providers: [provide(Sometimes, { useClass: Sometimes, ...PER_SCOPE })],
  });
  heat(() => app.createScope().resolve(Sometimes));
  await app.dispose();
  expect(closed).toBe(4);
});

test.each([['dispose'], [Symbol.dispose], [Symbol.asyncDispose]])(
  'a hot class is closed when other code gives a late instance, or its prototype, a %p',
  async (key) => {
    let [made, closed] = [0, 0];
    const close = () => closed++;
    const register = (instance) => {
      if (++made === 50) instance[key] = close;
      if (made === 79) Object.getPrototypeOf(instance)[key] = close;
    };
    class Plain {
      constructor() {
        register(this);
      }
    }
    const app = createContainer({ providers: [holder('user', [Plain])] });
    heat(() => [app.resolve('user'), app.resolve('user')]);
    await app.dispose();
    expect(closed).toBe(3);
  },
);
