// A test that overrides only the logger must not have to open the database or listen.
import { createContainer, defineModule } from 'unthread';
import { containerPerTest, withContainer } from 'unthread/testing';
import { rejectionOf } from '../support/faults.js';
import { holder, ONCE, service, value } from '../support/providers.js';

const log = [];
beforeEach(() => void (log.length = 0));

const data = defineModule({ name: 'data', providers: [service(log, 'db', ['logger'])] });
const appOf = () =>
  createContainer({
    modules: [data],
    providers: [
      value('logger', 'real'),
      service(log, 'prices'),
      service(log, 'server', ['logger', 'db'], { onStart: undefined }),
      holder('metrics', ['logger'], { ...ONCE, eager: true, onDispose: () => log.push('metrics') }),
      holder('checkout', ['logger', 'prices']),
    ],
  });
const providers = [value('logger', 'quiet')];
const started = async (options) => {
  await withContainer(appOf(), { providers, ...options }, () => {});
  return log.filter((line) => !/^(stop|dispose) db/.test(line));
};

test.each([
  ['a list, what those tokens need', { start: ['checkout'] }, ['start prices']],
  ['false, nothing', { start: false }, []],
  ['no start, the asynchronous singletons that it rebuilds', {}, ['start db']],
])('a test starts, with %s', async (_, options, expected) => {
  expect(await started(options)).toEqual(expected);
});

test('a replaced module starts nothing of the real one', async () => {
  const memory = defineModule({ name: 'memory', providers: [value('db', [])] });
  expect(await started({ replace: [[data, memory]] })).toEqual([]);
});

test('any other start is refused', async () => {
  expect((await rejectionOf(started({ start: 'checkout' }))).code).toBe('INVALID_INPUT');
});

describe('containerPerTest', () => {
  const container = containerPerTest(appOf, { providers, start: ['checkout'] });
  test('takes start too', () => {
    expect([container().resolve<any>('checkout').deps[0], log]).toEqual([
      'quiet',
      ['start prices'],
    ]);
  });
});
