// A table holds all that one container declares. It only stores: look-up.ts decides what wins.
import { append, keysOf, NONE } from '../../shared/collections.js';
import { isModule, type Module } from '../declare/module.js';
import { declared } from '../declare/observer.js';
import { wrongType } from '../errors/fault.js';
import type { Binding, Origin } from './binding.js';
import { DeclarationFaults } from './check-lists.js';
import { ImplicitBindings } from './implicit.js';
import type { Inputs, Values } from './inputs.js';
import { ModuleReader } from './module-reader.js';
import { isInput, ModuleSet } from './modules.js';
import { overridesIn } from './overrides.js';
import { decide, notBound, notThere, possibleModules, type Choices } from './choices.js';
import { fromProvider } from './specs.js';
import { Selection } from './selection.js';

export interface Declarations {
  readonly modules?: unknown;
  readonly values?: Values;
  readonly providers?: unknown;
  readonly replace?: unknown;
  /** See {@link Choices.assumed}. */
  readonly assumed?: ReadonlyMap<unknown, string>;
}

/** The seam for bindings that are kept outside the container. They come after those of modules. */
export interface Registry {
  /** With `key`, it is asked for that one of the token's keyed providers. */
  find(table: Table, token: unknown, key?: string): Binding | undefined;
  findAll(table: Table, token: unknown): readonly Binding[];
  /** What it has for `token` already. Unlike `find`, this makes nothing up. */
  registered?(table: Table, token: unknown): readonly Binding[];
  /** Every token that it can list, for suggestions. */
  tokens?(): unknown[];
  /** Notes that an edge rests on what is registered for `token` now. */
  watch?(token: unknown): void;
  /** Whether that has changed since, for `token` or else for any. Asking starts the watch anew. */
  hasChanged?(token?: unknown): boolean;
}

const NO_ENTRIES: ReadonlyMap<never, never> = new Map<never, never>();

export class Table implements Origin, Choices {
  /** As the origin of the container's own bindings, it has no module. */
  readonly module = undefined;
  readonly depth: number;
  /** This table and its parents, the root first. */
  readonly chain: readonly Table[];
  readonly faults = new DeclarationFaults();
  readonly implicit: ImplicitBindings;
  readonly inputs: Inputs;
  readonly replacements: Choices['replacements'];
  readonly assumed: Choices['assumed'];
  modules: ModuleSet;

  /** The bindings made on the container itself, but for those with a key. */
  readonly own = new Map<unknown, Binding[]>();
  /** Those with a key. Each replaces only the provider that has the same. */
  readonly keyed = new Map<unknown, Binding[]>();
  readonly wraps = new Map<unknown, Binding[]>();
  /** Providers that offer a class's one instance under another token, by that class. */
  readonly offers = new Map<unknown, Binding[]>();
  /** Tokens whose own bindings add to the lists of the modules, rather than replace them. */
  readonly addsToLists = new Set<unknown>();

  readonly #reader: ModuleReader;
  readonly #roots: unknown;
  readonly #replace: ReadonlyMap<Module, Module>;

  #parentModules: ModuleSet | undefined;

