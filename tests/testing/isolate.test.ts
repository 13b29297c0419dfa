import {
  all,
  current,
  factory,
  inject,
  injectable,
  keyed,
  lazy,
  optional,
  provide,
  singleton,
  STOPPING,
  token,
  use,
} from 'unthread';
import { isolate } from 'unthread/testing';
import { mock, type MockProxy } from 'jest-mock-extended';
import { thrownBy } from '../support/faults.js';

const hooks = [];
const note = (name) => () => void hooks.push(name);
const CURRENCY = token<string>('currency', { default: 'EUR' });
const FEE = token<number>('fee');
const LOGGER = token<{ info(text: string): void }>('logger');

@singleton({ onStart: note('payments') })
class Payments {
  constructor() {
    throw new Error('The real one was built.');
  }
  async charge(_amount: number, _currency: string) {
    return 'real';
  }
}
@singleton({ deps: [Payments, FEE], onStart: note('start'), onReady: note('ready'), eager: true })
class Prices {
  constructor(
    readonly payments: Payments,
    readonly fee: number,
  ) {}
  total = (amount: number) => amount + this.fee;
}
@singleton({ onStart: note('own'), onStop: note('stop') })
class Checkout {
  logger = use(LOGGER);
  constructor(
    readonly payments: Payments,
    readonly prices: Prices,
    @inject(CURRENCY) readonly currency: string,
  ) {}
  pay(amount: number) {
    this.logger.info('paying');
    return this.payments.charge(this.prices.total(amount), this.currency);
  }
  feeNow = () => use(FEE);
}

const mocks = { mock: () => mock() };

test('builds one class with a mock for all that it needs, and keeps a default', async () => {
  const { unit, mockOf } = isolate(Checkout, mocks);
  mockOf<Prices, MockProxy<Prices>>(Prices).total.mockReturnValue(7);
  jest.mocked(mockOf(Payments).charge).mockResolvedValue('paid');
  expect(await unit.pay(5)).toBe('paid');
  expect(mockOf(Payments).charge).toHaveBeenCalledWith(7, 'EUR');
  expect(mockOf(LOGGER).info).toHaveBeenCalledWith('paying');
});

test('real classes and exact values take their place, and no hook runs', async () => {
  const providers = [provide(FEE, { useValue: 2 })];
  const { unit, mockOf, run } = isolate(Checkout, { ...mocks, providers, real: [Prices] });
  await unit.pay(5);
  expect(mockOf(Payments).charge).toHaveBeenCalledWith(7, 'EUR');
  expect(unit.prices.payments).toBe(mockOf(Payments));
  expect([run(unit.feeNow), hooks]).toEqual([2, []]);
});

test('each call has mocks of its own', () => {
  const [one, two] = [isolate(Checkout, mocks), isolate(Checkout, mocks)];
  expect(one.mockOf(Payments)).not.toBe(two.mockOf(Payments));
});

test('every way to ask gives the same mock', () => {
  const USER = token('user', { perScope: true });
  const deps = [
    optional(Payments),
    all(Payments),
    lazy(() => Payments),
    current(Payments),
    factory(Payments),
    keyed(Payments, 'card'),
    current(USER),
    STOPPING,
  ];
  @injectable({ deps } as never)
  class Asks {
    got;
    constructor(...got) {
      this.got = got;
    }
  }
  const { unit, mockOf } = isolate(Asks, { mock: (key) => ({ key }) });
  const [maybe, [listed], later, now, make, card, user, signal] = unit.got;
  expect(new Set([maybe, listed, later(), now(), make(), mockOf(Payments)]).size).toBe(1);
  expect(card).toBe(mockOf(Payments, 'card'));
  expect([user(), signal.aborted]).toEqual([{ key: USER }, false]);
});

test('mockOf refuses what was not mocked, so that no assertion is made on a stray mock', () => {
  const { mockOf } = isolate(Checkout, mocks);
  expect(thrownBy(() => mockOf(CURRENCY)).message).toMatch(
    /no mock for currency[^]*Payments, Prices/,
  );
  expect(thrownBy(() => mockOf('loger')).message).toContain('Did you mean logger?');
});

test('a parameter without a token is a fault, not a mock', () => {
  @injectable()
  class Greeter {
    constructor(readonly name: string) {}
  }
  expect(thrownBy(() => isolate(Greeter, mocks)).message).toContain('UNKNOWN_PARAMETER');
});

test.each([[undefined], [{}], [{ ...mocks, real: Prices }], [{ ...mocks, provider: [] }]])(
  'the options %p are refused',
  (options: any) => {
    expect(thrownBy(() => isolate(Checkout, options)).code).toBe('INVALID_INPUT');
  },
);
