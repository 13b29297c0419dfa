// Provider objects that tsyringe takes, on both containers.
import { onBoth } from './both-containers.js';
import * as tsyringe from 'tsyringe';
import { createContainer } from 'unthread';

class Made {
  n = 1;
}
class Builder {
  #base = 1;
  useFactory() {
    return this.#base;
  }
}
class Static {
  static base = 1;
  static useFactory() {
    return this.base;
  }
}
const counter = () => {
  let count = -1;
  return Object.defineProperty({}, 'useValue', { get: () => (count < 0 ? (count = 1) : count) });
};

describe.each([
  [
    'a method that reads this',
    () => ({
      base: 1,
      useFactory() {
        return this.base;
      },
    }),
    1,
  ],
  ['an instance of a class', () => new Builder(), 1],
  ['a class with static members', () => Static, 1],
  ['inherited members', () => Object.create({ useValue: 1 }), 1],
  ['a getter', counter, 1],
  [
    'empty ways beside a factory',
    () => ({ useValue: undefined, useClass: null, useFactory: () => 1 }),
    1,
  ],
  ['an empty value beside a class', () => ({ useValue: null, useClass: Made }), new Made()],
  ['members of its own', () => ({ token: 'x', shared: 'yes', useValue: 1 }), 1],
])('a provider with %s', (_, make: any, expected) => {
  test('works as in tsyringe', async () => {
    expect(await onBoth((container) => container.register('x', make()).resolve('x'))).toEqual({
      tsyringe: expected,
      unthread: expected,
    });
  });

  test('works when the global container has it', () => {
    const key = Symbol('global');
    tsyringe.container.register(key, make());
    expect(createContainer().resolve(key)).toEqual(expected);
  });
});

test('a getter is read at each resolve', async () => {
  const read = (container) => {
    let now = 'first';
    container.register('x', {
      get useValue() {
        return now;
      },
    });
    return [container.resolve('x'), ((now = 'second'), container.resolve('x'))];
  };
  const expected = ['first', 'second'];
  expect(await onBoth(read)).toEqual({ tsyringe: expected, unthread: expected });
});

test('register warns once of each option that it does not read', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const app: any = createContainer();
  app.register('a', Made, { lifecycle: tsyringe.Lifecycle.Singleton, shared: true });
  app.register('b', { useFactory: () => 1, base: 1 });
  expect(warn).not.toHaveBeenCalled();
  app.register('c', Made, { lifecyle: 1 }).register('d', Made, { lifecyle: 1 });
  app.register('e', { useValue: 1, onStop() {} });
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining('register(c) ignores lifecyle')],
    [expect.stringContaining('register(e) ignores onStop')],
  ]);
  warn.mockRestore();
});
