// The adapters inside other people's tests: under each runner's fake timers, and under jsdom.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

jest.setTimeout(180_000);

const cwd = join(__dirname, 'fixtures/runners');
const testTimeout = 20_000;

function node(args: string[], env = {}) {
  const options = { cwd, env: { PATH: process.env.PATH, ...env }, timeout: 170_000 };
  return promisify(execFile)(process.execPath, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}

function runJest(testRegex: string, env?) {
  const testSequencer = './in-order.cjs';
  const config = { rootDir: cwd, testRegex, testSequencer, testTimeout, transform: {} };
  const args = ['--json', '--runInBand', '--config', JSON.stringify(config)];
  return node([require.resolve('jest/bin/jest'), ...args], env);
}

describe.each(['before', 'after'])(
  'fake timers that are installed %s the package loads',
  (when) => {
    const env = { CLOCK_INSTALLED: when };

    test.concurrent("Jest's", async () => {
      const { stdout } = await runJest('fake-timers\\.jest', env);
      expect(JSON.parse(stdout)).toMatchObject({ success: true, numPassedTests: 25 });
    });

    test.concurrent("Vitest's", async () => {
      const vitest = join(require.resolve('vitest/package.json'), '../vitest.mjs');
      const args = ['run', '--reporter=json', '--no-cache', `--testTimeout=${testTimeout}`];
      const { stdout } = await node([vitest, ...args], env);
      expect(JSON.parse(stdout)).toMatchObject({ success: true, numPassedTests: 26 });
    });

    test.concurrent("node:test's", async () => {
      const { stdout } = await node(['--test-reporter=tap', 'fake-timers.node.cjs'], env);
      expect(stdout).toMatch(/^# pass 26\n# fail 0$/m);
    });
  },
);

test('under jsdom the adapters work, and a later file without them is not affected', async () => {
  const { stdout, stderr } = await runJest('jsdom-\\d\\.jest');
  expect(JSON.parse(stdout)).toMatchObject({ success: true, numPassedTests: 11 });
  expect(stderr).not.toMatch(/torn down|did not exit/);
});
