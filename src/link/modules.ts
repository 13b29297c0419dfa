import { isModule, type Module } from '../declare/module.js';
import { hasDefault, isToken, tokenOptions } from '../declare/token.js';
import { didYouMean } from '../shared/did-you-mean.js';
import { listOf } from '../shared/text.js';
import { append, binding, NONE, type Binding } from './binding.js';
import { fault, invalid, nameOf } from './faults.js';
import { LinkedModule } from './linked-module.js';
import { fromProvider, sharesItsClass } from './recipes.js';

/** A fault that no path leads to, such as an unknown key in `values`. */
export interface LooseFault {
  readonly fault: Binding;
  readonly module?: LinkedModule;
}

/** Who declared a token without providing it: as the input `key`, or else as an export. */
interface Promised {
  readonly module: LinkedModule;
  readonly key?: string;
}

/** Stands for every value where a graph is described without any. */
export const ANY_VALUES = {};

/** The modules that one container adds to those of its parents, with their inputs bound. */
export class ModuleSet {
  /** Imports come before their importers. */
  readonly included = new Map<unknown, LinkedModule>();
  readonly providers: Binding[] = [];
  readonly wraps: Binding[] = [];
  readonly sharers: Binding[] = [];
  readonly inputTokens = new Set<unknown>();
  readonly values = new Map<unknown, Binding[]>();
  /** Inputs and exports that something else has to provide. */
  readonly promised = new Map<unknown, Promised>();
  readonly faults: LooseFault[] = [];
  readonly #keys = new Map<string, { token: unknown; module: LinkedModule }>();
  #byToken: Map<unknown, Binding[]> | undefined;

