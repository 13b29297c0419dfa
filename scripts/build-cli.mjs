// Builds the `unthread` command: dist/cli.js, and in dist/cli/ what it runs and embeds.
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, outdir: 'dist', target: 'es2022', logLevel: 'warning' };

await build({
  ...common,
  entryPoints: { cli: 'src/cli/main.ts', 'cli/inspect': 'src/cli/load/inspect.ts' },
  platform: 'node',
  packages: 'external',
  external: ['unthread/core'],
});
chmodSync('dist/cli.js', 0o755);
rmSync('dist/types/cli', { recursive: true, force: true });

// The layout library travels inside every page, so its licence does too.
const licence = readFileSync('node_modules/@dagrejs/dagre/LICENSE', 'utf8');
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
