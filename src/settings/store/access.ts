// Gives a new file the owner and the access rights of the one that it is to replace.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';

const GROUP_BITS = 0o070;

/**
 * Whether exactly those who may use `model` may now use the file at `path`, which is open as
 * `handle` and so far private. If the answer is no, the file is still private.
 */
export async function copyAccess(
  model: string,
  { uid, gid, mode }: Stats,
  path: string,
  handle: FileHandle,
): Promise<boolean> {
  // Only root may give a file away, but any member of its group may keep the group.
  await handle
    .chown(uid, gid)
    .catch(() => handle.chown(-1, gid))
    .catch(() => undefined);
  const groupMatters = (mode & GROUP_BITS) >> 3 !== (mode & 0o007);
  if (groupMatters && (await handle.stat()).gid !== gid) return false;
  // On Linux the group's bits are the most that an ACL grants, so without them it grants nothing.
  const mayHaveAcl =
    process.platform === 'linux' ? (mode & GROUP_BITS) !== 0 : process.platform !== 'win32';
  if (mayHaveAcl && !(await copyAcl(model, path))) return false;
  await handle.chmod(mode & 0o7777);
  return true;
}

/** Node can neither read nor write an ACL, but the system's `cp` can. BusyBox's refuses these options. */
function copyAcl(from: string, to: string): Promise<boolean> {
  const options = process.platform === 'linux' ? ['--attributes-only', '--preserve=mode'] : ['-p'];
  // Only a save needs this module, and loading it takes milliseconds.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { execFile } = require('node:child_process') as typeof import('node:child_process');
  return new Promise<boolean>((resolve) => {
    execFile('/bin/cp', [...options, '--', from, to], { env: {} }, (error) => resolve(!error));
  }).catch(() => false);
}
