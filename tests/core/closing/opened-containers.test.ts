// A child or scope closes only what is its own, so a factory that gives one leaves no doubt.
import { CONTAINER, createContainer, provide } from 'unthread';
import { ONCE } from '../../support/providers.js';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();

describe.each([false, true])('with strict: %s', (strict) => {
  test.each(['createChildContainer', 'createScope'])(
    'a factory may give the result of %s(), of its container or of another',
    async (open) => {
      const closed = [];
      const useFactory = (from) => from[open]();
      const app = createContainer({
        strict,
        providers: [
          provide('db', { ...ONCE, useFactory: () => ({ dispose: () => closed.push('db') }) }),
          provide('outer', { ...ONCE, deps: [CONTAINER, 'db'], useFactory }),
          provide('inner', { ...ONCE, deps: ['outer'], useFactory }),
        ],
      });
      const inner = app.resolve<any>('inner');
      await inner.dispose();
      expect(closed).toEqual([]);

      await app.dispose();
      expect(closed).toEqual(['db']);
      expect(printed.warnings).toEqual([]);
    },
  );
});

test('another class that a factory builds on its like is still in doubt', () => {
  class Client {
    dispose() {}
  }
  const app = createContainer({
    providers: [
      provide('base', { ...ONCE, deps: [], useFactory: () => new Client() }),
      provide('built', { ...ONCE, deps: ['base', CONTAINER], useFactory: () => new Client() }),
    ],
  });
  app.resolve('built');
  expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'built', 'base')]);
});
