import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { brokenAmong, linksOf } from '../support/markdown-links.js';
import { checkout, fixture, Folder, install, pack, root, SLOW } from './consumer.js';
import { configure, esbuild, node, nodes, own, runtimes, tsc } from './toolchain.js';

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
  // What trying the examples leaves in a checkout has to stay out of the package.
  source.write({ 'examples/recipes/next/node_modules/left/index.js': '' });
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

describe('the installed package', () => {
  let consumer: Folder;
  let folder: string;
  let files: string[];
  beforeAll(async () => {
    consumer = await install(tarball);
    folder = join(consumer.path, 'node_modules/unthread');
    files = readdirSync(folder, { recursive: true }) as string[];
  });

  test('has no broken link', () => {
    const links = linksOf(
      folder,
      files.filter((file) => file.endsWith('.md')),
    );
    expect(links.map(({ target }) => target)).toEqual(
      expect.arrayContaining(['examples/service', 'CONTRIBUTING.md', 'docs/graph.png']),
    );
    expect(brokenAmong(folder, links)).toEqual([]);
  });

  test("has no test for a user's runner to find, and none of an example's packages", async () => {
    const unwanted =
      /\.(test|spec)\.|(^|\/)(tests?|__tests__|__mocks__|node_modules)\/|package-lock/;
    expect(files.filter((file) => unwanted.test(file))).toEqual([]);
    const printed = await consumer.run(nodes.at(-1).command, '--test', '--test-reporter=tap');
    expect(printed).toContain('# tests 0');
  });

  test('maps each throw of each entry point, and of the command, to a throw in its source', () => {
    const main = Object.values<{ require?: string; module?: string }>(manifest.exports);
    const built = [...main.flatMap((each) => each.require ?? []), manifest.bin.unthread];
    for (const file of [...built, 'dist/esm/core/link/report.js'].map((at) => join(folder, at))) {
      const code = readFileSync(file, 'utf8');
      const [, name] = /\/\/# sourceMappingURL=(.+)\n$/.exec(code);
      const map = new TraceMap(readFileSync(join(dirname(file), name), 'utf8'));
      const originals = code.split('\n').flatMap((text, index) => {
        const column = text.search(/(?<=^ *|\) )throw /);
        if (column < 0) return [];
        const { source, line } = originalPositionFor(map, { line: index + 1, column });
        // esbuild's own helpers, in the files that are not minified, have no source.
        if (!source && text.startsWith(' ')) return [];
        const original =
          map.sourcesContent[map.sources.indexOf(source)] ??
          readFileSync(join(dirname(file), source), 'utf8');
        return original.split('\n')[line - 1];
      });
      expect([file, originals.length > 0]).toEqual([file, true]);
      expect(originals.filter((line) => !line.includes('throw'))).toEqual([]);
    }
  });

  const misuses = {
    unthread: 'createContainer().resolve("absent")',
    'unthread/core': 'createContainer().resolveAsync("absent")',
    'unthread/node': 'runApp({}, { absent: 1 })',
    'unthread/settings': 'setting.number("")',
    'unthread/plugins': 'discoverModules("absent")',
    'unthread/testing': 'isolate()',
    'unthread/fastify': 'unthreadFastify({}, {})',
    'unthread/express': 'scopePerRequest()',
    'unthread/hono': 'scopePerRequest()',
  };

  describe.each([nodes[0], nodes.at(-1)])('an uncaught error on $name', ({ command }) => {
    test.each(entries)('from %s prints one short statement, and a trace', async (entry) => {
      consumer.write({ 'misuse.cjs': `require('${entry}').${misuses[entry]};` });
      const printedWith = (...flags: string[]) =>
        consumer.run(command, ...flags, 'misuse.cjs').then(
          () => [],
          (error) => error.cause.stderr.split('\n'),
        );
      for (const [flags, place] of [
        [[], /unthread\/dist\/\w+\.js:\d+/],
        [['--enable-source-maps'], /unthread\/src\/[\w/-]+\.ts:\d+/],
      ] as const) {
        const lines = await printedWith(...flags);
        const [where, statement] = lines;
        expect(where).toMatch(place);
        expect(existsSync(where.replace(/^file:\/\/|:\d+$/g, ''))).toBe(true);
        expect(statement).toMatch(/^\s*(if .*)?(throw|return new|const \w+ = new) /);
        expect(statement.length).toBeLessThan(160);
        expect(lines.find((line) => line.startsWith('    at '))).toMatch(place);
      }
    });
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
