import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = async (name, ...args) =>
  (
    await promisify(execFile)(process.execPath, [join(__dirname, 'fixtures', name), ...args], {
      timeout: 30_000,
    })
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

test('an app without run or asynchronous providers leaves promises untracked', async () => {
  expect(await run('idle-hooks.mjs')).toBe('false\n');
});
