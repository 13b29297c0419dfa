import { createContainer } from 'unthread/core';
import { runApp } from 'unthread/node';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** Runs the app to its end. `signals` says what to send when it prints a line. */
async function run(ways, signals = {}) {
  const child = spawn(
    process.execPath,
    [join(__dirname, 'fixtures/app.mjs'), JSON.stringify(ways)],
    {
      timeout: 30_000,
      killSignal: 'SIGKILL',
    },
  );
  const lines = [];
  let errors = '';
  const react = (line) => signals[line] && child.kill(signals[line]);
  createInterface(child.stdout).on('line', (line) => (lines.push(line), react(line)));
  createInterface(child.stderr).on('line', (line) => ((errors += `${line}\n`), react(line)));
  const [code, signal] = await once(child, 'close');
  return { code: code ?? signal, lines, errors };
}

const WHEN_READY = { 'onReady worker': 'SIGTERM' };
const SHUTDOWN = ['onStop worker', 'onStop db', 'onDispose worker', 'onDispose db', 'handlers 0'];

test.concurrent.each(['SIGTERM', 'SIGINT'])(
  '%s shuts it down, and it exits with 0',
  async (signal) => {
    expect(await run({}, { 'onReady worker': signal })).toEqual({
      code: 0,
      lines: ['onStart db', 'onStart worker', 'onReady db', 'onReady worker', ...SHUTDOWN],
      errors: '',
    });
  },
);

test.concurrent('so does a dispose from inside', async () => {
  const { code, lines } = await run({ onReady: 'disposes' });
  expect([code, lines.slice(4)]).toEqual([0, SHUTDOWN]);
});

test.concurrent('a signal during the start undoes it, and nothing gets ready', async () => {
  expect(await run({ onStart: 'slow' }, { 'onStart worker': 'SIGTERM' })).toEqual({
    code: 0,
    lines: ['onStart db', 'onStart worker', ...SHUTDOWN],
    errors: '',
  });
});

test.concurrent.each([
  [{ onStart: 'fails' }, {}],
  [{ onReady: 'fails' }, {}],
  [{ onStop: 'fails' }, WHEN_READY],
  [{ onDispose: 'fails' }, WHEN_READY],
  [{ onReady: 'disposes', onDispose: 'fails' }, {}],
])('with %j it prints the failure, closes all and exits with 1', async (ways, signals) => {
  const { code, lines, errors } = await run(ways, signals);
  expect([code, lines.slice(-5)]).toEqual([1, SHUTDOWN]);
  expect(errors).toMatch(/worker.*out of order/);
});

test.concurrent.each([
  [{ onStop: 'hangs' }, WHEN_READY],
  [{ onDispose: 'hangs' }, WHEN_READY],
  [{ onReady: 'hangs' }, WHEN_READY],
  [{ onStart: 'hangs' }, { 'onStart worker': 'SIGTERM' }],
  [{ onReady: 'fails', onStop: 'hangs' }, {}],
])('with %j it names the provider, closes the rest and exits with 1', async (ways, signals) => {
  const { code, lines, errors } = await run({ ...ways, timeout: 300 }, signals);
  expect([code, lines.slice(-2)]).toEqual([1, ['onDispose db', 'handlers 0']]);
  expect(errors).toMatch(/waiting for worker[^]*STOP_TIMEOUT/);
});

test.concurrent('a second signal ends it at once', async () => {
  const { code, lines } = await run(
    { onStop: 'hangs' },
    { ...WHEN_READY, 'onStop worker': 'SIGINT' },
  );
  expect([code, lines.at(-1)]).toEqual([130, 'onStop worker']);
});

test.concurrent.each(['SIGINT', 'SIGTERM'])(
  '%s twice within half a second is one signal',
  async (signal) => {
    const { code, lines } = await run(
      { onStop: 'slow' },
      { 'onReady worker': signal, 'onStop worker': signal },
    );
    expect([code, lines.slice(-5)]).toEqual([0, SHUTDOWN]);
  },
);

test.concurrent('the same signal later is a second one', async () => {
  const ways = { onRun: 'serves', onStop: 'hangs', drainDelay: 700 };
  const { code } = await run(ways, { 'onRun worker': 'SIGTERM', 'onStop worker': 'SIGTERM' });
  expect(code).toBe(143);
});

describe('onRun', () => {
  test.concurrent('that sleeps on STOPPING ends in order behind a slow onStop', async () => {
    const { code, lines, errors } = await run(
      { onRun: 'sleeps', onStop: 'slow' },
      { 'onRun worker': 'SIGTERM' },
    );
    expect([code, lines.slice(-5), errors]).toEqual([0, SHUTDOWN, '']);
  });

  test.concurrent(
    'that fails is reported once, and gives an orderly stop with the exit code 1',
    async () => {
      const { code, lines, errors } = await run({ onRun: 'fails' });
      expect([code, lines.slice(-5)]).toEqual([1, SHUTDOWN]);
      expect(errors.match(/The onRun of worker failed/g)).toHaveLength(1);
    },
  );
});