  constructor(
    readonly parent: Table | undefined,
    { modules = NONE, values = {}, providers = NONE, replace, assumed = NO_ENTRIES }: Declarations,
    readonly registry: Registry | undefined = parent?.registry,
  ) {
    declared(this);
    this.chain = [...(parent?.chain ?? NONE), this];
    this.depth = this.chain.length - 1;
    this.implicit = parent?.implicit ?? new ImplicitBindings();
    for (const [index, provider] of this.faults.entriesOf(providers, 'providers').entries()) {
      const binding = fromProvider(provider, index, this);
      if (binding.kind === 'fault') this.faults.add(binding.target, undefined, binding.token);
      if (binding.token !== undefined) this.add(binding);
    }

    this.#reader = new ModuleReader(this.depth, values, this.faults);
    this.#roots = modules;
    this.#replace = replace === undefined ? NO_ENTRIES : this.#readReplace(replace);
    this.replacements = this.chain.map((table) => table.#replace);
    this.assumed = assumed;
    // A selector's value has to be known before the module that declares it is reached.
    this.inputs = this.#reader.inputs;
    const isKnown = (module: Module) => !!parent?.modules.find(module);
    const added = possibleModules([modules, [...this.#replace.values()]], isKnown);
    for (const module of added) this.inputs.declare(module);
    this.modules = this.#selectModules();
    this.inputs.refuseUnknownKeys();
    this.#refuseUnusedChoices();
    this.faults.found.push(...(overridesIn(this.modules)?.faults.found ?? NONE));
  }

  /** Adds a binding of the container's own. */
  add(binding: Binding): void {
    declared(binding);
    if (binding.kind === 'wrap') return append(this.wraps, binding.token, binding);
    binding.wrappedFrom = this.depth;
    append(binding.options.key === undefined ? this.own : this.keyed, binding.token, binding);
    if (binding.options.offersClass) append(this.offers, binding.target, binding);
  }

  /** Puts a value in the place of every binding of its token, and of their wraps. */
  replace(value: Binding): void {
    value.wrappedFrom = this.depth + 1;
    this.addsToLists.delete(value.token);
    this.keyed.delete(value.token);
    this.own.set(value.token, [value]);
  }

  /** Selects the modules anew, if a change here or above has given a selector another value. */
  refreshModules(): void {
    const isCurrent =
      this.#parentModules === this.parent?.modules && this.#agreesWith(this.modules);
    if (!isCurrent) this.modules = this.#selectModules();
  }

  /** The nearest container's own bindings of `token`. */
  onContainers(token: unknown): Binding[] | undefined {
    return this.own.get(token) ?? this.parent?.onContainers(token);
  }

  /** What the nearest `values` binds to `token`. */
  valuesOf(token: unknown): Binding[] | undefined {
    return this.inputs.bound.get(token) ?? this.parent?.valuesOf(token);
  }

  /** From the innermost to the outermost. */
  wrapsOf(token: unknown): Binding[] {
    const onContainers = this.chain.flatMap(({ wraps }) => wraps.get(token) ?? NONE);
    return [...this.modules.wrapsOf(token), ...onContainers].sort((a, b) => a.depth - b.depth);
  }

  offersOf(type: unknown): Binding[] {
    const onContainers = this.chain.flatMap(({ offers }) => offers.get(type) ?? NONE);
    return [...this.modules.offersOf(type), ...onContainers];
  }

  /** The tokens for which a look-up here may give something else than in the parent. */
  changedTokens(): Set<unknown> {
    const { modules } = this;
    const maps = [this.own, this.keyed, this.wraps, this.offers, this.inputs.tokens];
    return new Set([
      ...keysOf(maps),
      ...modules.tokens(false),
      ...(modules.base ? NONE : this.parent!.modules.tokens(true)),
    ]);
  }

  /** A child that only adds modules builds on its parent's set. Any other goes through them all. */
  #selectModules(): ModuleSet {
    const above = (this.#parentModules = this.parent?.modules);
    const base = above && !this.#replace.size && this.#agreesWith(above) ? above : undefined;
    const roots = (base ? [this] : this.chain).map((table) => table.#roots);
    const inherited = (definition: Module) => above?.find(definition);
    const selection = new Selection(this.#reader, this, inherited, !base);
    for (const list of roots) selection.includeAll(list, 'modules');
    return new ModuleSet(selection, base, roots);
  }

  /** Whether each `choose` in `modules` would come out the same here. */
  #agreesWith(modules: ModuleSet): boolean {
    return modules.decisions.every(
      ([{ choice, importer, outcome }]) => decide(this, choice, importer).outcome === outcome,
    );
  }

  #readReplace(pairs: unknown): Map<Module, Module> {
    const replace = new Map<Module, Module>();
    for (const [index, pair] of this.faults.entriesOf(pairs, 'replace').entries()) {
      const [real, fake, ...more] = Array.isArray(pair) ? (pair as unknown[]) : [];
      if (isModule(real) && isModule(fake) && !more.length) replace.set(real, fake);
      else this.faults.add(wrongType(`replace[${index}]`, pair, 'a pair of modules, [real, fake]'));
    }
    return replace;
  }

  /** A replacement that took no effect, and a selector that a module gives another value. */
  #refuseUnusedChoices(): void {
    const { modules } = this;
    for (const real of this.#replace.keys()) {
      if (!modules.selection.replaced.has(real)) this.faults.add(notThere(real, modules.all));
    }
    for (const { choice, importer, outcome } of modules.selection.decisions.keys()) {
      const { selector } = choice;
      const isProvided =
        !this.onContainers(selector) && !modules.bindingsOf(selector).every(isInput);
      if (isProvided && typeof outcome === 'string') {
        this.faults.add(notBound(selector), importer, selector);
      }
    }
  }
}
