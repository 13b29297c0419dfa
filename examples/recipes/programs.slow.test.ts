// Runs every recipe. None may print a warning, or have one in the wiring of any of its containers.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { OUTPUT } from '../support/recipe-output.js';

const root = join(__dirname, '../..');
const recipes = readdirSync(__dirname).filter((name) => name.endsWith('.mts'));

// The variable also reaches the REPL that one recipe starts.
const NODE_OPTIONS = '--require ./examples/support/report-warnings.cjs';
const node = (...args: string[]) =>
  // A short run is quicker if V8 does not optimise PGlite's WebAssembly.
  promisify(execFile)(process.execPath, ['--liftoff-only', ...args], {
    cwd: root,
    env: { NODE_OPTIONS, PORT: '0', DRAIN_MS: '0' },
  });

test.each(recipes)('%s runs without a warning', async (name) => {
  const running = node(`build/examples/recipes/${name.replace(/ts$/, 'js')}`);
  if (name === 'health.mts') running.child.stdout!.once('data', () => running.child.kill());
  const { stdout, stderr } = await running;
  expect(stderr).toBe('checked\n');
  if (name in OUTPUT) expect(stdout.trimEnd().split('\n')).toEqual(OUTPUT[name]);
});

test('a warning that is not printed would be found', async () => {
  const program = `
    const { createContainer, provide, Lifecycle } = require('unthread');
    const user = (name) =>
      provide(name, { deps: ['db'], useFactory: () => ({}), lifecycle: Lifecycle.Singleton });
    const db = provide('db', { useFactory: () => ({}), onDispose() {} });
    createContainer({ providers: [db, user('a'), user('b')] }).resolve('a');`;
  expect((await node('-e', program)).stderr).toMatch(/^NO_LIFECYCLE /m);
});
