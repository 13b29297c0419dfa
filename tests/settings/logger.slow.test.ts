// What setLogger is given of the settings' warnings and secrets. Every secret here is made up.
import { writeFileSync } from 'node:fs';
import { format, inspect } from 'node:util';
import { createContainer, Lifecycle, provide, setLogger } from 'unthread';
import { openSettings, setting } from 'unthread/settings';
import { watchConsole } from '../support/warnings.js';
import { collectWarnings, file, inputs, read } from './fixtures/app.js';

const warnings = collectWarnings();
const printed = watchConsole();
afterEach(() => setLogger(undefined));
const nextEntry = () => new Promise<any>(setLogger);

async function failInBackground(error) {
  await read({ env: { APP_KEY: 'madeUp11' } }, { key: setting.string('key', { secret: true }) });
  const app = createContainer();
  await app.runInScope((scope) => scope.waitUntil(Promise.reject(error)));
  await app.dispose();
}

test('a warning goes to the logger, and is no process warning', async () => {
  const entry = nextEntry();
  await read({ env: { APP_PROT: '80' } });
  const message = expect.stringContaining('Did you mean APP_PORT?');
  expect([await entry, warnings]).toEqual([{ level: 'warn', code: 'NEAR_MISS', message }, []]);
});

test('so does a faulty edit of a watched file, also under fake timers', async () => {
  jest.useFakeTimers();
  const path = file('app.yaml', 'port: 80\n');
  const store = await openSettings(path, inputs);
  try {
    const entry = nextEntry();
    store.watch();
    writeFileSync(path, 'port: eighty\n');
    expect(await entry).toMatchObject({ level: 'warn', code: 'INVALID_SETTINGS' });
    expect(warnings).toEqual([]);
  } finally {
    jest.useRealTimers();
    await store.dispose();
  }
});

test('the message is masked, and the error is the original', async () => {
  const [entry, error] = [nextEntry(), new Error('refused madeUp11')];
  await failInBackground(error);
  expect((await entry).message).toMatch(/failed: refused \*{8}$/);
  expect((await entry).error).toBe(error);
});

test.each([
  ['an error', () => new Error('refused madeUp11')],
  ['a frozen one', () => Object.freeze(new Error('refused', { cause: 'madeUp11' }))],
])('the console gets %s masked, and it is left as it was', async (_, create) => {
  const error = create();
  const keys = Reflect.ownKeys(error);
  await failInBackground(error);
  expect(format(...printed.errors)).toContain('********');
  expect(format(...printed.errors)).not.toContain('madeUp');
  expect(Reflect.ownKeys(error)).toEqual(keys);
});

test.each([
  ['dispose', () => {}, 'errors'],
  ['a rollback', () => Promise.reject(new Error('no port')), 'rollbackErrors'],
])("a disposer's error in %s is masked, and the app still gets it", async (_, onReady, member) => {
  await read({ env: { APP_KEY: 'madeUp16' } }, { key: setting.string('key', { secret: true }) });
  const thrown = new Error('refused madeUp16', { cause: new Error('for madeUp16') });
  const hooks = { onReady, onDispose: () => Promise.reject(thrown) };
  const db = provide('db', { useFactory: () => ({}), lifecycle: Lifecycle.Singleton, ...hooks });
  const app = createContainer({ providers: [db] });
  const error = await app
    .start()
    .then(() => app.dispose())
    .catch((error) => error);
  const asUncaught = inspect(error, { customInspect: false, depth: 5 });
  expect(error.message).toContain('refused ********');
  expect([error.stack, inspect(error, { depth: null }), asUncaught].join()).not.toContain('madeUp');
  expect(error[member][0]).toBe(thrown);
});
