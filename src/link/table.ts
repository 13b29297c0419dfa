import type { DependencyContainer } from 'tsyringe';
import { append, NONE, type Binding } from './binding.js';
import { Interceptors } from './interceptors.js';
import { ModuleSet } from './modules.js';
import { Outside } from './outside.js';
import { fromProvider, sharesItsClass } from './recipes.js';

export interface Declarations {
  readonly modules?: unknown;
  readonly values?: Readonly<Record<string, unknown>>;
  readonly providers?: unknown;
  readonly parent?: DependencyContainer;
}

/** What one container declares. */
export class Table {
  readonly depth: number;
  /** This table and its parents, the root first. */
  readonly chain: readonly Table[];
  readonly modules: ModuleSet;
  readonly outside: Outside;
  readonly interceptors: Interceptors;
  /** The bindings made on the container itself. */
  readonly registered = new Map<unknown, Binding[]>();
  readonly wraps = new Map<unknown, Binding[]>();
  /** Tokens whose registrations add to the lists of modules and decorators, as on tsyringe's root. */
  readonly extended = new Set<unknown>();
  /** Providers that offer a class's one instance under another token, by that class. */
  readonly sharers = new Map<unknown, Binding[]>();

  constructor(
    readonly parent: Table | undefined,
    { modules = NONE, values = {}, providers = NONE, parent: tsyringeParent }: Declarations,
  ) {
    this.chain = [...(parent?.chain ?? NONE), this];
    this.depth = this.chain.length - 1;
    this.outside = parent?.outside ?? new Outside(tsyringeParent);
    this.interceptors = new Interceptors(parent?.interceptors);
    this.modules = new ModuleSet(parent?.modules, this.depth, modules, values);
    this.#indexModules();
    for (const [index, provider] of this.modules.entriesOf(providers, 'providers').entries()) {
      const provided = fromProvider(provider, index, this.depth);
      if (provided.kind === 'fault') this.modules.faults.push({ fault: provided });
      if (provided.kind === 'wrap') append(this.wraps, provided.token, provided);
      else if (provided.token !== undefined) this.#put(provided);
    }
  }

  register(added: Binding): void {
    if (!this.parent && !this.registered.has(added.token)) this.extended.add(added.token);
    this.#put(added);
  }

  replace(value: Binding): void {
    value.wrappedFrom = this.depth + 1;
    this.extended.delete(value.token);
    this.registered.set(value.token, [value]);
  }

  dropValues(): void {
    for (const [token, bindings] of this.registered) {
      const kept = bindings.filter(({ kind }) => kind !== 'value');
      if (kept.length) this.registered.set(token, kept);
      else this.registered.delete(token);
    }
  }

  /** Drops all but the modules. */
  reset(): void {
    for (const each of [this.registered, this.wraps, this.extended, this.sharers]) each.clear();
    this.interceptors.byToken.clear();
    this.#indexModules();
  }

  /** The nearest container's own bindings of `token`. */
  onContainers(token: unknown): Binding[] | undefined {
    return this.registered.get(token) ?? this.parent?.onContainers(token);
  }

  /** What the modules bind to `token`, in private too. */
  inAnyModule(token: unknown): Binding[] {
    return this.chain.flatMap(({ modules }) => modules.bindingsOf(token));
  }

  /** The tokens for which a look-up here may give something else than in the parent. */
  changedTokens(): Set<unknown> {
    const { providers, inputTokens, promised } = this.modules;
    const maps = [this.registered, this.wraps, this.sharers, inputTokens, promised];
    return new Set([
      ...maps.flatMap((map) => [...map.keys()]),
      ...providers.map(({ token }) => token),
    ]);
  }

  #indexModules(): void {
    for (const wrap of this.modules.wraps) append(this.wraps, wrap.token, wrap);
    for (const sharer of this.modules.sharers) append(this.sharers, sharer.target, sharer);
  }

  #put(added: Binding): void {
    added.wrappedFrom = this.depth;
    append(this.registered, added.token, added);
    if (sharesItsClass(added)) append(this.sharers, added.target, added);
  }
}
