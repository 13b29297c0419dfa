// Reads a module's definition into bindings, once for each container that brings the module in.
import { append, remember } from '../../shared/collections.js';
import type { Module } from '../declare/module.js';
import type { IncludedModule } from './binding.js';
import type { DeclarationFaults } from './check-lists.js';
import { Inputs, type Values } from './inputs.js';
import { fromProvider } from './specs.js';

export class ModuleReader {
  readonly inputs: Inputs;
  readonly #read = new Map<Module, IncludedModule>();

  constructor(
    readonly depth: number,
    values: Values,
    readonly faults: DeclarationFaults,
  ) {
    this.inputs = new Inputs(values, depth, faults);
  }

  read(definition: Module, importer: IncludedModule | undefined): IncludedModule {
    return remember(this.#read, definition, () => {
      const { name, exports } = definition;
      const module: IncludedModule = {
        definition,
        name,
        depth: this.depth,
        importer,
        exports:
          exports === undefined
            ? undefined
            : new Set(this.faults.tokensOf(exports, 'exports', definition)),
        providers: [],
        wraps: [],
        own: new Map(),
        unbound: [],
      };
      this.#readProviders(module);
      this.inputs.addTo(module);
      return module;
    });
  }

  #readProviders(module: IncludedModule): void {
    const origin = { module, depth: this.depth };
    const providers = this.faults.entriesOf(module.definition.providers, 'providers', module);
    for (let index = 0; index < providers.length; index++) {
      const binding = fromProvider(providers[index], index, origin);
      const { token } = binding;
      // An override takes the place of an export, and so it is one.
      if (module.exports && !binding.options.override) binding.exported = module.exports.has(token);
      if (binding.kind === 'fault') this.faults.add(binding.target, module, token);
      if (binding.kind === 'wrap') module.wraps.push(binding);
      else if (token !== undefined) {
        module.providers.push(binding);
        append(module.own, token, binding);
      }
    }
  }
}
