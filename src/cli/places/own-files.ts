// Tells the app's own files from installed ones, and names them for the user.
import { readFileSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { remember } from '../../shared/collections.js';

const ownFiles = new Map<string, string | null>();

/**
 * The real path behind a path or a file URL, if it is one of the app's own files. A linked workspace
 * package is the app's own, since its real path is outside `node_modules`. A linked unthread is not.
 */
export function ownFile(pathOrUrl: string | null | undefined): string | undefined {
  if (!pathOrUrl) return undefined;
  const own = remember(ownFiles, pathOrUrl, () => {
    const path = realPathOf(pathOrUrl);
    return path && !path.split(sep).includes('node_modules') && !isOfUnthread(path) ? path : null;
  });
  return own ?? undefined;
}

export function realPathOf(pathOrUrl: string): string | undefined {
  try {
    const path = pathOrUrl.startsWith('file:') ? fileURLToPath(pathOrUrl) : pathOrUrl;
    return isAbsolute(path) ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether it is one of the built files of any copy of this package. */
export function isOfUnthread(path: string): boolean {
  const dist = path.lastIndexOf(`${sep}dist${sep}`);
  if (dist < 0) return false;
  try {
    const manifest = readFileSync(join(path.slice(0, dist + 1), 'package.json'), 'utf8');
    return (JSON.parse(manifest) as { name?: unknown }).name === 'unthread';
  } catch {
    return false;
  }
}

// Taken before the app's code runs, because that may change the working folder.
const workingFolder = process.cwd();

export function shownPath(path: string): string {
  return relative(workingFolder, path).split(sep).join('/');
}