  constructor(
    readonly parent: ModuleSet | undefined,
    readonly depth: number,
    modules: unknown,
    private readonly given: Readonly<Record<string, unknown>>,
  ) {
    this.#includeAll(modules, 'modules');
    for (const key of Object.keys(given)) {
      if (this.#keys.has(key)) continue;
      const known = [...this.#keys.keys()];
      const summary = `values has the key ${key}, which no ${parent ? 'added ' : ''}module declares.${didYouMean(key, known)}`;
      const fix = parent
        ? "To override an input of the parent's modules, bind its token."
        : `Remove it, or add it to a module's inputs. The keys are: ${listOf(known) || 'none'}.`;
      this.faults.push({ fault: fault('INVALID_INPUT', summary, fix, key) });
    }
  }

  /** What these modules bind to `token`, in private too. */
  bindingsOf(token: unknown): readonly Binding[] {
    if (!this.#byToken) {
      this.#byToken = new Map();
      for (const { own } of this.included.values()) {
        for (const [key, bindings] of own) {
          for (const each of bindings) append(this.#byToken, key, each);
        }
      }
    }
    return this.#byToken.get(token) ?? NONE;
  }

  exportsOf(token: unknown): readonly Binding[] {
    const own = this.bindingsOf(token).filter(({ module, exported }) => module && exported);
    return this.parent ? [...this.parent.exportsOf(token), ...own] : own;
  }

  valuesOf(token: unknown): Binding[] | undefined {
    return this.values.get(token) ?? this.parent?.valuesOf(token);
  }

  promiseOf(token: unknown): Promised | undefined {
    return this.promised.get(token) ?? this.parent?.promiseOf(token);
  }

  /** `list` if it is an array. Otherwise a fault is noted. */
  entriesOf(list: unknown, where: string, module?: LinkedModule): readonly unknown[] {
    if (Array.isArray(list)) return list;
    this.faults.push({ fault: invalid(where, list, 'an array'), module });
    return NONE;
  }

  /** The tokens in `list`. A fault is noted for each other entry. */
  tokensOf(list: unknown, where: string, module?: LinkedModule): unknown[] {
    return this.entriesOf(list, where, module).filter((token, index) => {
      if (!isToken(token)) {
        this.faults.push({ fault: invalid(`${where}[${index}]`, token, 'a token'), module });
      }
      return isToken(token);
    });
  }

  #includeAll(list: unknown, where: string, importer?: LinkedModule): void {
    for (const [index, entry] of this.entriesOf(list, where, importer).entries()) {
      if (isModule(entry)) {
        const module = this.#find(entry) ?? this.#include(entry);
        importer?.imports.push(module);
      } else {
        this.faults.push({
          fault: invalid(`${where}[${index}]`, entry, 'a module'),
          module: importer,
        });
      }
    }
  }

  #find(definition: Module): LinkedModule | undefined {
    return this.included.get(definition) ?? (this.parent && this.parent.#find(definition));
  }

  #include(definition: Module): LinkedModule {
    const exports = definition.exports === undefined ? undefined : new Set<unknown>();
    const module = new LinkedModule(definition, exports);
    if (exports) {
      for (const token of this.tokensOf(definition.exports, 'exports', module)) exports.add(token);
    }
    this.#includeAll(definition.imports, 'imports', module);
    this.included.set(definition, module);

    const unprovided = new Set(exports);
    const providers = this.entriesOf(definition.providers, 'providers', module);
    for (let index = 0; index < providers.length; index++) {
      const provided = fromProvider(providers[index], index, this.depth, module);
      const { kind, token } = provided;
      if (exports) provided.exported = exports.has(token);
      if (kind === 'fault') this.faults.push({ fault: provided, module });
      if (kind === 'wrap') this.wraps.push(provided);
      else if (token !== undefined) {
        this.providers.push(provided);
        module.providers.push(provided);
        if (provided.recipe && sharesItsClass(provided)) this.sharers.push(provided);
        if (exports) unprovided.delete(token);
      }
    }
    if (definition['~bound'].size) this.#bindOwn(module);
    for (const key of Object.keys(definition.inputs)) {
      this.#bindInput(module, key, definition.inputs[key]);
    }
    for (const token of unprovided) {
      const provided = module.own.has(token) || module.imported(token).length;
      if (!provided && !this.promised.has(token)) this.promised.set(token, { module });
    }
    return module;
  }

  /** The inputs that `with` has bound. */
  #bindOwn(module: LinkedModule): void {
    for (const [token, value] of module.definition['~bound']) {
      if (value === undefined && hasDefault(token)) continue;
      const bound = binding('input', token, value, module, this.depth);
      bound.exported = !!module.exports?.has(token);
      module.own.set(token, [bound]);
      this.inputTokens.add(token);
    }
  }

  #bindInput(module: LinkedModule, key: string, token: unknown): void {
    if (!isToken(token)) {
      this.faults.push({ fault: invalid(`inputs.${key}`, token, 'a token'), module });
      return;
    }
    this.inputTokens.add(token);
    const first = this.#keys.get(key) ?? { token, module };
    this.#keys.set(key, first);
    if (first.token !== token) {
      const summary = `The input key ${key} stands for two tokens: ${nameOf(first.token)} in module ${first.module.name}, and ${nameOf(token)} in module ${module.name}.`;
      const fix = 'Share one token, rename one key, or bind one of them through module.with().';
      this.faults.push({ fault: fault('INVALID_INPUT', summary, fix, token), module });
    }

    const assumed = this.given === ANY_VALUES && !tokenOptions.has(token);
    const value = Object.hasOwn(this.given, key) ? this.given[key] : undefined;
    if (assumed || value !== undefined || (Object.hasOwn(this.given, key) && !hasDefault(token))) {
      let bound = this.values.get(token)?.find(({ target }) => Object.is(target, value));
      if (!bound) {
        append(this.values, token, (bound = binding('input', token, value, undefined, this.depth)));
      }
      if (!module.own.has(token)) module.own.set(token, [bound]);
    } else if (this.promised.get(token)?.key === undefined) {
      this.promised.set(token, { module, key });
    }
  }
}
