// The home folder in paths.
import { homedir } from 'node:os';

/** Replaces a leading `~`. A shell does not do it in `--dir=~/x`, and nothing does it in a file. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=$|[\\/])/, () => homedir());
}
