// The helpers with named deps, classes that provide themselves, override and currentAsync.
import { createContainer, currentAsync, defineModule, keyed, Lifecycle } from 'unthread';
import { optional, provide, singleton, token, use } from 'unthread';
import { isolate, withContainer } from 'unthread/testing';
import { rejectionOf } from '../support/faults.js';
import { warning, watchConsole } from '../support/warnings.js';

const printed = watchConsole();
const [SOURCE, LOG, TENANT] = [token('source'), token('log'), token('tenant')];
const LIMIT = token('limit', { default: 5 });
const value = (token, useValue, more = {}) => provide(token, { useValue, ...more });

@singleton({ deps: { source: SOURCE, limit: LIMIT, log: optional(LOG) } })
class Copier {
  constructor(readonly deps) {}
}

describe('isolate', () => {
  const mock = () => ({});

  test('mocks each named dependency', () => {
    const { unit, mockOf } = isolate(Copier, { mock });
    expect(Object.keys(unit.deps)).toEqual(['source', 'limit', 'log']);
    expect(unit.deps.source).toBe(mockOf(SOURCE));
    expect(unit.deps.log).toBe(mockOf(LOG));
    expect(unit.deps.limit).toBe(5);
  });

  test('builds a real class that has them, and mocks a key and currentAsync', async () => {
    @singleton({ deps: { copier: Copier, log: keyed(LOG, 'audit'), tenant: currentAsync(TENANT) } })
    class Job {
      constructor(readonly deps) {}
    }
    const providers = [value(SOURCE, '/in')];
    const { unit, mockOf, run } = isolate(Job, { mock, real: [Copier], providers });
    expect(unit.deps.copier.deps.source).toBe('/in');
    expect(unit.deps.log).toBe(mockOf(LOG, 'audit'));
    expect(await run(unit.deps.tenant)).toBe(mockOf(TENANT));
  });

  test('takes the deps of a class without a decorator from its provider', () => {
    class Plain {
      init = jest.fn();
      constructor(readonly deps) {}
    }
    const hooks = { onInit: 'init', onStart: () => Promise.reject(new Error('started')) };
    const lifecycle = Lifecycle.Singleton;
    const providers = [provide(Plain, { deps: { source: SOURCE }, lifecycle, ...hooks })];
    const { unit, mockOf } = isolate(Plain, { mock, providers });
    expect(unit.init).toHaveBeenCalledTimes(1);
    expect(unit.deps.source).toBe(mockOf(SOURCE));
  });
});

describe("a test's container", () => {
  const host = defineModule({
    name: 'host',
    providers: [Copier, value(SOURCE, '/in'), value(LOG, 'host')],
  });
  const plugin = defineModule({
    name: 'plugin',
    providers: [value(LOG, 'plugin', { override: true })],
  });
  const logIn = (app, options) => withContainer(app, options, () => use(Copier).deps.log);

  test('overrides a named dependency, and wins over a plugin', async () => {
    const app = createContainer({ modules: [host, plugin], strict: true });
    expect(await logIn(app, {})).toBe('plugin');
    expect(await logIn(app, { providers: [value(LOG, 'test')] })).toBe('test');
    expect(app.resolve(Copier).deps.log).toBe('plugin');
    expect(printed.warnings).toEqual([]);
  });

  test('adds a plugin that overrides, for that test alone', async () => {
    const app = createContainer({ modules: [host], strict: true });
    expect([await logIn(app, {}), await logIn(app, { modules: [plugin] })]).toEqual([
      'host',
      'plugin',
    ]);
    expect(app.resolve(Copier).deps.log).toBe('host');
  });

  test('warns of a named dependency that is bound too late', async () => {
    await withContainer(createContainer({ modules: [host] }), { fresh: true }, (child) => {
      child.resolve(Copier);
      child.bind(SOURCE, '/late');
    });
    expect(printed.warnings).toEqual([warning('BOUND_TOO_LATE', 'source was bound after Copier')]);
  });

  test("refuses an override of the class that a plugin's provider builds", async () => {
    class FileLog {}
    const spec = { useClass: FileLog, override: true, lifecycle: Lifecycle.Singleton };
    const files = defineModule({ name: 'files', providers: [provide(LOG, spec)] });
    const app = createContainer({ modules: [host, files] });
    expect(await rejectionOf(logIn(app, { providers: [value(FileLog, 'fake')] }))).toMatchObject({
      code: 'UNDECLARED_OVERRIDE',
      message: expect.stringContaining('Override log'),
    });
  });
});
