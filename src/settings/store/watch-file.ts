// Notices changes to files. It polls their paths, because `fs.watch` follows an inode and so loses a
// file whose name, folder or link is replaced, and hears nothing on many network and container mounts.
import { stat } from 'node:fs/promises';
import { keepAlive } from '../../shared/keep-alive.js';
import { afterPause } from '../../shared/timers.js';
import { now } from './clock.js';

const INTERVAL_MS = 100;

/** How long a writer may pause in the middle of a file before the file is taken to be complete. */
export const WRITER_PAUSE_MS = 2000;

export interface Sighting {
  /** The file may be one that a slow writer has begun, and will go on with. */
  readonly maybeUnfinished: boolean;
}

/**
 * Calls `onChange` once at first, and then whenever the files have changed and come to rest. If that
 * answers `'wait'`, it is called again once they have rested for {@link WRITER_PAUSE_MS}. Returns
 * the function that stops it.
 */
export function watchFiles(
  paths: () => readonly string[],
  onChange: (sighting: Sighting) => Promise<'wait' | void>,
): () => void {
  let previous: string | undefined;
  /** When to report the present state, if that is still to do. */
  let due: { at: number; maybeUnfinished: boolean } | undefined;
  let stopped = false;
  const poll = async () => {
    const state = (await Promise.all(paths().map(stateOf))).join('\n');
    try {
      // Two equal looks in a row, so that a file is not read between its truncation and its write.
      if (state !== previous) due = { at: 0, maybeUnfinished: true };
      else if (due && due.at <= now() && !stopped) {
        const sighting = due;
        due = undefined;
        if ((await onChange(sighting)) === 'wait') {
          due = { at: now() + WRITER_PAUSE_MS, maybeUnfinished: false };
        }
      }
    } finally {
      previous = state;
      pollSoon();
    }
  };
  const pollSoon = () => afterPause(() => stopped || poll(), INTERVAL_MS);
  const letGo = keepAlive();
  pollSoon();
  return () => {
    stopped = true;
    letGo();
  };
}

function stateOf(path: string): Promise<string> {
  return stat(path, { bigint: true }).then(
    ({ ino, size, mtimeNs, ctimeNs }) => [path, ino, size, mtimeNs, ctimeNs].join(),
    (error: NodeJS.ErrnoException) => [path, error.code].join(),
  );
}
