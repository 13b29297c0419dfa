// The modules that one container adds to those of its parents, indexed by token.
import { append, NONE, remember } from '../../shared/collections.js';
import { isModule, type Module } from '../declare/module.js';
import { wrongType } from '../errors/fault.js';
import type { Binding, IncludedModule } from './binding.js';
import type { DeclarationFaults } from './declaration-faults.js';
import type { Expectation } from './faults.js';
import { Inputs, type Values } from './inputs.js';
import { fromProvider } from './recipes.js';

export class ModuleSet {
  /** Imports come before their importers. */
  readonly included = new Map<Module, IncludedModule>();
  readonly providers: Binding[] = [];
  readonly wraps: Binding[] = [];
  readonly inputs: Inputs;
  /** Inputs and exports that something else has to provide. */
  readonly expected = new Map<unknown, Expectation>();
  readonly #byToken = new Map<unknown, Binding[]>();
  readonly #imported = new Map<IncludedModule, Map<unknown, Binding[]>>();

  constructor(
    private readonly parent: ModuleSet | undefined,
    private readonly depth: number,
    modules: unknown,
    values: Values,
    private readonly faults: DeclarationFaults,
  ) {
    this.inputs = new Inputs(values, depth, faults);
    this.#includeAll(modules, 'modules');
    this.inputs.refuseUnknownKeys();
  }

  /** What any module, here or above, binds to `token`, in private too. */
  bindingsOf(token: unknown): readonly Binding[] {
    const own = this.#byToken.get(token) ?? NONE;
    return this.parent ? [...this.parent.bindingsOf(token), ...own] : own;
  }

  exportsOf(token: unknown): readonly Binding[] {
    return this.bindingsOf(token).filter(isExport);
  }

  /** What the direct imports of `module` export for `token`, each binding once. */
  importedBy(module: IncludedModule, token: unknown): Binding[] {
    const known = remember(this.#imported, module, () => new Map<unknown, Binding[]>());
    return remember(known, token, () => [
      ...new Set(module.imports.flatMap((imported) => this.#exportedBy(imported, token))),
    ]);
  }

  valuesOf(token: unknown): Binding[] | undefined {
    return this.inputs.bound.get(token) ?? this.parent?.valuesOf(token);
  }

  expectationOf(token: unknown): Expectation | undefined {
    return this.expected.get(token) ?? this.parent?.expectationOf(token);
  }

  #exportedBy(module: IncludedModule, token: unknown): Binding[] {
    const { exports, own } = module;
    if (!exports) return own.get(token)?.filter(({ kind }) => kind !== 'input') ?? NONE;
    return exports.has(token) ? (own.get(token) ?? this.importedBy(module, token)) : NONE;
  }

  #includeAll(list: unknown, where: string, importer?: IncludedModule): void {
    for (const [index, entry] of this.faults.entriesOf(list, where, importer).entries()) {
      if (isModule(entry)) {
        const module = this.#find(entry) ?? this.#include(entry);
        importer?.imports.push(module);
      } else this.faults.add(wrongType(`${where}[${index}]`, entry, 'a module'), importer);
    }
  }

  #find(definition: Module): IncludedModule | undefined {
    return this.included.get(definition) ?? (this.parent && this.parent.#find(definition));
  }

  #include(definition: Module): IncludedModule {
    const { name, exports, imports } = definition;
    const own = new Map<unknown, Binding[]>();
    const module: IncludedModule = { definition, name, imports: [], exports: undefined, own };
    if (exports !== undefined) {
      module.exports = new Set(this.faults.tokensOf(exports, 'exports', module));
    }
    this.#includeAll(imports, 'imports', module);
    this.included.set(definition, module);
    this.#addProviders(module);

    for (const [key, token] of this.inputs.bind(module)) {
      if (this.expected.get(token)?.key === undefined) this.expected.set(token, { module, key });
    }
    for (const token of module.exports ?? NONE) {
      const isProvided = own.has(token) || this.importedBy(module, token).length;
      if (!isProvided && !this.expected.has(token)) this.expected.set(token, { module });
    }
    own.forEach((bindings, token) => {
      for (let i = 0; i < bindings.length; i++) append(this.#byToken, token, bindings[i]!);
    });
    return module;
  }

  #addProviders(module: IncludedModule): void {
    const origin = { module, depth: this.depth };
    const providers = this.faults.entriesOf(module.definition.providers, 'providers', module);
    for (let index = 0; index < providers.length; index++) {
      const binding = fromProvider(providers[index], index, origin);
      const { token } = binding;
      if (module.exports) binding.exported = module.exports.has(token);
      if (binding.kind === 'fault') this.faults.add(binding.target, module, token);
      if (binding.kind === 'wrap') this.wraps.push(binding);
      else if (token !== undefined) {
        this.providers.push(binding);
        append(module.own, token, binding);
      }
    }
  }
}

function isExport({ module, exported }: Binding): boolean {
  return module !== undefined && exported;
}
