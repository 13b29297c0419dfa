// Evaluates the user's file.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Whether a file needs a loader, going by its name. */
export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** Evaluates a file. Its exports are wrapped, because they may be a promise or have a `then`. */
export async function importFile(file: string): Promise<{ exports: unknown }> {
  const path = realpathSync(file);
  // A loader such as ts-node/register hooks `require` alone, so `import` would pass it by.
  if (isTypeScript(path) && isCommonJs(path) && '.ts' in require.extensions) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return { exports: require(path) as unknown };
  }
  const namespace = (await import(pathToFileURL(path).href)) as { default?: unknown };
  // Node can only guess at the names in a CommonJS file. Its real exports are the default.
  const cached = require.cache[path];
  return {
    exports: cached && cached.exports === namespace.default ? namespace.default : namespace,
  };
}

function isCommonJs(path: string): boolean {
  if (/^\.[cm]ts$/.test(extname(path))) return path.endsWith('.cts');
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest)) {
      return (JSON.parse(readFileSync(manifest, 'utf8')) as { type?: string }).type !== 'module';
    }
    if (folder === dirname(folder)) return true;
  }
}
