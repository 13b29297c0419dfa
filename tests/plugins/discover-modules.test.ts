import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { all, createContainer, UnthreadError } from 'unthread';
import { discoverModules, PluginError } from 'unthread/plugins';

// Inside the project, so that the plugins can import the package by its name.
const build = join(__dirname, '../../build');
mkdirSync(build, { recursive: true });
const root = mkdtempSync(join(build, 'plugins-'));
afterAll(() => rmSync(root, { recursive: true }));

let count = 0;
function folder(files: Record<string, string>, name = 'plugins') {
  const dir = join(root, String(count++), name);
  mkdirSync(dir, { recursive: true });
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
  return dir;
}

const NAMES = '{ defineModule, injectable, provide }';
const TASK = "const task = (name) => provide('task', { useValue: name });";
const cjs = (body) => `const ${NAMES} = require('unthread'); ${TASK}\n${body}`;
const esm = (body) => `import ${NAMES} from 'unthread'; ${TASK}\n${body}`;
const plugin = (name) => cjs(`exports.only = task('${name}');`);
const tasksOf = (modules) => createContainer({ modules }).resolve(all('task'));
const namesOf = (modules) => modules.map(({ name }) => name);

describe('what a file contributes', () => {
  test('modules as they are, and its providers and decorated classes under its own name', async () => {
    const modules = await discoverModules(
      folder({
        'mixed.v2.js': cjs(`
          exports.own = defineModule({ name: 'own', providers: [task('in module')] });
          exports.loose = task('loose');
          exports.Service = class Service {};
          injectable({ deps: [] })(exports.Service);
          exports.Plain = class Plain {};
          exports.number = 1;
          exports.nothing = null;`),
      }),
    );
    expect(namesOf(modules)).toEqual(['own', 'mixed.v2']);
    expect(modules[1].providers.map((each: any) => each.token ?? each.name)).toEqual([
      'Service',
      'task',
    ]);
    expect(tasksOf(modules)).toEqual(['in module', 'loose']);
  });

  test.each([
    ['a provider', "module.exports = task('x');", ['x']],
    ['a module', "module.exports = defineModule({ name: 'm', providers: [task('x')] });", ['x']],
    ['an array', "exports.default = [task('z'), task('y')];", ['z', 'y']],
    ['an object, by name', "module.exports = { b: task('b'), a: task('a') };", ['a', 'b']],
    ['one value twice', "exports.default = exports.named = task('x');", ['x']],
  ])('the export may be %s', async (_name, body, tasks) => {
    expect(tasksOf(await discoverModules(folder({ 'a.cjs': cjs(body) })))).toEqual(tasks);
  });

  test('what a module lists, or another file exports too, is provided once', async () => {
    const dir = folder({
      'a.js': cjs("exports.first = task('first'); exports.second = task('second');"),
      'b.js': "module.exports = require('./a.js');",
      'c.js': cjs(`
        const inner = defineModule({ name: 'inner', providers: [require('./a.js').second] });
        exports.outer = defineModule({ name: 'outer', imports: [inner] });`),
    });
    const modules = await discoverModules(dir);
    expect([namesOf(modules), tasksOf(modules)]).toEqual([
      ['a', 'outer'],
      ['first', 'second'],
    ]);
  });

  test('a class exported as a token does not compete with its provider', async () => {
    const dir = folder({
      'a.js': cjs(`
        injectable({ deps: [] })((exports.Store = class Store {}));
        exports.store = provide(exports.Store, { useValue: 'provided' });
        exports.user = provide('task', { useToken: exports.Store });`),
    });
    expect(tasksOf(await discoverModules(dir))).toEqual(['provided']);
  });
});

describe('which files load', () => {
  test('scripts in name order, and not declarations, tests, dotfiles, data or subfolders', async () => {
    const skipped = ['.hidden.js', 'a.d.ts', 'a.d.mts', 'a.test.js', 'a.spec.cjs', 'a.js.map'];
    const dir = folder({
      ...Object.fromEntries(['b', 'a', 'Z', '10', '9'].map((name) => [`${name}.js`, plugin(name)])),
      ...Object.fromEntries(
        [...skipped, 'a.ts', 'notes.md', 'lib/c.js', 'folder.js/index.js'].map((name) => [
          name,
          'throw 1',
        ]),
      ),
    });
    expect(tasksOf(await discoverModules(dir))).toEqual(['10', '9', 'Z', 'a', 'b']);
  });

  test('an empty folder gives no modules', async () => {
    expect(await discoverModules(folder({}))).toEqual([]);
  });

  test('a link is followed and named as the link; a broken one is reported', async () => {
    const dir = folder({ 'lib/real.js': plugin('real') });
    symlinkSync('lib/real.js', join(dir, 'linked.js'));
    symlinkSync('gone.js', join(dir, 'broken.js'));
    const onError = jest.fn();
    expect(namesOf(await discoverModules(dir, { onError }))).toEqual(['linked']);
    expect(onError.mock.calls).toMatchObject([
      [{ file: join(dir, 'broken.js'), cause: { code: 'ENOENT' } }],
    ]);
  });

  test('the folder may be a path, a relative path, a URL or its text', async () => {
    const dir = folder({ 'a.js': plugin('a') }, 'my plugins #1 é');
    for (const form of [dir, relative('.', dir), pathToFileURL(dir), pathToFileURL(dir).href]) {
      expect(tasksOf(await discoverModules(form))).toEqual(['a']);
    }
  });

  test('an importer loads each file from its URL', async () => {
    const dir = folder({ 'a #.js': 'throw 1' });
    const importer = jest.fn(async () => require(join(folder({ 'b.js': plugin('b') }), 'b.js')));
    expect(tasksOf(await discoverModules(dir, { importer }))).toEqual(['b']);
    expect(importer.mock.calls).toEqual([[pathToFileURL(join(dir, 'a #.js')).href]]);
  });
});

