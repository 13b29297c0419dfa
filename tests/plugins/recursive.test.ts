import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { all, createContainer, provide } from 'unthread';
import { discoverModules } from 'unthread/plugins';
import { watchConsole } from '../support/warnings.js';

const printed = watchConsole();
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'plugins-')));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Makes a folder of plugins. Each entry is a file, or `link -> target`. */
function tree(...entries) {
  const root = join(mkdtempSync(join(scratch, 'app-')), 'plugins');
  mkdirSync(root);
  for (const [name, target] of entries.map((entry) => entry.split(' -> '))) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    if (target) symlinkSync(target, join(root, name));
    else writeFileSync(join(root, name), '');
  }
  return root;
}

const importer = (url) => ({ default: provide('plugin', { useValue: basename(url) }) });
const discover = (root, options = {}) =>
  discoverModules(root, { recursive: true, importer, ...options });
const namesIn = async (root, options = {}) =>
  (await discover(root, options)).map(({ name }) => name);

test('subfolders load in the order of their paths, and each module is named by its path', async () => {
  const root = tree(
    'b.js',
    'a/z.js',
    'a/b/index.js',
    'a.js',
    'a-b/index.js',
    'Z/x.js',
    'c.js/d.js',
  );
  const names = ['Z/x', 'a-b/index', 'a', 'a/b/index', 'a/z', 'b', 'c.js/d'];
  expect(await namesIn(root)).toEqual(names);
  expect(createContainer({ modules: await discover(root) }).resolve(all('plugin'))).toHaveLength(7);
  expect(await namesIn(root, { recursive: false })).toEqual(['a', 'b']);
});

test('at any depth it skips node_modules, dot folders, tests and what is compiled', async () => {
  const skipped = ['node_modules/x/index.js', '.git/x.js', 'x.test.js', 'x.d.ts', 'one.ts', 'x.md'];
  const root = tree('one.js', 'a/one.js', 'b/one.ts', ...skipped, ...skipped.map((x) => `a/${x}`));
  expect(await namesIn(root)).toEqual(['a/one', 'b/one', 'one']);
});

test.each([
  ['to its own folder', ['a/self -> .'], []],
  ['to the folder of plugins', ['a/top -> ..'], []],
  ["to the host's folder above that", ['../main.js', 'a/host -> ../..'], []],
  ['between two folders, both ways', ['b/y.js', 'a/b -> ../b', 'b/a -> ../a'], ['b/y']],
  ['to a folder outside', ['../more/y.js', 'b -> ../more'], ['b/y']],
  ['twice to one outside', ['../more/y.js', 'c -> ../more', 'b -> ../more'], ['b/y']],
  ['out and back in', ['../more/y.js', '../more/in -> ../plugins', 'b -> ../more'], ['b/y']],
  ['to an installed package', ['node_modules/p/y.js', 'p -> node_modules/p'], ['p/y']],
])('with a link %s, each plugin loads once', async (_, entries, more) => {
  expect(await namesIn(tree('a/x.js', ...entries))).toEqual(['a/x', ...more]);
});

test('a subfolder that cannot be read is an error in its turn, and onError lets the rest load', async () => {
  const root = tree('a.js', 'b -> gone', 'c -> c', 'd/x.js', 'notes.md -> gone');
  const unreadable = (name) => ({ code: 'PLUGIN_FOLDER_UNREADABLE', file: join(root, name) });
  await expect(discover(root)).rejects.toMatchObject(unreadable('b'));
  const errors = [];
  expect(await namesIn(root, { onError: (error) => errors.push(error) })).toEqual(['a', 'd/x']);
  expect(errors).toMatchObject([unreadable('b'), unreadable('c')]);
  expect(await namesIn(root, { recursive: false })).toEqual(['a']);
});

test('shared code in a subfolder is told where to go', async () => {
  await expect(discoverModules(tree('lib/util.js'), { recursive: true })).rejects.toThrow(
    /util\.js exports no module[^]*out of the folder/,
  );
});

test.each([
  [{ recursive: 'false' }, /recursive of discoverModules\(\) must be a boolean/],
  [{ recusive: true }, /no option recusive\. Did you mean recursive\?/],
  [true, /must be an object/],
  [null, /must be an object/],
])('%j is refused', async (options: any, message) => {
  await expect(discoverModules(tree(), options)).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringMatching(message),
  });
});

test('any other unknown option is told, and the plugins still load', async () => {
  expect(await namesIn(tree('a.js'), { onerror() {} })).toEqual(['a']);
  expect(printed.warnings).toEqual([expect.stringMatching(/onerror\. Did you mean onError/)]);
});
