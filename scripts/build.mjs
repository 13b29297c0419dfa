// Builds dist/ from the entry points that package.json exports.
//
// Node gets CommonJS, and for each entry point an ES module that passes its exports on, so `import`
// and `require` share every class. Bundlers get the two main entry points as real ES modules, which
// they can shrink.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildCore, buildDefault } from './build-main.mjs';
import { bundled, common, exportsOf, manifest } from './bundling.mjs';
import { inlineEnums } from './inline-enums.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const require = createRequire(import.meta.url);
const { exports, peerDependencies } = manifest;

const noticeOf = (name, file) => ({
  js: `/*! Includes ${name}.\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}*/`,
});
// The CommonJS build of jsonc-parser breaks in users' bundles, so its ES build goes into ours.
const banners = { settings: noticeOf('jsonc-parser', 'LICENSE.md') };

// This library is an ES module only, so a CommonJS copy goes beside our files. Within the settings'
// own file it would be read at every import, whether or not the app has a TOML file.
const TOML = '@decimalturn/toml-patch';
const tomlCopy = {
  name: 'toml-copy',
  setup: (build) =>
    build.onResolve({ filter: new RegExp(`^${TOML}$`) }, () => ({
      path: './toml-patch.js',
      external: true,
    })),
};

async function buildEntry(name, conditions) {
  const folder = name === 'index' ? '' : `${name in peerDependencies ? 'http/' : ''}${name}/`;
  const source = `src/${folder}index.ts`;
  const names = await exportsOf(source);
  if (name === 'core') await buildCore(conditions.require);
  else if (name === 'index') await buildDefault(conditions.require);
  else {
    const options = { outfile: conditions.require, banner: banners[name], plugins: [tomlCopy] };
    await build({ ...bundled, ...options, entryPoints: [source], sourcemap: true });
  }

  // Node scans the whole text of a CommonJS file that an ES module imports, and any file that this
  // one plainly re-exports. A short file in between spares it that.
  const between = `${name}-exports.js`;
  writeFileSync(`dist/${between}`, `exports.all = require('./${name}.js');\n`);
  const text = `import cjs from './${between}';\nexport const { ${names.join(', ')} } = cjs.all;\n`;
  writeFileSync(conditions.import, text);
  for (const extension of ['d.ts', 'd.mts']) {
    writeFileSync(`dist/${name}.${extension}`, `export * from './types/${folder}index.js';\n`);
  }
}

async function buildForBundlers() {
  const files = readdirSync('src', { recursive: true }).filter((file) =>
    /^(index|(core|shared|tsyringe)[/\\].*)\.ts$/.test(file),
  );
  await build({
    ...common,
    entryPoints: files.map((file) => `src/${file}`),
    outdir: 'dist/esm',
    format: 'esm',
    sourcemap: true,
    define: { module: 'undefined' },
  });
  writeFileSync('dist/esm/package.json', '{ "type": "module" }\n');
  const { Lifecycle } = await import('../dist/esm/core/declare/lifecycle.js');
  const { Phase } = await import('../dist/esm/core/store/state.js');
  const built = files.map((file) => `dist/esm/${file.replace(/ts$/, 'js')}`);
  inlineEnums(built, { Lifecycle, Phase });
}

/** The package ships src/, so a map holds the text only of what comes from elsewhere. */
function trimSourceMaps() {
  const files = readdirSync('dist', { recursive: true }).filter((file) => file.endsWith('.map'));
  for (const file of files.map((each) => join('dist', each))) {
    const map = JSON.parse(readFileSync(file, 'utf8'));
    map.sourcesContent = map.sourcesContent?.map((text, index) =>
      /^(\.\.\/)+src\//.test(map.sources[index]) ? null : text,
    );
    writeFileSync(file, JSON.stringify(map));
  }
}

rmSync('dist', { recursive: true, force: true });
// This writes the declarations. Checking the types is left to `npm run typecheck`.
const tsc = [require.resolve('typescript/bin/tsc'), '--noCheck'];
execFileSync(process.execPath, tsc, { stdio: 'inherit' });

await build({
  ...bundled,
  entryPoints: [TOML],
  outfile: 'dist/toml-patch.js',
  minify: true,
  lineLimit: 100,
  banner: noticeOf(TOML, 'LICENSE'),
});
for (const [subpath, conditions] of Object.entries(exports)) {
  if (conditions.require) {
    await buildEntry(subpath === '.' ? 'index' : subpath.slice(2), conditions);
  }
}
await buildForBundlers();
await import('./build-cli.mjs');
trimSourceMaps();
