import { rejectionOf } from '../../support/faults.js';

// Each test has a module registry of its own, as a new process would.
let inMode;
beforeEach(() => {
  jest.resetModules();
  const { createContainer } = require('unthread');
  inMode = (mode) => createContainer().bind('mode', mode);
});

/** What TypeScript makes of `import()` when it emits CommonJS. */
const importing = (path) => () =>
  Promise.resolve().then(() => {
    const exports = require(path);
    return exports.__esModule ? exports : { ...exports, default: exports };
  });

describe.each(['./fixtures/reads-mode.ts', './fixtures/reads-mode.cjs'])('%s', (path) => {
  const importer = importing(path);

  test('reads the container at its top level, and loads again where the values are the same', async () => {
    const app = inMode('test');
    for (const from of [
      app,
      app,
      app.createScope(),
      app.createChildContainer().bind('other', 1),
      inMode('test'),
    ]) {
      expect((await from.load(importer)).mode).toBe('test');
    }
  });

  test('is ALREADY_LOADED where a value differs, is missing or has changed', async () => {
    const app = inMode('test');
    await app.load(importer);
    for (const from of [
      app.createChildContainer().bind('mode', 'live'),
      require('unthread').createContainer(),
      app.bind('mode', 'new'),
    ]) {
      expect(await rejectionOf(from.load(importer))).toMatchObject({ code: 'ALREADY_LOADED' });
    }
  });

  test('of two loads that race, one fails', async () => {
    const results = await Promise.allSettled([
      inMode('a').load(importer),
      inMode('b').load(importer),
    ]);
    expect(results).toMatchObject([
      { value: { mode: 'a' } },
      { reason: { code: 'ALREADY_LOADED' } },
    ]);
  });

  test('outside load it is NO_CONTEXT', async () => {
    expect((await rejectionOf(importer())).code).toBe('NO_CONTEXT');
  });
});

test("the file's static imports are reached too", async () => {
  expect((await inMode('test').load(importing('./fixtures/reads-mode.ts'))).nested).toEqual([
    'test',
  ]);
});

test('a file that reads nothing loads from any container', async () => {
  for (const mode of ['a', 'b']) {
    expect(await inMode(mode).load(() => import('node:os'))).toHaveProperty('EOL');
  }
});
