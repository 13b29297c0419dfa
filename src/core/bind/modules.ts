// The modules that a container has, indexed by token.
import { append, keysOf, NONE, remember } from '../../shared/collections.js';
import type { Module } from '../declare/module.js';
import { isTokenProvider } from '../declare/provider.js';
import type { Binding, IncludedModule } from './binding.js';
import type { Expectation } from './messages.js';
import { possibleModules, type Decision } from './choices.js';
import type { Selection } from './selection.js';

export class ModuleSet {
  /** The inputs and exports of the selected modules that something else has to provide. */
  readonly expected = new Map<unknown, Expectation>();
  /** The providers that say `override: true`, with those of the base. */
  readonly overrides: Binding[];
  /** For the tokens that the selected modules bind. Each list begins with that of the base. */
  readonly #byToken = new Map<unknown, Binding[]>();
  readonly #exported = new Map<unknown, readonly Binding[]>();
  readonly #wraps = new Map<unknown, Binding[]>();
  /** Providers that offer a class's one instance under another token, by that class. */
  readonly #offers = new Map<unknown, Binding[]>();
  readonly #imported = new Map<IncludedModule, Map<unknown, Binding[]>>();
  #leftOut: Map<unknown, Module> | undefined;
  readonly hasWraps: boolean;

  constructor(
    readonly selection: Selection,
    /** The parent's set, where this one only adds to it. */
    readonly base: ModuleSet | undefined,
    /** The `modules` options that the selection began with. */
    private readonly roots: unknown[],
  ) {
    this.overrides = [...(base?.overrides ?? NONE)];
    for (const module of selection.imports.keys()) this.#index(module);
    this.hasWraps = this.#wraps.size > 0 || !!base?.hasWraps;
  }

  /** Imports come before their importers. */
  get all(): IncludedModule[] {
    return [...(this.base?.all ?? NONE), ...this.selection.imports.keys()];
  }

  get decisions(): [Decision, IncludedModule | undefined][] {
    return [...(this.base?.decisions ?? NONE), ...this.selection.decisions];
  }

  find(definition: Module): IncludedModule | undefined {
    return this.selection.byDefinition.get(definition) ?? this.base?.find(definition);
  }

  has(module: IncludedModule): boolean {
    return this.find(module.definition) === module;
  }

  importsOf(module: IncludedModule): readonly IncludedModule[] {
    return this.selection.imports.get(module) ?? this.base?.importsOf(module) ?? NONE;
  }

  /** What any module binds to `token`, in private too. */
  bindingsOf(token: unknown): readonly Binding[] {
    return this.#byToken.get(token) ?? this.base?.bindingsOf(token) ?? NONE;
  }

  exportsOf(token: unknown): readonly Binding[] {
    const bindings = this.#byToken.get(token);
    if (!bindings) return this.base?.exportsOf(token) ?? NONE;
    if (bindings.length === 1) return isExport(bindings[0]!) ? bindings : NONE;
    return remember(this.#exported, token, () => bindings.filter(isExport));
  }

  wrapsOf(token: unknown): readonly Binding[] {
    return [...(this.base?.wrapsOf(token) ?? NONE), ...(this.#wraps.get(token) ?? NONE)];
  }

  offersOf(type: unknown): readonly Binding[] {
    return [...(this.base?.offersOf(type) ?? NONE), ...(this.#offers.get(type) ?? NONE)];
  }

  /** What the direct imports of `module` export for `token`, each binding once. */
  importedBy(module: IncludedModule, token: unknown): Binding[] {
    const known = remember(this.#imported, module, () => new Map<unknown, Binding[]>());
    return remember(known, token, () => {
      // A replacement can make two modules import each other.
      known.set(token, NONE);
      return [...new Set(this.importsOf(module).flatMap((from) => this.#exportedBy(from, token)))];
    });
  }

  expectationOf(token: unknown): Expectation | undefined {
    return this.expected.get(token) ?? this.base?.expectationOf(token);
  }

  /** A module that provides `token`, but was replaced or is in a branch that was not chosen. */
  leftOutWith(token: unknown): Module | undefined {
    const { decisions, replaced } = this.selection;
    if (!decisions.size && !replaced.size) return this.base?.leftOutWith(token);
    this.#leftOut ??= new Map(
      possibleModules([...this.roots, [...replaced]])
        .filter((module) => !this.find(module))
        .flatMap((module) => tokensIn(module).map((token) => [token, module] as const)),
    );
    return this.#leftOut.get(token) ?? this.base?.leftOutWith(token);
  }

  /** Every token that this set has an entry for, with or without those of its base. */
  tokens(withBase: boolean): unknown[] {
    const maps = [this.#byToken, this.#wraps, this.#offers, this.expected];
    const inBase = withBase ? this.base?.tokens(true) : undefined;
    return [...(inBase ?? NONE), ...keysOf(maps)];
  }

  #exportedBy(module: IncludedModule, token: unknown): Binding[] {
    const { exports, own } = module;
    if (!exports) return own.get(token)?.filter((binding) => !isInput(binding)) ?? NONE;
    return exports.has(token) ? (own.get(token) ?? this.importedBy(module, token)) : NONE;
  }

  #index(module: IncludedModule): void {
    module.own.forEach((bindings, token) => {
      const others = this.#byToken.get(token);
      if (others) for (const binding of bindings) others.push(binding);
      else {
        this.#byToken.set(token, this.base?.bindingsOf(token).concat(bindings) ?? bindings.slice());
      }
    });
    for (const wrap of module.wraps) append(this.#wraps, wrap.token, wrap);
    module.providers.forEach((binding) => {
      if (binding.options.offersClass) append(this.#offers, binding.target, binding);
      if (binding.options.override) this.overrides.push(binding);
    });
    for (const { key, token } of module.unbound) {
      if (this.expected.get(token)?.key === undefined) this.expected.set(token, { module, key });
    }
    for (const token of module.exports ?? NONE) {
      const isProvided = module.own.has(token) || this.importedBy(module, token).length;
      if (!isProvided && !this.expected.has(token)) this.expected.set(token, { module });
    }
  }
}

export function isInput({ kind, options }: Binding): boolean {
  return kind === 'input' || !!options.feedsInput;
}

/** A value from `values` is among a module's own bindings, but belongs to no module. */
export function isExport({ kind, module, exported }: Binding): boolean {
  return exported && (module !== undefined || kind !== 'input');
}

function tokensIn({ providers }: Module): unknown[] {
  const list: unknown[] = Array.isArray(providers) ? providers : NONE;
  return list.map((provider) => (isTokenProvider(provider) ? provider.token : provider));
}
