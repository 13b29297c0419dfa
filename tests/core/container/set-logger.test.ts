import { createContainer, Lifecycle, provide, setLogger } from 'unthread';
import { thrownBy } from '../../support/faults.js';
import { watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
let entries;
beforeEach(() => {
  entries = [];
  setLogger((entry) => entries.push(entry));
});
afterEach(() => setLogger(undefined));

const TYPO = 'start() ignores the option timeOut. Did you mean timeout?';
const causeWarning = () => createContainer().start({ timeOut: 5 } as never);

async function rejectInBackground(thrown) {
  const app = createContainer();
  await app.runInScope((scope) => scope.waitUntil(Promise.reject(thrown)));
  await app.dispose();
}

test('a warning goes to it and not to the console, until undefined restores that', async () => {
  await causeWarning();
  expect(entries).toStrictEqual([{ level: 'warn', code: undefined, message: TYPO }]);
  expect(printed.warnings).toEqual([]);
  setLogger(undefined);
  await causeWarning();
  expect([entries.length, printed.warnings]).toEqual([1, [TYPO]]);
});

test('an error comes with its code, and as it was thrown', async () => {
  const cause = new Error('lost');
  const entry = new Promise(setLogger);
  const onRun = () => Promise.reject(cause);
  const task = provide('task', { useFactory: () => ({}), lifecycle: Lifecycle.Singleton, onRun });
  await createContainer({ providers: [task] }).start();
  expect(await entry).toMatchObject({
    level: 'error',
    code: 'RUN_FAILED',
    message: expect.stringMatching(/^The onRun of task failed.*lost/),
    error: { cause },
  });
  expect(printed.errors).toEqual([]);
});

test.each([
  ['text', 'text', undefined],
  [undefined, 'undefined', undefined],
  [null, 'null', null],
  [{ code: 5, message: 'odd' }, 'odd', { code: 5, message: 'odd' }],
  [Object.create(null), 'object', {}],
])('%p may be what was thrown', async (thrown, text, error) => {
  await rejectInBackground(thrown);
  const message = expect.stringMatching(`waitUntil.*failed: ${text}$`);
  expect(entries).toEqual([{ level: 'error', code: undefined, message, error }]);
});

const broken = new Error('the log is closed');
test.each([
  [
    'throws',
    () => {
      throw broken;
    },
  ],
  ['rejects', () => Promise.reject(broken)],
])('if it %s, the console gets both, and the next entry goes to it again', async (_, write) => {
  const spy = jest.fn(write);
  setLogger(spy);
  const lost = new Error('lost');
  await causeWarning();
  await rejectInBackground(lost);
  await new Promise(setImmediate);
  expect(printed).toEqual({ warnings: [TYPO], errors: [broken, lost, broken] });
  expect(spy).toHaveBeenCalledTimes(2);
});

test('a warning that the logger itself causes goes to the console', async () => {
  setLogger((entry) => (entries.push(entry), causeWarning()));
  await causeWarning();
  expect([entries.length, printed.warnings]).toEqual([1, [TYPO]]);
});

test.each([[console], [null], ['pino']])('a wrong argument changes nothing (%#)', async (write) => {
  expect(thrownBy(() => setLogger(write as never))).toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringMatching(/setLogger.*must be a function/),
  });
  await causeWarning();
  expect(entries).toHaveLength(1);
});
