// What each package adds to a browser bundle: minified by esbuild and gzipped.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { verdict } from './report.mjs';

const entries = {
  'an app on core':
    "export { createContainer, defineModule, token, provide, singleton, use } from 'unthread/core'",
  'unthread/core': "export * from 'unthread/core'",
  unthread: "export * from 'unthread'",
  tsyringe: "import 'reflect-metadata'; export * from 'tsyringe'",
  inversify: "export * from 'inversify'",
  awilix: "export * from 'awilix'",
  'typed-inject': "export * from 'typed-inject'",
};

console.log('Browser bundle with dependencies, minified and gzipped');
const sizes = {};
for (const [name, contents] of Object.entries(entries)) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    format: 'esm',
    tsconfigRaw: {},
    write: false,
  });
  sizes[name] = gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
  console.log(`  ${name.padEnd(15)}${sizes[name].toFixed(1).padStart(7)} kB`);
}
verdict('an app on core', sizes['an app on core'], { atMost: 53, unit: ' kB' });
verdict('unthread', sizes.unthread, { atMost: 68, unit: ' kB' });
