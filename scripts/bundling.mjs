// What the parts of the build share.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

export const manifest = JSON.parse(
  readFileSync(new URL('../package.json', import.meta.url), 'utf8'),
);

export const common = { target: 'es2022', logLevel: 'warning' };

/** esbuild's options for one CommonJS file, which leaves the packages to `require`. */
export const bundled = {
  ...common,
  bundle: true,
  platform: 'node',
  external: [
    'unthread/core',
    ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  ],
  mainFields: ['module', 'main'],
};

/** The names of the values that a source file exports. */
export async function exportsOf(source) {
  const options = { entryPoints: [source], format: 'esm', metafile: true, write: false };
  const { metafile } = await build({ ...bundled, ...options });
  return Object.values(metafile.outputs)[0].exports;
}
