// The modules of a described graph: their names, their imports, and what chooses them.
import { append, NONE, remember } from '../../shared/collections.js';
import type { IncludedModule } from '../bind/binding.js';
import { find } from '../bind/look-up.js';
import type { ModuleDescription } from '../declare/description.js';
import type { Module } from '../declare/module.js';
import { nameOf } from '../declare/token.js';
import type { Graph, GraphNode } from './graph.js';
import { linked } from './link.js';

export class ModuleList {
  readonly #described = new Map<Module, ModuleDescription>();
  readonly #selectors = new Map<IncludedModule, GraphNode[]>();

  /** The first graph is the container's own. Any others have other branches. */
  constructor(graphs: readonly Graph[]) {
    const counts = new Map<string, number>();
    const entryOf = ({ definition, name }: IncludedModule) =>
      remember(this.#described, definition, () => {
        // Modules that share a name are told apart by a number.
        const count = (counts.get(name) ?? 0) + 1;
        counts.set(name, count);
        return { name: count > 1 ? `${name}#${count}` : name, imports: [] };
      });
    for (const graph of graphs) {
      const { modules } = graph.table;
      for (const module of modules.all) {
        const names = modules.importsOf(module).map((imported) => entryOf(imported).name);
        const entry = entryOf(module);
        entry.imports = [...new Set([...entry.imports, ...names])];
      }
      for (const [{ choice, importer, outcome }, branch] of modules.decisions) {
        if (!branch || typeof outcome !== 'string') continue;
        entryOf(branch).chosenBy ??= { selector: nameOf(choice.selector), key: outcome };
        const selector = find(graph.table, choice.selector, importer);
        if (selector.kind !== 'fault') {
          append(this.#selectors, branch, linked(graph.nodeOf(selector)));
        }
      }
    }
  }

  nameOf(module: IncludedModule | undefined): string | null {
    return module ? (this.#described.get(module.definition)?.name ?? module.name) : null;
  }

  /** The nodes of the selectors whose value has brought `module` in. */
  selectorsOf(module: IncludedModule | undefined): readonly GraphNode[] {
    return (module && this.#selectors.get(module)) ?? NONE;
  }

  describe(): ModuleDescription[] {
    return [...this.#described.values()];
  }
}
