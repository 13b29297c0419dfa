// discoverModules(): loads the plugins in a folder.
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { UnthreadError, type Module } from 'unthread/core';
import { contributionOf, emptyPlugin, toModules, type Contribution } from './contributions.js';
import { listFiles } from './list-files.js';
import { loadFile } from './load-file.js';
import { PluginError } from './plugin-error.js';

/** Options of {@link discoverModules}. */
export interface DiscoverOptions {
  /** Receives the error of each file that fails, and the others still load. Throw to stop. */
  readonly onError?: (error: PluginError) => unknown;
  /** Loads a file from its URL in place of Node. Under Vitest, pass `(url) => import(url)`. */
  readonly importer?: (url: string) => unknown;
}

/**
 * Loads the scripts in a folder, one at a time in name order, and returns their modules. A file's
 * exported providers and decorated classes become a module named after the file. Declarations,
 * tests, dotfiles and subfolders are skipped.
 *
 * @throws {@link PluginError} if the folder cannot be read or, without `onError`, a file fails.
 * @example
 * const plugins = await discoverModules(new URL('./plugins', import.meta.url));
 * const app = createContainer({ modules: [host, ...plugins] });
 */
export async function discoverModules(
  dir: string | URL,
  { onError, importer }: DiscoverOptions = {},
): Promise<Module[]> {
  for (const [name, value] of Object.entries({ onError, importer })) {
    if (value === undefined || typeof value === 'function') continue;
    throw new UnthreadError(
      'INVALID_INPUT',
      `The ${name} of discoverModules() must be a function.`,
    );
  }
  const contributions: Contribution[] = [];
  for (const file of await listFiles(pathOf(dir))) {
    const outcome = await load(file, importer);
    if (!(outcome instanceof PluginError)) contributions.push(outcome);
    else if (onError) await onError(outcome);
    else throw outcome;
  }
  return toModules(contributions);
}

async function load(
  file: string,
  importer: DiscoverOptions['importer'],
): Promise<Contribution | PluginError> {
  try {
    const exports = await (importer ? importer(pathToFileURL(file).href) : loadFile(file));
    const found = contributionOf(file, exports);
    return found.modules.length || found.providers.length ? found : emptyPlugin(file, exports);
  } catch (cause) {
    const { name, code } = (cause ?? {}) as { name?: unknown; code?: unknown };
    const unreadable = name === 'SyntaxError' || code === 'ERR_UNKNOWN_FILE_EXTENSION';
    return new PluginError('PLUGIN_FAILED', file, `The plugin ${file} failed to load`, {
      cause,
      fix:
        unreadable && file.endsWith('ts')
          ? 'If this process cannot run TypeScript, compile the plugin or start Node with a loader such as tsx.'
          : undefined,
    });
  }
}

function pathOf(dir: string | URL): string {
  const summary = 'discoverModules() takes the path or file URL of a folder.';
  if (dir === '') throw new UnthreadError('INVALID_INPUT', summary);
  try {
    return resolve(typeof dir === 'string' && !/^\w{2,}:\/\//.test(dir) ? dir : fileURLToPath(dir));
  } catch (cause) {
    throw new UnthreadError('INVALID_INPUT', `${summary} ${(cause as Error).message}`, { cause });
  }
}
