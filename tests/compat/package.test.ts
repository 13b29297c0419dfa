import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkout, fixture, Folder, install, pack, root, SLOW } from './consumer.js';
import { configure, esbuild, node, own, runtimes, tsc } from './toolchain.js';

jest.setTimeout(SLOW);

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.keys(manifest.exports)
  .filter((subpath) => subpath !== './package.json')
  .map((subpath) => `unthread${subpath.slice(1)}`);
const reexports = entries.map((entry, i) => `export * as entry${i} from '${entry}';`).join('\n');

// Both start from a copy with no dist/, so the package has to build itself.
let tarball: string;
beforeAll(async () => {
  const source = checkout({ built: false });
  symlinkSync(own(''), join(source.path, 'node_modules'));
  tarball = await pack(source);
});

async function gitUrl() {
  const source = checkout({ built: false });
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  await source.run('git', 'init');
  await source.run('git', 'add', '.');
  await source.run('git', ...author, 'commit', '--no-gpg-sign', '--message=Snapshot');
  return `git+${pathToFileURL(source.path)}`;
}

describe.each([
  ['npm pack', async () => tarball],
  ['a git URL', gitUrl],
])('installed from %s, with no optional peer', (_, source) => {
  let consumer: Folder;
  beforeAll(async () => {
    consumer = (await install(await source())).copy(fixture('entries'));
  });

  test.each(runtimes)(
    'every entry point is the same by import and require on $name',
    async ({ command }) => {
      expect(JSON.parse(await consumer.run(command, 'exports.mjs', ...entries))).toEqual(
        entries.map((entry) => ({ entry, hasExports: true, differing: [] })),
      );
    },
  );

  const shared = 'true\ntrue\nhello ada\ntrue\n';
  test.each(runtimes)(
    'both reach the same tokens, metadata and ambient state on $name',
    async ({ command }) => {
      expect(await consumer.run(command, 'mixed.mjs')).toBe(shared);
    },
  );

  test('they do so in a bundle too', async () => {
    await consumer.run(
      ...esbuild,
      'mixed.mjs',
      '--format=esm',
      '--platform=node',
      '--outfile=all.mjs',
    );
    expect(await consumer.run(node, 'all.mjs')).toBe(shared);
  });

  const banner =
    "import{createRequire}from'node:module';const require=createRequire(import.meta.url);";
  test.each([
    ['all.cjs', []],
    ['all.mjs', ['--format=esm', `--banner:js=${banner}`]],
  ])('every entry point loads from the bundle %s', async (file, flags) => {
    const alone = new Folder();
    consumer.write({ 'all.ts': `${reexports}\nconsole.log('loaded');` });
    await consumer.run(
      ...esbuild,
      'all.ts',
      '--platform=node',
      `--outfile=${join(alone.path, file)}`,
      ...flags,
    );
    expect(await alone.run(node, file)).toBe('loaded\n');
  });

  test.each([
    ['7', 'module', {}],
    ['7', 'commonjs', {}],
    ['7', 'module', { module: 'preserve' }],
    ['5', 'commonjs', { module: 'commonjs', moduleResolution: 'node10' }],
  ])('it has types under tsc %s, as %s with %j', async (major, type, options) => {
    const project = consumer.inner().copy(fixture('entries/typed.ts'), 'src/typed.ts');
    const nodeTypes = { types: ['node'], typeRoots: [own('@types')] };
    await configure(project, type, { ...nodeTypes, ...options }).run(...tsc[major]);
    expect(await project.run(node, 'out/typed.js')).toBe('82\n');
  });

  test('the command runs', async () => {
    expect(await consumer.run('node_modules/.bin/unthread', '--version')).toContain(
      manifest.version,
    );
  });
});

test('the types of every entry point compile beside the peers, with no check skipped', async () => {
  const peers = [...Object.keys(manifest.peerDependencies), '@types/express', '@types/node'];
  const locked = peers.map((name) => `${name}@${require(own(`${name}/package.json`)).version}`);
  const project = await install(tarball, ...locked);
  configure(project, 'module', { types: ['node'] });
  await project.write({ 'src/import.mts': reexports, 'src/require.cts': reexports }).run(...tsc[7]);
  expect(await project.run(node, 'out/import.mjs')).toBe('');
});

test('publint finds nothing wrong', async () => {
  const printed = await new Folder().run(
    own('.bin/publint'),
    'run',
    tarball,
    '--strict',
    '--level=warning',
  );
  expect(printed).toContain('All good');
});

test('@arethetypeswrong/cli finds nothing wrong', async () => {
  expect(await new Folder().run(own('.bin/attw'), tarball)).toContain('No problems found');
});
