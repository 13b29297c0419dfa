import { stat } from 'node:fs/promises';

const INTERVAL_MS = 100;

/**
 * Calls `onChange` once at first, and then whenever the file has changed and come to rest. Returns
 * the function that stops it.
 *
 * It polls the path, because `fs.watch` follows an inode and so loses a file whose name, folder or
 * link is replaced, and hears nothing on many network and container mounts.
 */
export function watchFile(path: string, onChange: () => Promise<void>): () => void {
  let previous: string | undefined;
  let reported: string | undefined;
  let stopped = false;
  const poll = async () => {
    const state = await stat(path, { bigint: true }).then(
      ({ ino, size, mtimeNs, ctimeNs }) => [ino, size, mtimeNs, ctimeNs].join(),
      (error: NodeJS.ErrnoException) => String(error.code),
    );
    // Two equal looks in a row, so that a file is not read between its truncation and its write.
    const due = state === previous && state !== reported;
    previous = state;
    try {
      if (due && !stopped) {
        reported = state;
        await onChange();
      }
    } finally {
      if (!stopped) timer.refresh();
    }
  };
  const timer = setTimeout(() => void poll(), INTERVAL_MS);
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
