import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const root = join(__dirname, '../..');
const fixtures = join(__dirname, 'fixtures');

const node = (...args) =>
  promisify(execFile)(process.execPath, args, { cwd: root }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });

test('the suite passes under Jest, with its globals', async () => {
  const config = { roots: [fixtures], testRegex: 'jest\\.cjs$', transform: {} };
  const jestBin = require.resolve('jest/bin/jest');
  const { stdout } = await node(jestBin, '--json', '--config', JSON.stringify(config));
  expect(JSON.parse(stdout)).toMatchObject({ success: true, numPassedTests: 6 });
});

test('under Vitest the suite passes, and a failing afterEach fails its own test alone', async () => {
  const config = join(root, 'build', 'vitest.config.mjs');
  mkdirSync(dirname(config), { recursive: true });
  writeFileSync(
    config,
    "export default { test: { include: ['vitest*.mjs'], testTimeout: 60000 } };",
  );
  const vitest = join(dirname(require.resolve('vitest/package.json')), 'vitest.mjs');
  const args = [vitest, 'run', '--dir', fixtures, '--config', config, '--reporter=json'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: root }).catch(
    (error) => error,
  );
  const { numPassedTests, testResults } = JSON.parse(stdout);
  const failed = testResults
    .flatMap(({ assertionResults }) => assertionResults)
    .filter(({ status }) => status === 'failed');
  expect([numPassedTests, failed.map(({ title }) => title)]).toEqual([10, ['is followed by it']]);
});

test('the suite passes under node:test, with its hooks passed in', async () => {
  const { stdout } = await node('--test-reporter=tap', join(fixtures, 'node-test.mjs'));
  expect(stdout).toMatch(/^# pass 9\n# fail 0$/m);
  expect(stdout).not.toMatch(/not ok/);
});
