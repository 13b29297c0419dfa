import { createContainer, token, tokenName } from 'unthread';
import { thrownBy } from '../../support/faults.js';
import { holder, value } from '../../support/providers.js';

test('two tokens of one name are distinct', () => {
  const [a, b] = [token('same'), token('same')];
  const app = createContainer().bind(a, 1).bind(b, 2);
  expect([app.resolve(a), app.resolve(b)]).toEqual([1, 2]);
});

test('classes, abstract classes, strings and symbols are tokens', () => {
  abstract class Port {}
  const keys = [class Plain {}, Port, 'text', Symbol('mark'), token('typed')];
  const app = createContainer({ providers: keys.map(value) });
  expect(keys.map((key) => app.resolve(key))).toEqual([0, 1, 2, 3, 4]);
  expect(keys.map(tokenName)).toEqual(['Plain', 'Port', 'text', 'mark', 'typed']);
});

test.each([[undefined], [null], [false], [0], [''], [NaN]])(
  '%p can be bound in every way',
  (falsy) => {
    const T = token('t', { default: 'default' });
    const S = token('s', { default: 'default', perScope: true });
    const apps = [
      createContainer({ providers: [value(T, falsy)] }),
      createContainer().bind(T, falsy),
      createContainer().createChildContainer().bind(T, falsy),
    ];
    for (const app of apps) expect(app.resolve(T)).toBe(falsy);
    const scope = createContainer({ providers: [holder('user', [S])] })
      .createScope()
      .bind(S, falsy);
    expect([scope.resolve(S), scope.resolve(S), scope.resolve<any>('user').deps[0]]).toEqual([
      falsy,
      falsy,
      falsy,
    ]);
  },
);

test('a default serves only where nothing binds the token, even a default of undefined', () => {
  const [T, U] = [token('t', { default: 1 }), token('u', { default: undefined })];
  expect(createContainer().resolve(T)).toBe(1);
  expect(createContainer().resolve(U)).toBeUndefined();
  expect(createContainer().bind(T, 2).resolve(T)).toBe(2);
});

test('a token needs a name', () => {
  expect(thrownBy(() => token(undefined)).code).toBe('INVALID_INPUT');
});