describe('faults', () => {
  const faulty = () =>
    folder({
      'a.js': plugin('a'),
      'b.js': "throw Object.assign(new Error('no licence'), { code: 'E_LICENCE' });",
      'c.js': 'exports.run = () => {};',
      'd.js': 'throw undefined;',
      'e.js': plugin('e'),
    });

  test('a file that throws is named, with its cause', async () => {
    const dir = faulty();
    const error = await discoverModules(dir).catch((error) => error);
    expect([error instanceof PluginError, error instanceof UnthreadError]).toEqual([true, true]);
    expect(error).toMatchObject({
      code: 'PLUGIN_FAILED',
      file: join(dir, 'b.js'),
      message: `The plugin ${join(dir, 'b.js')} failed to load: no licence`,
      cause: { code: 'E_LICENCE' },
    });
  });

  test('with onError the others still load', async () => {
    const errors = [];
    const modules = await discoverModules(faulty(), { onError: (error) => errors.push(error) });
    expect(tasksOf(modules)).toEqual(['a', 'e']);
    expect(errors.map(({ code, file }) => `${code} ${basename(file)}`)).toEqual([
      'PLUGIN_FAILED b.js',
      'PLUGIN_EMPTY c.js',
      'PLUGIN_FAILED d.js',
    ]);
    expect(errors[1].message).toMatch(/c\.js exports no module.* It exports run\./);
  });

  test('an onError that rejects stops the discovery', async () => {
    const onError = () => Promise.reject('stop');
    await expect(discoverModules(faulty(), { onError })).rejects.toBe('stop');
  });

  test.each([
    ['missing', 'ENOENT'],
    ['a.js', 'ENOTDIR'],
  ])('a folder that cannot be read rejects even with onError (%s)', async (name, code) => {
    const file = join(faulty(), name);
    await expect(discoverModules(file, { onError() {} })).rejects.toMatchObject({
      code: 'PLUGIN_FOLDER_UNREADABLE',
      message: expect.stringContaining(file),
      cause: { code },
    });
  });

  test.each([[undefined], [''], [7], ['http://localhost/plugins'], [root, { onError: true }]])(
    'bad input is refused (%#)',
    async (...args: [any, any?]) => {
      await expect(discoverModules(...args)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
    },
  );
});

describe('in a real process', () => {
  const host = `
    const { all, createContainer } = require('unthread');
    const errors = [];
    require('unthread/plugins')
      .discoverModules(process.argv[1], { onError: (error) => errors.push(error.message) })
      .then((modules) => createContainer({ modules }).resolve(all('task')))
      .then((tasks) => console.log(JSON.stringify({ tasks, errors })));`;
  async function discover(dir, ...flags) {
    const args = [...flags, '-e', host, dir];
    return JSON.parse((await promisify(execFile)(process.execPath, args, { cwd: root })).stdout);
  }

  test('every format loads, from paths with spaces, #, % and non-ASCII letters', async () => {
    const files = {
      'a #1.mjs': esm("await null; export const z = task('z'), y = task('y');"),
      'b é%20.cjs': plugin('b'),
      'c 名.js': plugin('c'),
      'd.mjs': esm("export default { only: task('d') };"),
    };
    expect(await discover(folder(files, 'Größe #2 100%'))).toEqual({
      tasks: ['y', 'z', 'b', 'c', 'd'],
      errors: [],
    });
  });

  test('a .js file follows the type of the nearest package', async () => {
    const body = "await null; export default (await import('../host.mjs')).provider;";
    const dir = folder({
      'esm/package.json': '{ "type": "module" }',
      'esm/plugins/a.js': body.replace('../', '../../'),
      'host.mjs': esm("export const provider = task('a');"),
    });
    expect(await discover(join(dir, 'esm/plugins'))).toEqual({ tasks: ['a'], errors: [] });
  });

  const typed = (name) => esm(`enum Name { It = '${name}' } export const it = task(Name.It);`);
  const typeScript = () => folder({ 'a.ts': typed('a'), 'b.mts': typed('b'), 'c.cts': typed('c') });

  test('TypeScript loads under tsx', async () => {
    const result = await discover(typeScript(), '--import', 'tsx');
    expect(result).toEqual({ tasks: ['a', 'b', 'c'], errors: [] });
  });

  test('TypeScript that the process cannot run is reported, with the remedy', async () => {
    const remedy = expect.stringContaining('a loader such as tsx');
    expect(await discover(typeScript())).toEqual({ tasks: [], errors: [remedy, remedy, remedy] });
  });
});
