// A table holds all that one container declares. It only stores: look-up.ts decides what wins.
import { append, NONE } from '../../shared/collections.js';
import type { Binding, Origin } from './binding.js';
import { DeclarationFaults } from './declaration-faults.js';
import { ImplicitBindings } from './implicit.js';
import type { Values } from './inputs.js';
import { ModuleSet } from './modules.js';
import { fromProvider } from './recipes.js';

export interface Declarations {
  readonly modules?: unknown;
  readonly values?: Values;
  readonly providers?: unknown;
}

/** The seam for bindings that are kept outside the container. They come after those of modules. */
export interface Registry {
  find(table: Table, token: unknown): Binding | undefined;
  findAll(table: Table, token: unknown): readonly Binding[];
  /** Every token that it can list, for suggestions. */
  tokens(): unknown[];
  /** Notes that an edge rests on what is registered for `token` now. */
  watch(token: unknown): void;
  /** Whether that has changed since, for `token` or else for any. Asking starts the watch anew. */
  hasChanged(token?: unknown): boolean;
}

export class Table implements Origin {
  /** As the origin of the container's own bindings, it has no module. */
  readonly module = undefined;
  readonly depth: number;
  /** This table and its parents, the root first. */
  readonly chain: readonly Table[];
  readonly faults = new DeclarationFaults();
  readonly modules: ModuleSet;
  readonly implicit: ImplicitBindings;
  /** The bindings made on the container itself. */
  readonly own = new Map<unknown, Binding[]>();
  /** Tokens whose own bindings add to the lists of the modules, rather than replace them. */
  readonly addsToLists = new Set<unknown>();
  readonly wraps = new Map<unknown, Binding[]>();
  /** Providers that offer a class's one instance under another token, by that class. */
  readonly offers = new Map<unknown, Binding[]>();

  constructor(
    readonly parent: Table | undefined,
    { modules = NONE, values = {}, providers = NONE }: Declarations,
    readonly registry: Registry | undefined = parent?.registry,
  ) {
    this.chain = [...(parent?.chain ?? NONE), this];
    this.depth = this.chain.length - 1;
    this.implicit = parent?.implicit ?? new ImplicitBindings();
    this.modules = new ModuleSet(parent?.modules, this.depth, modules, values, this.faults);
    this.indexModules();
    for (const [index, provider] of this.faults.entriesOf(providers, 'providers').entries()) {
      const binding = fromProvider(provider, index, this);
      if (binding.kind === 'fault') this.faults.add(binding.target, undefined, binding.token);
      if (binding.token !== undefined) this.add(binding);
    }
  }

  /** Adds a binding of the container's own. */
  add(binding: Binding): void {
    if (binding.kind === 'wrap') return append(this.wraps, binding.token, binding);
    binding.wrappedFrom = this.depth;
    append(this.own, binding.token, binding);
    this.#indexOffer(binding);
  }

  /** Puts a value in the place of every binding of its token, and of their wraps. */
  replace(value: Binding): void {
    value.wrappedFrom = this.depth + 1;
    this.addsToLists.delete(value.token);
    this.own.set(value.token, [value]);
  }

  /** The nearest container's own bindings of `token`. */
  onContainers(token: unknown): Binding[] | undefined {
    return this.own.get(token) ?? this.parent?.onContainers(token);
  }

  /** The tokens for which a look-up here may give something else than in the parent. */
  changedTokens(): Set<unknown> {
    const { providers, inputs, expected } = this.modules;
    const maps = [this.own, this.wraps, this.offers, inputs.tokens, expected];
    return new Set([
      ...maps.flatMap((map) => [...map.keys()]),
      ...providers.map(({ token }) => token),
    ]);
  }

  /** Enters the modules' wraps and offers. */
  indexModules(): void {
    for (const wrap of this.modules.wraps) append(this.wraps, wrap.token, wrap);
    this.modules.providers.forEach((binding) => this.#indexOffer(binding));
  }

  #indexOffer(binding: Binding): void {
    if (binding.options.offersClass) append(this.offers, binding.target, binding);
  }
}
