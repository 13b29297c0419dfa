// Walks a folder, through a file system that a test can replace.
import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { defineModule, inject, injectable, provide } from 'unthread';
import { setting } from 'unthread/settings';
import { Log, logging } from './logging.js';

export const DIR = setting.path('dir', {
  description: 'Folder whose files are placed',
  default: 'src',
});

export interface Entry {
  name: string;
  /** `undefined` for a folder. */
  bytes?: number;
}

export abstract class FileSystem {
  abstract list(folder: string): Entry[];
}

/** Links are left out, so the walk cannot loop. */
class Disk implements FileSystem {
  list(folder: string): Entry[] {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry): Entry[] => {
      const { name } = entry;
      if (entry.isDirectory()) return [{ name }];
      return entry.isFile() ? [{ name, bytes: lstatSync(join(folder, name)).size }] : [];
    });
  }
}

@injectable()
export class Walker {
  constructor(
    @inject(DIR) private readonly root: string,
    private readonly fileSystem: FileSystem,
    private readonly log: Log,
  ) {}

  /** Paths are relative to the root and use `/`, so a file lands on the same node on any machine. */
  *files(prefix = ''): Generator<{ path: string; bytes: number }> {
    this.log.debug(`reading ${prefix || '.'}`);
    for (const { name, bytes } of this.fileSystem.list(join(this.root, prefix))) {
      if (bytes === undefined) yield* this.files(`${prefix}${name}/`);
      else yield { path: prefix + name, bytes };
    }
  }
}

export const files = defineModule({
  name: 'files',
  inputs: { dir: DIR },
  imports: [logging],
  providers: [Walker, provide(FileSystem, { useClass: Disk })],
  exports: [Walker],
});
