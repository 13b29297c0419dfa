// runApp inside a test's own process, where time can be faked and a signal is only emitted.
import { createContainer, Lifecycle, provide } from 'unthread/core';
import { runApp } from 'unthread/node';
import { warning, watchConsole } from '../support/warnings.js';

const printed = watchConsole();
beforeEach(() => void jest.useFakeTimers());
afterEach(() => {
  jest.useRealTimers();
  process.exitCode = undefined;
});

const service = (name, hooks) =>
  provide(name, { useFactory: () => ({}), lifecycle: Lifecycle.Singleton, ...hooks });
const after = (ms) => () => new Promise((resolve) => setTimeout(resolve, ms));

test.each([
  [{ timeout: '8s' }, /timeout of runApp.*0 or more milliseconds, but is of type string/],
  [{ startTimeout: -1 }, /startTimeout of runApp.*but is -1/],
  [{ startTimeout: NaN }, /startTimeout of runApp.*but is NaN/],
  [{ drainDelay: Infinity }, /drainDelay of runApp.*but is Infinity/],
  [{ startTimeOut: 5 }, /no option startTimeOut. Did you mean startTimeout/],
  [{ signals: 'SIGTERM' }, /signals of runApp.*must be an array/],
  [{ signals: [15] }, /signals of runApp.*of type number/],
  [{ signals: ['sigterm'] }, /signals of runApp.*sigterm.*Did you mean SIGTERM/],
  [{ signals: ['toString'] }, /signals of runApp.*toString/],
  [{ signals: ['SIGTERM', 'SIGKILL'] }, /SIGKILL, which no process can catch/],
  [8000, /must be an object/],
])('%p is refused by name, and nothing starts', async (options: any, message) => {
  const onStart = jest.fn();
  const app = createContainer({ providers: [service('db', { onStart })] });
  await expect(runApp(app, options)).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringMatching(message),
  });
  expect([onStart.mock.calls, process.listenerCount('SIGTERM')]).toEqual([[], 0]);
});

describe('STILL_STARTING', () => {
  test.each(['onStart', 'onReady'])('names a slow %s after ten seconds, once', async (hook) => {
    const providers = [
      service('cache', { onStart: after(5) }),
      service('db', { [hook]: after(60_000) }),
    ];
    const running = runApp(createContainer({ providers }));
    await jest.advanceTimersByTimeAsync(9999);
    expect(printed.warnings).toEqual([]);
    await jest.runAllTimersAsync();
    expect(printed.warnings).toEqual([warning('STILL_STARTING', 'waiting for db\\.')]);
    process.emit('SIGTERM');
    await running;
    expect([process.exitCode, printed.errors]).toEqual([undefined, []]);
  });

  test('is not given once the start is over, and no timer is left', async () => {
    const running = runApp(
      createContainer({ providers: [service('db', { onStart: after(9000) })] }),
    );
    await jest.advanceTimersByTimeAsync(9000);
    expect(jest.getTimerCount()).toBe(0);
    process.emit('SIGINT');
    await running;
    expect(printed.warnings).toEqual([]);
  });
});

test('an onRun that fails during drainDelay is reported, and the app serves on', async () => {
  const onStop = jest.fn();
  const onRun = (_, signal) =>
    new Promise((_, reject) => signal.addEventListener('abort', () => reject(new Error('lost'))));
  const app = createContainer({ providers: [service('poller', { onRun, onStop })] });
  const running = runApp(app, { drainDelay: 3000 });
  await jest.advanceTimersByTimeAsync(1);
  process.emit('SIGTERM');
  await jest.advanceTimersByTimeAsync(2999);
  expect([printed.errors, process.exitCode]).toMatchObject([[{ code: 'RUN_FAILED' }], 1]);
  expect([await app.runInScope(() => 'served'), onStop.mock.calls]).toEqual(['served', []]);
  await jest.advanceTimersByTimeAsync(1);
  await running;
  expect(onStop).toHaveBeenCalledTimes(1);
});
