import { existsSync, readFileSync, renameSync } from 'node:fs';
import { access, constants, mkdir, open, readlink, realpath, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { load, type Location, type Snapshot } from '../file.js';
import { withLock } from './lock.js';

const ATTEMPTS = 10;

/**
 * Replaces a file with what `change` makes of its present content. At every moment the file is
 * whole, old or new. `newMode` is for a file that does not exist yet.
 */
export async function replaceFile(
  file: Location,
  newMode: number,
  change: (present: Snapshot) => Snapshot,
): Promise<Snapshot> {
  const target = await followLinks(file.path);
  if (file.optional) await mkdir(dirname(target), { recursive: true });
  return withLock(target, async (scratch) => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = await load(file);
      const after = change(before);
      if (after === before) return before;
      await writeLike(before.bytes && target, scratch, after.bytes!, newMode);
      // An editor takes no lock, so look again at the last moment.
      const untouched = existsSync(target)
        ? before.bytes?.equals(readFileSync(target))
        : !before.bytes;
      if (!untouched) continue;
      renameSync(scratch, target);
      await syncFolder(dirname(target));
      return after;
    }
    throw new Error('another program keeps changing it');
  });
}

/** Where a path really leads, even if the last link points at a file that is yet to be made. */
async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    const next = await readlink(path).catch(() => undefined);
    return next === undefined ? path : followLinks(resolve(await realpath(dirname(path)), next));
  }
}

/** Writes a new file with the mode and owner of `model`. */
async function writeLike(
  model: string | undefined,
  path: string,
  bytes: Buffer,
  newMode: number,
): Promise<void> {
  const old = model === undefined ? undefined : await stat(model);
  if (old && !old.isFile()) throw new Error('it is not a regular file');
  // A rename would go through even if the file is read-only.
  if (model) await access(model, constants.W_OK);
  await rm(path, { force: true });
  const handle = await open(path, 'wx', old ? 0o600 : newMode);
  try {
    await handle.writeFile(bytes);
    if (old) {
      // Only root may give a file away, but any member of its group may keep the group.
      await handle
        .chown(old.uid, old.gid)
        .catch(() => handle.chown(-1, old.gid))
        .catch(() => undefined);
      await handle.chmod(old.mode & 0o7777);
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Makes the rename outlast a power cut, on the systems that can. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}
