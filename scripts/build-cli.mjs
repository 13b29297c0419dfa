// Builds the `unthread` command: dist/cli.js, and in dist/cli/ what it runs and embeds.
import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, outdir: 'dist', target: 'es2022', logLevel: 'warning' };
const forNode = { ...common, platform: 'node', external: ['unthread/core'] };

/** The licence of a package. One that ships no such file has it at the top of its code. */
function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file) return readFileSync(`${folder}/${file}`, 'utf8');
  const { main } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  return /\/\*([^]*?Copyright[^]*?)\*\//.exec(readFileSync(`${folder}/${main}`, 'utf8'))[1];
}

await build({ ...forNode, entryPoints: { cli: 'src/cli/main.ts' }, sourcemap: true });
chmodSync('dist/cli.js', 0o755);
rmSync('dist/types/cli', { recursive: true, force: true });

await build({
  ...forNode,
  entryPoints: { 'cli/load-hook': 'src/cli/calls/load/load-hook.ts' },
  format: 'esm',
  outExtension: { '.js': '.mjs' },
});

// The parser and its helpers are bundled into this one file, so no app installs or loads them.
const inspect = {
  ...forNode,
  entryPoints: { 'cli/inspect': 'src/cli/load/inspect.ts' },
  legalComments: 'none',
};
const { metafile } = await build({ ...inspect, metafile: true, write: false });
const packages = new Set(
  Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  ),
);
const notices = [...packages].map(
  (folder) => `/*! Includes ${folder.split('node_modules/').at(-1)}.\n\n${licenceOf(folder)}*/\n`,
);
await build({ ...inspect, banner: { js: notices.join('') }, sourcemap: true });

// The layout library travels inside every page, so its licence does too.
const licence = licenceOf('node_modules/@dagrejs/dagre');
await build({
  ...common,
  entryPoints: [
    { in: 'src/cli/page/main.ts', out: 'cli/page' },
    { in: 'src/cli/page/page.css', out: 'cli/page' },
  ],
  minify: true,
  legalComments: 'none',
  banner: { js: `/*! Includes @dagrejs/dagre and @dagrejs/graphlib.\n\n${licence}*/` },
});
