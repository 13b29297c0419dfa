// Builds dist/ from the entry points that package.json exports.
//
// Node gets one CommonJS file for each entry point and an ES module that re-exports it, so `import`
// and `require` share every class. Bundlers get the core as a real ES module, which they can shrink.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const require = createRequire(import.meta.url);
const { exports, dependencies, peerDependencies } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);
const common = {
  bundle: true,
  external: ['unthread', 'node:*', ...Object.keys({ ...dependencies, ...peerDependencies })],
  mainFields: ['module', 'main'],
  target: 'es2022',
  logLevel: 'warning',
};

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

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
await build({
  ...common,
  entryPoints: [TOML],
  outfile: 'dist/toml-patch.js',
  platform: 'node',
  minify: true,
  banner: noticeOf(TOML, 'LICENSE'),
});

for (const [subpath, conditions] of Object.entries(exports)) {
  if (!conditions.require) continue;
  const name = subpath === '.' ? 'index' : subpath.slice(2);
  const source =
    subpath === '.' ? 'index' : `${name in peerDependencies ? 'http/' : ''}${name}/index`;
  const entryPoints = [`src/${source}.ts`];
  await build({
    ...common,
    entryPoints,
    outfile: conditions.require,
    platform: 'node',
    banner: banners[name],
    plugins: [tomlCopy],
  });

  const { metafile, outputFiles } = await build({
    ...common,
    entryPoints,
    format: 'esm',
    define: { module: 'undefined' },
    metafile: true,
    write: false,
  });
  const names = Object.values(metafile.outputs)[0].exports;
  writeFileSync(conditions.import, `export { ${names.join(', ')} } from './${name}.js';\n`);
  if (conditions.module) writeFileSync(conditions.module, outputFiles[0].text);
  for (const extension of ['d.ts', 'd.mts']) {
    writeFileSync(`dist/${name}.${extension}`, `export * from './types/${source}.js';\n`);
  }
}

await import('./build-cli.mjs');
