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

async function runJest(file, transform = {}) {
  const config = { roots: [fixtures], testMatch: [join(fixtures, file)], transform };
  const jestBin = require.resolve('jest/bin/jest');
  return JSON.parse((await node(jestBin, '--json', '--config', JSON.stringify(config))).stdout);
}

async function runVitest(files) {
  const config = join(root, 'build', 'vitest.config.mjs');
  mkdirSync(dirname(config), { recursive: true });
  // As when it is installed, the package is left to Node, and resetModules does not reload it.
  const server = '{ deps: { external: [/\\/dist\\//] } }';
  writeFileSync(
    config,
    `export default { test: { include: ['${files}'], testTimeout: 60000, server: ${server} } };`,
  );
  const vitest = join(dirname(require.resolve('vitest/package.json')), 'vitest.mjs');
  const args = [vitest, 'run', '--dir', fixtures, '--config', config, '--reporter=json'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: root }).catch(
    (error) => error,
  );
  return JSON.parse(stdout);
}

test('the suite passes under Jest, with its globals', async () => {
  expect(await runJest('jest.cjs')).toMatchObject({ success: true, numPassedTests: 6 });
});

test.each([
  [
    'Jest',
    () =>
      runJest('mocking/on-jest.cjs', {
        'mocking/.*\\.js$': join(fixtures, 'mocking/transform.cjs'),
      }),
  ],
  ['Vitest', () => runVitest('mocking/on-vitest.mjs')],
])("reloaded and mocked files don't go unnoticed under %s", async (_, run) => {
  const { testResults, numPassedTests } = await run();
  expect(testResults[0].assertionResults.flatMap((each) => each.failureMessages)).toEqual([]);
  expect(numPassedTests).toBe(7);
});

test('under Vitest the suite passes, and a failing afterEach fails its own test alone', async () => {
  const { numPassedTests, testResults } = await runVitest('vitest*.mjs');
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
