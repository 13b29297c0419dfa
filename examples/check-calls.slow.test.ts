// `unthread check --calls` raises no false alarm on any example.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

const root = join(__dirname, '..');
const built = join(root, 'build', 'examples');
const files = (readdirSync(built, { recursive: true }) as string[])
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /(?<!\.test)\.[cm]?js$/.test(file));

/** These run until a signal or a person ends them. */
const ENDLESS = ['recipes/health.mjs', 'recipes/repl.mjs'];
const recipes = files.filter(
  (file) => /^recipes\/[^/]+\.mjs$/.test(file) && !ENDLESS.includes(file),
);

/** An app is the file that its `main` takes the modules from. */
const apps = files
  .filter((file) => /^(?!recipes\/)[^/]+\/main\.m?js$/.test(file))
  .map((main) => {
    const [folder] = main.split('/');
    return (
      files.find((file) => new RegExp(`^${folder}/(app|${folder})\\.m?js$`).test(file)) ?? main
    );
  });

async function check(file: string, env = {}) {
  const flags = ['--calls', '--json', '--max-warnings=0', '--timeout=120'];
  // A short run is quicker if V8 does not optimise PGlite's WebAssembly.
  const args = ['--liftoff-only', 'dist/cli.js', 'check', file, ...flags];
  const running = promisify(execFile)(process.execPath, args, {
    cwd: root,
    env: { PORT: '0', ...env },
  });
  const { stdout, stderr } = await running.catch((error) => error);
  const result = stdout ? JSON.parse(stdout) : stderr;
  expect(result).toMatchObject({ ok: true, problems: [], warnings: [], unread: [] });
  return result.calls;
}

test('the examples are found', () => {
  expect(apps).toEqual(expect.arrayContaining(['placement/placement.js', 'service/app.js']));
  expect(recipes.length).toBeGreaterThan(20);
});

test.concurrent.each(apps)('the app %s', (file) => check(join(built, file)), 150_000);

test.concurrent.each(recipes)(
  'the recipe %s',
  async (file) => {
    const { checked, unchecked } = await check('examples/check-program.mjs', {
      PROGRAM: join(built, file),
    });
    if (/(?<![.\w])use\([A-Z]/.test(readFileSync(join(built, file), 'utf8'))) {
      expect(checked + unchecked.length).toBeGreaterThan(0);
    }
  },
  150_000,
);
