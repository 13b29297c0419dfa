// Gives a fault in the graph the place of the provider that asks, or else of the nearest thing around it.
import { tokenName, type GraphDescription } from 'unthread/core';
import type { Binding } from '../../core/seams.js';
import { append } from '../../shared/collections.js';
import { GraphIndex } from '../graph-index.js';
import type { Linked } from '../load/watch.js';
import type { Entry } from '../report.js';
import { isProvided, type Declarations, type Provided } from './declarations.js';
import type { Position } from './engine.js';

type Problem = Omit<Entry, 'location'>;

/** These lie at what is asked for, but are mended in what asks. */
const IN_THE_ASKER = ['UNLISTED', 'HIDES_LIST', 'UNDECLARED_SETTING', 'NEVER_BOUND'];

export class GraphPlaces {
  readonly #index: GraphIndex;
  readonly #providers = new Map<unknown, Provided[]>();

  constructor(
    graph: GraphDescription,
    private readonly linked: Linked,
    private readonly declarations: Declarations,
  ) {
    this.#index = new GraphIndex(graph);
    for (const thing of declarations.all) {
      if (isProvided(thing)) append(this.#providers, thing.token, thing);
    }
  }

  ofProblem(problem: Problem): Position | undefined {
    const id = this.#askerOf(problem);
    return this.#firstPlace(id === undefined ? this.#named(problem) : this.#around(id));
  }

  #firstPlace(things: unknown[]): Position | undefined {
    for (const thing of [...things, ...this.linked.graphs[0]!.table.chain.toReversed()]) {
      const place = thing === undefined ? undefined : this.declarations.placeOf(thing);
      if (place) return place;
    }
    return undefined;
  }

  #askerOf({ code, node, path, module }: Problem): number | undefined {
    if (node === null) return undefined;
    const { nodes, incoming } = this.#index;
    if (nodes[node]!.kind !== 'fault' && !IN_THE_ASKER.includes(code)) return node;
    const askers = incoming[node]!.map(({ from }) => nodes[from]!).filter(
      ({ name }) => name === path.at(-2),
    );
    const asker = askers.find((each) => isNamed(each.module, module)) ?? askers[0];
    return asker?.id ?? (nodes[node]!.kind === 'fault' ? undefined : node);
  }

  /** What declares a node, and then its module and the modules that import that. */
  #around(id: number): unknown[] {
    const { binding } = this.linked.nodes[id]!;
    const provided = this.#providerOf(binding);
    // A provider without deps of its own leaves the asking to its class.
    const asksItself = binding.kind === 'class' && !provided?.['~recipe'].deps;
    return [
      asksItself ? binding.target : undefined,
      provided,
      binding,
      ...modulesAround(binding.module),
    ];
  }

  #providerOf({ token, target, module, options }: Binding): Provided | undefined {
    const listed = module?.definition.providers as unknown[] | undefined;
    const candidates = (this.#providers.get(token) ?? []).filter(
      (each) => each['~recipe'].key === options.key && (listed?.includes(each) ?? true),
    );
    const makesIt = (each: Provided) => Object.values(each['~recipe']).includes(target);
    return (
      candidates.find(makesIt) ?? (listed || candidates.length === 1 ? candidates[0] : undefined)
    );
  }

  /** A fault in a declaration has no node, and is known by the names of its module and token. */
  #named({ path, module: name }: Problem): unknown[] {
    const modules = this.linked.graphs.flatMap(({ table }) => table.modules.all);
    const module = modules.find((each) => each.name === name);
    const listed: unknown = module ? module.definition.providers : this.declarations.all;
    const providers = (Array.isArray(listed) ? listed : []).filter(
      (each) => isProvided(each) && tokenName(each.token as string) === path[0],
    ) as Provided[];
    const expecting = modules.find(({ unbound, exports = [] }) =>
      [...unbound.map(({ token }) => token), ...exports].some(
        (each) => tokenName(each as string) === path[0],
      ),
    );
    return [
      providers.length === 1 ? providers[0] : undefined,
      ...modulesAround(module ?? expecting),
    ];
  }
}

function modulesAround(module: Binding['module']): unknown[] {
  return module ? [module.definition, ...modulesAround(module.importer)] : [];
}

/** A description numbers the modules that share a name, and a fault does not. */
function isNamed(numbered: string | null, name: string | null): boolean {
  return numbered === name || !!numbered?.startsWith(`${name}#`);
}
