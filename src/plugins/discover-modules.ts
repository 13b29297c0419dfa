// discoverModules(): loads the plugins in a folder.
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { UnthreadError, type Module } from 'unthread/core';
import { contributionOf, emptyPlugin, toModules, type Contribution } from './contributions.js';
import { listFiles } from './list-files.js';
import { loadFile } from './load-file.js';
import { checkOptions, type DiscoverOptions } from './options.js';
import { PluginError } from './plugin-error.js';

/**
 * Loads the scripts in a folder, one at a time in name order, and returns their modules. A file's
 * exported providers and decorated classes become a module named after the file. Declarations,
 * tests and dotfiles are skipped, and so are subfolders unless `recursive` is set.
 *
 * @throws {@link PluginError} if the folder cannot be read or, without `onError`, a file fails.
 * @example
 * const plugins = await discoverModules(new URL('./plugins', import.meta.url));
 * const app = createContainer({ modules: [host, ...plugins] });
 */
export async function discoverModules(
  dir: string | URL,
  options: DiscoverOptions = {},
): Promise<Module[]> {
  checkOptions(options);
  const { onError, recursive = false } = options;
  const root = pathOf(dir);
  const contributions: Contribution[] = [];
  for (const { path, error } of await listFiles(root, recursive)) {
    const outcome = error ?? (await load(root, path, options));
    if (!(outcome instanceof PluginError)) contributions.push(outcome);
    else if (onError) await onError(outcome);
    else throw outcome;
  }
  return toModules(contributions);
}

async function load(
  root: string,
  path: string,
  { importer, recursive = false }: DiscoverOptions,
): Promise<Contribution | PluginError> {
  const file = join(root, path);
  try {
    const exports = await (importer ? importer(pathToFileURL(file).href) : loadFile(file));
    const found = contributionOf(path.replace(/\.\w+$/, ''), exports);
    if (found.modules.length || found.providers.length) return found;
    return emptyPlugin(file, exports, recursive);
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
