// Finds the plugin files in a folder.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { PluginError } from './plugin-error.js';

const SCRIPT = /\.[cm]?[jt]s$/;
const NOT_A_PLUGIN = /^\.|\.d\.[cm]?ts$|\.(test|spec)\.[cm]?[jt]s$/;

/** The paths of the plugins in a folder, in an order that no locale or file system changes. */
export async function listFiles(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((cause: unknown) => {
    const summary = `The plugin folder ${folder} could not be read`;
    throw new PluginError('PLUGIN_FOLDER_UNREADABLE', folder, summary, {
      cause,
      fix: "A relative path starts at the working directory. For one beside your code, pass new URL('./plugins', import.meta.url) or join(__dirname, 'plugins').",
    });
  });
  const isCompiled = (name: string) =>
    name.endsWith('ts') && names.includes(name.replace(/ts$/, 'js'));
  const paths = names
    .filter((name) => SCRIPT.test(name) && !NOT_A_PLUGIN.test(name) && !isCompiled(name))
    .sort()
    .map((name) => join(folder, name));
  // A broken link stays on the list, so that loading it reports the fault.
  const entries = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return paths.filter((_, index) => entries[index]?.isFile() ?? true);
}
