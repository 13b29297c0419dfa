// The copies of this package that the app has loaded: their functions, and their linkers.
import type * as Seams from '../../../core/seams.js';
import { isObject } from '../../../shared/collections.js';
import { isOfUnthread } from '../../places/own-files.js';
import { propertyOf } from './live-objects.js';

export type Linker = typeof Seams;

const SEAMS = Symbol.for('unthread.seams');

export class Copies {
  /** The name under which a function is exported. */
  readonly names = new Map<unknown, string>();
  /** The exports of `unthread/core`, once for each copy. */
  readonly cores: Record<string | symbol, unknown>[] = [];

  constructor() {
    for (const [path, module] of Object.entries(require.cache)) {
      if (!isOfUnthread(path) || !isObject(module?.exports)) continue;
      const exports = module.exports as Record<string | symbol, unknown>;
      if (SEAMS in exports) this.cores.push(exports);
      for (const [name, value] of Object.entries(exports)) {
        if (typeof value === 'function') this.names.set(value, name);
      }
    }
  }

  /** A graph has to be linked by the copy that made it. */
  linkerOf(graph: unknown): Linker | undefined {
    const linkers = this.cores.map((core) => core[SEAMS] as Partial<Linker>);
    return linkers.find(({ Graph }) => Graph && graph instanceof Graph) as Linker | undefined;
  }

  /** The graph of a live container or scope. */
  graphOf(value: unknown): Seams.Graph | undefined {
    const graph = propertyOf(propertyOf(value, 'store').value, 'graph').value;
    return graph && this.linkerOf(graph) ? (graph as Seams.Graph) : undefined;
  }
}
