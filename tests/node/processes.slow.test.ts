// runApp and setLogger in real processes: under a parent, under Vitest, and beside axios.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const scratch = mkdtempSync(join(tmpdir(), 'run-app-'));
afterAll(() => rmSync(scratch, { recursive: true }));
const fixture = (name) => join(__dirname, 'fixtures', name);

const node = (args, env = {}) =>
  new Promise<any>((resolve) =>
    execFile(process.execPath, args, { env, timeout: 50_000 }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );

async function underParent(args, env = {}) {
  const STEPS = join(mkdtempSync(join(scratch, 'case-')), 'steps');
  const { stdout, stderr } = await node([fixture('parent.cjs'), ...args], { STEPS, ...env });
  const steps = readFileSync(STEPS, 'utf8').trim().replace(/^\d+ /gm, '').split('\n');
  return { ...JSON.parse(stdout), steps, stderr };
}

const STOPPED = { end: 0, steps: ['ready', 'closed', 'exit 0'], stderr: '' };

describe.each(['cluster', 'fork'])('a child of %s', (how) => {
  test.concurrent('exits with 1 when its start fails, and can still send a message', async () => {
    expect(await underParent([how], { START: 'fails' })).toEqual({
      end: 1,
      messages: ['over'],
      steps: ['closed', 'exit 1'],
      stderr: expect.stringContaining('out of order'),
    });
  });

  test.concurrent('exits with 0 on a signal', async () => {
    expect(await underParent([how, 'SIGTERM'])).toMatchObject(STOPPED);
  });
});

test.concurrent(
  'a worker whose failed start has left a handle open still exits with 1',
  async () => {
    const { end, stderr } = await underParent(['cluster'], { START: 'leaks' });
    expect([end, stderr]).toEqual([1, expect.stringMatching(/out of order[^]*OPEN_HANDLES/)]);
  },
);

test.concurrent('worker.disconnect() is an orderly stop', async () => {
  expect(await underParent(['cluster', 'disconnect'])).toMatchObject(STOPPED);
});

test.concurrent(
  'a hook that trips over the server which that has closed is only told',
  async () => {
    expect(await underParent(['cluster', 'disconnect'], { CLOSE: 'always' })).toMatchObject({
      ...STOPPED,
      stderr: expect.stringMatching(/web[^]*ALREADY_CLOSED|ALREADY_CLOSED[^]*web/),
    });
  },
);

test.concurrent('a worker that was disconnected before runApp stops at once', async () => {
  const result = await underParent(['cluster', 'disconnect'], { START: 'after disconnect' });
  expect(result).toMatchObject({ end: 0, stderr: '' });
  expect(result.steps).not.toContain('ready');
});

test.concurrent(
  'a forked child runs on when its parent lets go of it, as a daemon does',
  async () => {
    const { end, steps } = await underParent(['fork', 'disconnect', 'SIGKILL']);
    expect([end, steps]).toEqual(['SIGKILL', ['ready']]);
  },
);

test.concurrent("under Vitest's fake timers it ends, and the worker goes on", async () => {
  const config = join(scratch, 'vitest.config.mjs');
  const options = { pool: 'forks', include: ['under-vitest.mjs'], testTimeout: 40_000 };
  writeFileSync(config, `export default ${JSON.stringify({ cacheDir: scratch, test: options })};`);
  const vitest = join(dirname(require.resolve('vitest/package.json')), 'vitest.mjs');
  const args = [vitest, 'run', '--dir', fixture('.'), '--config', config, '--reporter=json'];
  const { code, stdout } = await node(args);
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { numPassedTests: 2 }]);
});

test.concurrent.each([
  ['its own error', 'plain', 0, /^$/],
  ['an error that wraps that', 'wrapped', 0, /^$/],
  ['any other error', 'unrelated', 1, /out of order[^]*RUN_FAILED/],
])('drainDelay is kept when an onRun on axios ends with %s', async (_, way, exit, errors) => {
  const { code, stdout, stderr } = await node([fixture('polls.mjs'), way]);
  expect([code, stderr]).toEqual([exit, expect.stringMatching(errors)]);
  expect(Number(stdout)).toBeGreaterThan(500);
});

describe('setLogger', () => {
  const entriesOf = (stdout) => stdout.trim().split('\n').map(JSON.parse);
  const OF_A_COPY = ['warn', null, expect.stringContaining('timeOut')];

  test.concurrent('gets what every entry point and copy prints, with no secret', async () => {
    const env = { LOGGER: 'prints', APP_API_KEY: 'madeUp12', APP_API_KYE: '' };
    const { code, stdout, stderr } = await node([fixture('logs.mjs')], env);
    expect([code, stderr]).toEqual([1, '']);
    expect(entriesOf(stdout)).toEqual([
      OF_A_COPY,
      ['warn', 'NEAR_MISS', expect.stringContaining('APP_API_KEY')],
      ['error', 'CONSTRUCTION_FAILED', expect.stringContaining('refused ********')],
    ]);
  });

  test.concurrent.each(['prints', 'slow'])(
    'that %s gets the faults before exit 2',
    async (LOGGER) => {
      const { code, stdout, stderr } = await node([fixture('logs.mjs')], { LOGGER });
      const faults = ['error', 'INVALID_SETTINGS', expect.stringContaining('apiKey is required')];
      expect([code, entriesOf(stdout), stderr]).toEqual([2, [OF_A_COPY, faults], '']);
    },
  );

  test.concurrent.each([
    ['hangs', /^$/],
    ['rejects', /apiKey is required[^]*the log is closed/],
  ])('that %s does not keep the process from exit 2', async (LOGGER, errors) => {
    const { code, stderr } = await node([fixture('logs.mjs')], { LOGGER });
    expect([code, stderr]).toEqual([2, expect.stringMatching(errors)]);
  });
});

test.concurrent(
  "Node's own report of an uncaught error of the container shows no secret",
  async () => {
    const { code, stderr } = await node([fixture('logs.mjs')], { APP_API_KEY: 'madeUp13' });
    expect([code, stderr]).toEqual([1, expect.stringContaining('refused ********')]);
    expect(stderr).not.toContain('madeUp13');
  },
);
