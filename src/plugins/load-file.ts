// Evaluates one plugin file.
import { readFile, realpath } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codeOf } from '../shared/errors.js';

/**
 * Evaluates a file and gives its exports. CommonJS goes through `require`, because Jest and ts-node
 * hook only that, and a plugin must get the same copy of the host's tokens as the host has.
 */
export async function loadFile(path: string): Promise<unknown> {
  const file = await realpath(path);
  if (!(await isEsModule(file))) {
    try {
      return createRequire(file)(file) as unknown;
    } catch (error) {
      // Node also takes a file for an ES module by its syntax, and then it may await at the top.
      if (codeOf(error) !== 'ERR_REQUIRE_ASYNC_MODULE' || /\.c[jt]s$/.test(file)) throw error;
    }
  }
  return import(pathToFileURL(file).href);
}

async function isEsModule(file: string): Promise<boolean> {
  const marked = /\.([cm])[jt]s$/.exec(file);
  if (marked) return marked[1] === 'm';
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    const manifest = await readFile(join(folder, 'package.json'), 'utf8').catch(() => undefined);
    // Trimming drops a byte order mark, which Node allows.
    if (manifest) return (JSON.parse(manifest.trim()) as { type?: unknown }).type === 'module';
    if (folder === dirname(folder)) return false;
  }
}
