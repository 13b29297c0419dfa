// The adapters' own tests, tests/http, on each framework's oldest version and on one between.
// `npm test` and `test:slow` run them on the newest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fixture, Folder, root, SLOW } from './consumer.js';
import { node, own, tsc } from './toolchain.js';

jest.setTimeout(2 * SLOW);

const manifestOf = (folder: string) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** Inside the checkout, so that a project finds there whatever its own set does not pin. */
const scratch = join(root, 'build/frameworks');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A copy of the package and of its tests, in which a framework's name leads to the set's version. */
function projectOn(set: string): Folder {
  mkdirSync(scratch, { recursive: true });
  const project = new Folder(scratch);
  const tests = ['tests/http', 'tests/support', 'tests/tsconfig.json', 'jest.config.ts'];
  for (const path of ['package.json', 'src', 'dist', ...tests]) {
    project.copy(join(root, path), path);
  }
  mkdirSync(join(project.path, 'examples'));
  const folder = join(__dirname, `frameworks-${set}`);
  for (const name of Object.keys(manifestOf(folder).dependencies)) {
    const link = join(project.path, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(folder, 'node_modules', name), link);
  }
  return project;
}

const versionIn = (project: Folder, name: string) =>
  manifestOf(join(project.path, 'node_modules', name)).version;

test('the oldest set has the lowest version of each range that package.json promises', () => {
  const project = projectOn('oldest');
  const [fastify, express4, express, hono] = ['fastify', 'express4', 'express', 'hono'].map(
    (name) => `^${versionIn(project, name)}`,
  );
  expect(manifestOf(root).peerDependencies).toEqual({
    fastify,
    express: `${express4} || ${express}`,
    hono,
  });
});

// Each test that is left out gives its reason, beside its call of testIf.
test.concurrent.each([
  ['oldest', 5],
  ['between', 1],
])('tests/http passes on the %s set, with %i left out', async (set, leftOut) => {
  const project = projectOn(set);
  const flags = ['--experimental-vm-modules', '--expose-gc'];
  const options = ['--runInBand', '--json', '--selectProjects', 'default', 'slow'];
  await project.run(node, ...flags, own('jest/bin/jest.js'), ...options, '--outputFile=out.json');
  const { numPassedTests, numFailedTests, numPendingTests } = JSON.parse(project.read('out.json'));
  expect([numFailedTests, numPendingTests]).toEqual([0, leftOut]);
  expect(numPassedTests).toBeGreaterThan(480);
});

test("the adapters' types fit the oldest frameworks", async () => {
  const project = projectOn('oldest').copy(fixture('frameworks'), 'app');
  const compilerOptions = { module: 'nodenext', strict: true, skipLibCheck: true, noEmit: true };
  project.write({ 'tsconfig.json': { compilerOptions, include: ['app'] } });
  expect(await project.run(...tsc[6])).toBe('');
});

test('the example service serves and stops on Fastify 5.0.0', async () => {
  const project = projectOn('oldest').copy(join(root, 'build/examples/service'), 'service');
  const loaded = await project.run(node, '-p', "require('fastify')().version");
  expect(loaded.trim()).toBe('5.0.0');

  const args = ['--liftoff-only', 'service/main.js', '--http.port', '0'];
  const env = { SHOP_HTTP_DRAIN_DELAY: '50ms' };
  const service = spawn(node, args, { cwd: project.path, env });
  const [exit, stderr] = [once(service, 'close'), service.stderr.toArray()];
  try {
    let status: number;
    for await (const line of createInterface(service.stdout)) {
      const [, origin] = /Server listening at (http:[^"]+)/.exec(line) ?? [];
      if (!origin) continue;
      ({ status } = await fetch(`${origin}/orders`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ email: 'a@example.com', cents: 500, gateway: 'card' }),
      }));
      service.kill('SIGTERM');
    }
    expect([status, await exit, (await stderr).join('')]).toEqual([201, [0, null], '']);
  } finally {
    service.kill('SIGKILL');
  }
});
