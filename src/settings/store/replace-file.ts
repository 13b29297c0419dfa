// Replaces a file so that it is whole at every moment, and nobody gains access to it.
import { existsSync, readFileSync, renameSync, type Stats } from 'node:fs';
import {
  access,
  constants,
  link,
  mkdir,
  open,
  readlink,
  realpath,
  rename,
  rm,
  stat,
} from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { warn } from '../warnings.js';
import { copyAccess } from './access.js';
import { now, sleep } from './clock.js';
import { isEmptied, loadContents, type Contents } from './contents.js';
import { withLock } from './lock.js';
import { WRITER_PAUSE_MS } from './watch-file.js';

const ATTEMPTS = 10;
/** Time for a reader that has just opened a file to finish with it. */
const READER_GRACE_MS = 20;

/**
 * Replaces a file, last seen as `known`, with what `change` makes of its present content. `newMode`
 * is for a file that does not exist yet.
 */
export async function replaceFile(
  known: Contents,
  newMode: number,
  change: (present: Contents) => Contents,
): Promise<Contents> {
  const target = await followLinks(known.file.path);
  if (known.file.optional) await mkdir(dirname(target), { recursive: true });
  return withLock(target, async ({ scratch, spare }) => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = await loadFinished(known);
      const after = change(before);
      if (after === before) return before;
      const old = existsSync(target) ? await writableFile(target) : undefined;
      const sameAccess = await writeLike(target, old, scratch, after.bytes!, newMode);
      const setAside = !sameAccess && (await secondName(target, spare));
      // An editor takes no lock, so look again at the last moment.
      const untouched = existsSync(target)
        ? before.bytes?.equals(readFileSync(target))
        : !before.bytes;
      if (!untouched) continue;
      renameSync(scratch, target);
      if (setAside) {
        await restore(spare, target, after.bytes!).catch((error: Error) =>
          warn({
            message: `${known.file.name} is saved, but only its owner may now use it: ${error.message}`,
          }),
        );
      }
      await syncFolder(dirname(target));
      return after;
    }
    throw new Error('another program keeps changing it');
  });
}

/** A file that has just been emptied gets time to be written, or the save would replace it all. */
async function loadFinished(known: Contents): Promise<Contents> {
  for (const deadline = now() + WRITER_PAUSE_MS; ; await sleep(100)) {
    const present = await loadContents(known);
    const waiting = isEmptied(present) && known.parsed.entries.length > 0;
    if (!waiting || now() > deadline) return present;
  }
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

async function writableFile(path: string): Promise<Stats> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new Error('it is not a regular file');
  // A rename would go through even if the file is read-only.
  await access(path, constants.W_OK);
  return stats;
}

/** Writes a new file. Returns whether it has the access rights of `model`; if not, it is private. */
async function writeLike(
  model: string,
  old: Stats | undefined,
  path: string,
  bytes: Buffer,
  newMode: number,
): Promise<boolean> {
  await rm(path, { force: true });
  const handle = await open(path, 'wx', old ? 0o600 : newMode);
  try {
    // The rights come first, since on some systems the old content is copied along with them.
    const sameAccess = !old || (await copyAccess(model, old, path, handle));
    await handle.truncate();
    await handle.writeFile(bytes);
    await handle.sync();
    return sameAccess;
  } finally {
    await handle.close();
  }
}

/** Gives the old file a second name, so that it outlives being replaced. */
async function secondName(target: string, spare: string): Promise<boolean> {
  await rm(spare, { force: true });
  try {
    await link(target, spare);
    return true;
  } catch (error) {
    // A file system with no hard links, such as FAT, has no rights of single files to lose either.
    if (/^(EPERM|ENOTSUP|ENOSYS)$/.test((error as NodeJS.ErrnoException).code!)) return false;
    throw error;
  }
}

/**
 * Keeps access rights that cannot be copied by keeping the old file itself: while the private new
 * file stands in for it, it gets the new content, and then it takes its place again.
 */
async function restore(spare: string, target: string, bytes: Buffer): Promise<void> {
  await sleep(READER_GRACE_MS);
  const handle = await open(spare, 'r+');
  try {
    await handle.writeFile(bytes);
    await handle.truncate(bytes.length);
    await handle.sync();
  } finally {
    await handle.close();
  }
  await rename(spare, target);
}

/** Makes the rename outlast a power cut, on the systems that can. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}
