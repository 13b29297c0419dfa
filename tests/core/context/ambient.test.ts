import { EventEmitter } from 'node:events';
import {
  createContainer,
  defineModule,
  live,
  optional,
  provide,
  setDefaultContainer,
  token,
  use,
} from 'unthread';
import { thrownBy } from '../../support/faults.js';
import { holder, ONCE, turn, value } from '../../support/providers.js';

const ID = token<number>('id', { perScope: true });
const NAME = token<string>('name');
const named = (name) => createContainer().bind(NAME, name);

describe('run and use', () => {
  test('reach across await, timers and callbacks', async () => {
    const seen = await named('a').run(async () => {
      const emitter = new EventEmitter();
      const heard = new Promise((resolve) => emitter.on('event', () => resolve(use(NAME))));
      const timed = new Promise((resolve) => setTimeout(() => resolve(use(NAME)), 1));
      await turn();
      emitter.emit('event');
      return [use(NAME), await heard, await timed, use(optional('none'))];
    });
    expect(seen).toEqual(['a', 'a', 'a', undefined]);
  });

  test('nest, and end with their function even if it throws', () => {
    expect(named('a').run(() => [named('b').run(() => use(NAME)), use(NAME)])).toEqual(['b', 'a']);
    expect(thrownBy(() => named('a').run(() => JSON.parse(''))).name).toBe('SyntaxError');
    expect(thrownBy(() => use(NAME))).toMatchObject({ code: 'NO_CONTEXT', path: ['name'] });
  });

  test('10,000 interleaved runs each see only their own value', async () => {
    const app = createContainer({ providers: [holder('user', [ID])] });
    const ids = Array.from({ length: 10_000 }, (_, id) => id);
    const pauses = [
      turn,
      () => Promise.resolve(),
      () => new Promise((resolve) => setTimeout(resolve, 1)),
    ];
    const work = async (id) => {
      const seen = new Set();
      for (let step = 0; step < 3; step++) {
        await pauses[(id + step) % 3]();
        seen.add(use(ID)).add(use<any>('user').deps[0]);
      }
      return [...seen];
    };
    const seen = await Promise.all(
      ids.map((id) =>
        app
          .createScope()
          .bind(ID, id)
          .run(() => work(id)),
      ),
    );
    expect(seen.flat()).toEqual(ids);
  });

  test("a singleton's method sees the scope of each caller", () => {
    const app = createContainer({
      providers: [provide('who', { useFactory: () => () => use(ID), ...ONCE })],
    });
    expect([1, 2].map((id) => app.createScope().bind(ID, id).run(app.resolve<any>('who')))).toEqual(
      [1, 2],
    );
  });

  test('a run that outlives its scope gets DISPOSED', async () => {
    const scope = createContainer().createScope().bind(ID, 1);
    const late = scope.run(async () => (use(ID), await turn(), thrownBy(() => use(ID)).code));
    await scope.dispose();
    expect(await late).toBe('DISPOSED');
  });
});

describe('use during construction', () => {
  class Field {
    secret = use('secret');
  }
  const own = defineModule({
    name: 'own',
    providers: [
      value('secret', 1),
      Field,
      provide('awaited', {
        useAsyncFactory: async () => (await turn(), { secret: use('secret') }),
      }),
      provide('promised', { useFactory: async () => (await turn(), { secret: use('secret') }) }),
      provide<any>('started', {
        useFactory: () => ({}),
        onStart: async (it) => (await turn(), (it.secret = use('secret'))),
      }),
    ],
    exports: [Field, 'awaited', 'promised', 'started'],
  });

  test.each([[Field], ['awaited'], ['promised'], ['started']])(
    '%p sees its module, with no run or beneath another',
    async (key) => {
      const app = createContainer({ modules: [own] });
      expect(await app.resolveAsync(key)).toEqual({ secret: 1 });
      expect(
        await createContainer()
          .bind('secret', 2)
          .run(() => app.resolveAsync(key)),
      ).toEqual({ secret: 1 });
      expect(thrownBy(() => app.run(() => use('secret'))).code).toBe('PRIVATE');
    },
  );

  test('a run inside a constructor is a run, and the constructor goes on as before', () => {
    const useFactory = () => [named('inner').run(() => use(NAME)), use(NAME)];
    const outer = createContainer({ providers: [provide('x', { useFactory })] }).bind(
      NAME,
      'outer',
    );
    expect(outer.resolve('x')).toEqual(['inner', 'outer']);
  });

  test('what a finished factory left running resolves from its owner', async () => {
    const useAsyncFactory = async () => ({
      later: turn().then(() => [use(NAME), use(optional(ID))]),
    });
    const app = createContainer({
      providers: [value(NAME, 'a'), provide('x', { useAsyncFactory, ...ONCE })],
    });
    const scope = app.createScope().bind(ID, 1);
    expect(await (await scope.run(() => scope.resolveAsync<any>('x'))).later).toEqual([
      'a',
      undefined,
    ]);
  });
});

test('the default container serves outside any run, until it is taken away', () => {
  setDefaultContainer(named('default'));
  expect([use(NAME), named('run').run(() => use(NAME))]).toEqual(['default', 'run']);
  setDefaultContainer(undefined);
  expect(thrownBy(() => use(NAME)).code).toBe('NO_CONTEXT');
  expect(thrownBy(() => setDefaultContainer({} as never)).code).toBe('INVALID_INPUT');
});

describe('live', () => {
  test('tells subscribers of each change until they leave', () => {
    const [level, listener] = [live(1), jest.fn()];
    const leave = level.subscribe(listener);
    level.set(2);
    level.set(2);
    leave();
    level.set(3);
    expect([level.get(), listener.mock.calls]).toEqual([3, [[2, 1]]]);
  });

  test('a listener that throws stops no other, and its error comes out of set', () => {
    const [level, listener, errors] = [live(1), jest.fn(), [new Error('a'), new Error('b')]];
    const throwing = (error) =>
      level.subscribe(() => {
        throw error;
      });
    throwing(errors[0]);
    level.subscribe(listener);
    expect(thrownBy(() => level.set(2))).toBe(errors[0]);
    throwing(errors[1]);
    expect(thrownBy(() => level.set(3)).errors).toEqual(errors);
    expect([level.get(), listener.mock.calls.length]).toEqual([3, 2]);
  });

  test('a change made by a listener is heard by all, in order', () => {
    const [level, heard] = [live(0), []];
    level.subscribe((value) => value > 10 && level.set(10));
    level.subscribe((value) => heard.push(value));
    level.set(99);
    expect([level.get(), heard]).toEqual([10, [99, 10]]);
  });
});
