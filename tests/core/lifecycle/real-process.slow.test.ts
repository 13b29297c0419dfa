import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = async (name, ...args) =>
  (
    await promisify(execFile)(
      process.execPath,
      ['--expose-gc', join(__dirname, 'fixtures', name), ...args],
      {
        timeout: 30_000,
      },
    )
  ).stdout;

test.each([
  ['failure', 'CONSTRUCTION_FAILED'],
  ['timeout', 'START_TIMEOUT'],
])(
  'after a %s in start, the port is free, the file is closed and the process exits',
  async (how, code) => {
    expect(JSON.parse(await run('failed-start.mjs', how))).toEqual({
      code,
      path: ['worker'],
      fileClosed: true,
    });
  },
);

test("a scope's asynchronous disposer can use and dispose, in an app that never called run", async () => {
  expect(await run('scope-disposer.mjs')).toBe('value\n');
});

test('an app without run or asynchronous providers leaves promises untracked', async () => {
  expect(await run('idle-hooks.mjs')).toBe('false\n');
});

test.each(['Transient', 'Singleton', 'ResolutionScoped', 'ContainerScoped'])(
  '1,000 %s factories may each resolve the next',
  async (lifecycle) => {
    expect(await run('deep-chain.mjs', lifecycle)).toBe('1000\n');
  },
);

test("a timer that outlives a disposed child does not keep the child's values", async () => {
  const lines = (await run('timer-outlives-child.mjs')).trim().split('\n');
  expect(lines.map((line) => line.split(' ')[1])).toEqual(Array(7).fill('collected'));
});

test.each([
  'a failed start',
  "a child's failed start",
  'a dropped child that took STOPPING',
  'a dropped child that once listened',
  'a job that begins the next',
])('%s leaves nothing behind, 10,000 times over', async (work) => {
  expect(parseFloat(await run('heap.mjs', work))).toBeLessThan(150);
});
