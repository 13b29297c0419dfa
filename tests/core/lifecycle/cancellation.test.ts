// After STOPPING has aborted, a task may end with its library's own word for that.
import { createContainer } from 'unthread';
import { once } from 'node:events';
import { holder, ONCE } from '../../support/providers.js';
import { watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
const errorWith = (members) => Object.assign(new Error('no more'), members);
const causedBy = (cause) => new Error('outer', { cause: new Error('inner', { cause }) });
class APIUserAbortError extends Error {}
const circle = errorWith({});
circle.cause = circle;

async function codesAfter(errorOf) {
  const onRun = (_, signal) => once(signal, 'abort').then(() => Promise.reject(errorOf(signal)));
  const app = createContainer({ providers: [holder('task', [], { ...ONCE, onRun })] });
  await app.start();
  await app.dispose();
  return printed.errors.map(({ code }) => code);
}

test.each([
  ["the signal's reason, deep down", ({ reason }) => causedBy(reason)],
  ['an AbortError, deep down', () => causedBy(errorWith({ name: 'AbortError' }))],
  ['a CanceledError', () => errorWith({ name: 'CanceledError' })],
  ['a CancelError', () => errorWith({ name: 'CancelError' })],
  ['a class that sets no name', () => new APIUserAbortError()],
  ['the code ERR_CANCELED', () => errorWith({ code: 'ERR_CANCELED' })],
  ['the code ECANCELED', () => causedBy(errorWith({ code: 'ECANCELED' }))],
  ["gRPC's status", () => errorWith({ code: 1, metadata: {} })],
])('%s is a normal end', async (_, errorOf) => {
  expect(await codesAfter(errorOf)).toEqual([]);
});

test.each([
  ['an aborted transaction', errorWith({ name: 'TransactionAbortedError' })],
  ['a connection that timed out', errorWith({ code: 'ECONNABORTED' })],
  ['the word in a message', new Error('The order was cancelled')],
  ['an exit code of 1', errorWith({ code: 1 })],
  ['an error that is its own cause', circle],
  ['undefined', undefined],
])('%s is still reported', async (_, error) => {
  expect(await codesAfter(() => error)).toEqual(['RUN_FAILED']);
});
