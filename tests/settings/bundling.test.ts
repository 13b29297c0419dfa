import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { file, folder } from './fixtures/app.js';

const root = join(__dirname, '../..');
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
const files = {
  json: file('app.json', '{ "port": 81, /* a comment */ }'),
  yaml: file('app.yaml', 'db:\n  host: a'),
  toml: file('app.toml', 'db.port = 1'),
  western: file('.env', Buffer.from('NAME=é', 'latin1')),
};
const reading = (paths) => `
  const inputs = {};
  for (const key of ['port', 'db.host', 'db.port', 'name']) inputs[key] = setting.string(key, { default: '' });
  readSettings([defineModule({ name: 'app', inputs })], { files: ${JSON.stringify(paths)}, env: {} })`;

test.each([
  ['cjs', ''],
  ['esm', "import{createRequire}from'node:module';const require=createRequire(import.meta.url);"],
] as const)('an app that reads every format still runs as one bundled %s file', (format, js) => {
  const contents = `
    import { defineModule } from 'unthread';
    import { readSettings, setting } from 'unthread/settings';
    ${reading(Object.values(files))}.then((values) => console.log(Object.values(values).join()));`;
  const outfile = join(folder(), format === 'esm' ? 'app.mjs' : 'app.cjs');
  const stdin = { contents, resolveDir: root };
  buildSync({
    stdin,
    bundle: true,
    platform: 'node',
    format,
    banner: { js },
    tsconfigRaw: {},
    outfile,
  });
  expect(
    execFileSync(process.execPath, [outfile], { cwd: dirname(outfile), encoding: 'utf8' }),
  ).toBe('81,a,1,é\n');
});

test.each([
  [['json'], ''],
  [['toml'], 'toml-patch.js'],
  [['yaml'], 'yaml'],
  [['western'], 'dotenv,iconv-lite'],
])('reading %j loads only the packages that it needs', (names, packages) => {
  const code = `
    const { defineModule } = require('unthread');
    const { readSettings, setting } = require('unthread/settings');
    ${reading(names.map((name) => files[name]))}.then(() => {
      const loaded = Object.keys(require.cache).flatMap((path) => path.split('/'));
      console.log(['dotenv', 'iconv-lite', 'toml-patch.js', 'yaml'].filter((name) => loaded.includes(name)).join());
    });`;
  expect(node('-e', code)).toBe(`${packages}\n`);
});