describe('drainDelay', () => {
  test.concurrent('aborts STOPPING at once, serves on, and is no part of the timeout', async () => {
    const ways = { onRun: 'serves', drainDelay: 1500, timeout: 1000 };
    const { code, lines } = await run(ways, { 'onRun worker': 'SIGTERM' });
    expect([code, lines.slice(-7)]).toEqual([0, ['not ready', 'served true', ...SHUTDOWN]]);
  });

  // The delay is longer than a run may take.
  test.concurrent.each([
    ['SIGINT', { onRun: 'sleeps' }, { 'onRun worker': 'SIGINT' }],
    [
      'SIGINT during the delay',
      { onRun: 'serves' },
      { 'onRun worker': 'SIGTERM', 'served true': 'SIGINT' },
    ],
    ['a dispose from inside', { onReady: 'disposes' }, {}],
    ['a dispose during the delay', { onRun: 'disposesOnAbort' }, { 'onRun worker': 'SIGTERM' }],
    ['SIGTERM during the start', { onStart: 'slow' }, { 'onStart worker': 'SIGTERM' }],
  ])('is skipped by %s', async (_, ways, signals) => {
    const { code, lines } = await run({ ...ways, drainDelay: 60_000 }, signals);
    expect([code, lines.slice(-2)]).toEqual([0, SHUTDOWN.slice(-2)]);
  });
});

test.concurrent('it says so if something keeps the process alive after a shutdown', async () => {
  const advice = '  Fix: Give the provider that opens it an onStop or onDispose hook.';
  const { errors } = await run(
    { onReady: 'leaks', timeout: 1000 },
    { ...WHEN_READY, [advice]: 'SIGTERM' },
  );
  expect(errors).toMatch(/keeps the process alive.*Timeout/);
});

test.concurrent('it says so too if a start that failed has left something open', async () => {
  const advice = '  Fix: Give the provider that opens it an onStop or onDispose hook.';
  const { errors } = await run(
    { onStart: 'leaksAndFails', timeout: 1000 },
    { [advice]: 'SIGTERM' },
  );
  expect(errors).toMatch(/out of order[^]*keeps the process alive.*Timeout/);
});

test.concurrent(
  'after a signal, a disposer that fails and leaves a handle cannot keep it alive',
  async () => {
    const { code, errors } = await run({ onDispose: 'leaksAndFails', timeout: 1000 }, WHEN_READY);
    expect([code, errors]).toEqual([1, expect.stringMatching(/out of order[^]*OPEN_HANDLES/)]);
  },
);

test.concurrent("process.emit('SIGINT') with no argument is an orderly stop", async () => {
  const { code, lines, errors } = await run({ onReady: 'emitsSigint', drainDelay: 60_000 });
  expect([code, lines.slice(-5), errors]).toEqual([0, SHUTDOWN, '']);
});

test.concurrent.each(['onStart', 'onReady'])(
  'startTimeout ends a process whose %s hangs, and names the provider',
  async (hook) => {
    const { code, lines, errors } = await run({ [hook]: 'hangs', startTimeout: 300 });
    expect([code, lines.slice(-2)]).toEqual([1, ['onDispose db', 'handlers 0']]);
    expect(errors).toMatch(/took more than 300 ms while waiting for worker[^]*START_TIMEOUT/);
    expect(errors).not.toContain('STOP_TIMEOUT');
  },
);

test.concurrent('a hook that hangs while that start is undone is reported too', async () => {
  const ways = { onReady: 'hangs', dbStop: 'hangs', startTimeout: 300, timeout: 2500 };
  const { code, errors } = await run(ways);
  expect([code, errors]).toEqual([
    1,
    expect.stringMatching(/START_TIMEOUT[^]*for db[^]*STOP_TIMEOUT/),
  ]);
});

describe('signals', () => {
  test.concurrent('names the signals that shut it down, each with the delay', async () => {
    const ways = { signals: ['SIGHUP', 'SIGHUP'], onRun: 'serves', drainDelay: 1500 };
    const { code, lines } = await run(ways, { 'onRun worker': 'SIGHUP' });
    expect([code, lines.slice(-6)]).toEqual([0, ['served true', ...SHUTDOWN]]);
  });

  test.concurrent.each([[['SIGHUP']], [[]]])('%j leaves SIGTERM to Node', async (signals) => {
    const { code, lines } = await run({ signals }, WHEN_READY);
    expect([code, lines.at(-1)]).toEqual(['SIGTERM', 'onReady worker']);
  });
});

test.each([
  [undefined, {}],
  [createContainer(), { timeout: '8s' }],
  [createContainer(), { timeOut: 5 }],
  [createContainer(), { drainDelay: '5s' }],
  [createContainer(), { drainDelay: -1 }],
  [createContainer(), { drainDelay: Infinity }],
])('%p with %p is refused', async (container, options: any) => {
  await expect(runApp(container, options)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});
