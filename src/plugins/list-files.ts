// Finds the plugin files in a folder, and if asked in the folders beneath it.
import { readdir, realpath, stat } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { PluginError } from './plugin-error.js';

const SCRIPT = /\.[cm]?[jt]s$/;
const NOT_A_PLUGIN = /\.d\.[cm]?ts$|\.(test|spec)\.[cm]?[jt]s$/;

/** A plugin's file, or with `error` a subfolder that could not be read. */
export interface Found {
  /** From the folder of plugins, with `/` between its parts on every system. */
  readonly path: string;
  readonly error?: PluginError;
}

interface Subfolder {
  readonly path: string;
  /** The real paths of the folders that lead to it. */
  readonly above: readonly string[];
}

/** In an order that no locale or file system changes. Each folder is read once, however links lead. */
export async function listFiles(root: string, recursive: boolean): Promise<Found[]> {
  const found: Found[] = [];
  const seen = new Set<string>();
  const folders: Subfolder[] = [{ path: '', above: [] }];
  // Links come last, so that a folder which can be reached without one keeps its own path.
  const links: Subfolder[] = [];
  for (let next; (next = folders.shift() ?? links.shift());) {
    const folder = join(root, next.path);
    try {
      const real = await realpath(folder);
      // A link that leads back up would bring in the host's own files.
      if (seen.has(real) || next.above.some((each) => each.startsWith(join(real, sep)))) continue;
      seen.add(real);
      for (const { name, isFolder, isLink } of await entriesOf(folder, recursive)) {
        const path = next.path ? `${next.path}/${name}` : name;
        if (!isFolder) found.push({ path });
        else (isLink ? links : folders).push({ path, above: [...next.above, real] });
      }
    } catch (cause) {
      const summary = `The plugin folder ${folder} could not be read`;
      const fix = next.path
        ? 'Mend its rights or its link, or begin its name with a dot to have it skipped.'
        : "A relative path starts at the working directory. For one beside your code, pass new URL('./plugins', import.meta.url) or join(__dirname, 'plugins').";
      const error = new PluginError('PLUGIN_FOLDER_UNREADABLE', folder, summary, { cause, fix });
      if (!next.path) throw error;
      found.push({ path: next.path, error });
    }
  }
  return found.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** The plugins in one folder, and the folders to enter. */
async function entriesOf(folder: string, recursive: boolean) {
  const all = await readdir(folder, { withFileTypes: true });
  const names = new Set(all.map(({ name }) => name));
  const isCompiled = (name: string) => name.endsWith('ts') && names.has(name.replace(/ts$/, 'js'));
  const entries = [];
  for (const entry of all.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const { name } = entry;
    if (name.startsWith('.') || name === 'node_modules') continue;
    const isLink = entry.isSymbolicLink();
    const target = isLink ? await stat(join(folder, name)).catch(() => undefined) : entry;
    // A broken link is taken for what its name suggests, so that reading it reports the fault.
    const isFolder = target?.isDirectory() ?? !extname(name);
    const isScript = SCRIPT.test(name) && !NOT_A_PLUGIN.test(name) && !isCompiled(name);
    if (isFolder ? recursive : isScript && (target?.isFile() ?? true)) {
      entries.push({ name, isFolder, isLink });
    }
  }
  return entries;
}
