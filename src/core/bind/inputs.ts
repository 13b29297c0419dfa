// Binds the inputs of one container's modules, to its `values` or to what `with` was given.
import { append } from '../../shared/collections.js';
import { didYouMean } from '../../shared/did-you-mean.js';
import { isFromToken } from '../../shared/selector.js';
import { listOf } from '../../shared/text.js';
import type { Module } from '../declare/module.js';
import { hasDefault, isToken, nameOf, tokenOptions } from '../declare/token.js';
import { invalidInput, wrongType } from '../errors/fault.js';
import { createBinding, type Binding, type IncludedModule } from './binding.js';
import type { DeclarationFaults } from './check-lists.js';
import { UNKNOWN_VALUE } from './choices.js';

export type Values = Readonly<Record<string, unknown>>;

/** Stands for every value where a graph is described without any. */
export const ANY_VALUES: Values = {};

export class Inputs {
  /** Every token that is an input, bound or not. */
  readonly tokens = new Set<unknown>();
  /** What `values` binds, by token. */
  readonly bound = new Map<unknown, Binding[]>();
  /** The same by key, with the token of each key and the first module that declared it. */
  readonly #keys = new Map<string, { token: unknown; module: Module; binding?: Binding }>();
  readonly #declared = new Set<Module>();

  constructor(
    private readonly values: Values,
    private readonly depth: number,
    private readonly faults: DeclarationFaults,
  ) {}

  /** Binds the values for a module's inputs. A branch that is not chosen has its own too, for later. */
  declare(module: Module): void {
    if (this.#declared.has(module)) return;
    this.#declared.add(module);
    for (const [key, token] of Object.entries(module.inputs)) {
      if (!isToken(token)) {
        this.faults.add(wrongType(`inputs.${key}`, token, 'a token'), module);
        continue;
      }
      this.tokens.add(token);
      const binding = this.#bindValue(key, token);
      const first = this.#keys.get(key) ?? { token, module, binding };
      this.#keys.set(key, first);
      if (first.token === token) continue;
      const summary = `The input key ${key} stands for two tokens: ${nameOf(first.token)} in module ${first.module.name}, and ${nameOf(token)} in module ${module.name}.`;
      const fix = 'Share one token, rename one key, or bind one of them through module.with().';
      this.faults.add(invalidInput(summary, fix), module, token);
    }
  }

  /** Adds the inputs that have a value to the module's own bindings, and notes the others. */
  addTo(module: IncludedModule): void {
    const { definition, own } = module;
    this.declare(definition);
    for (const [token, value] of definition['~bound']) {
      if (value === undefined && hasDefault(token)) continue;
      const binding = this.#bindOwn(module, token, value);
      binding.exported = !!module.exports?.has(token);
      own.set(token, [binding]);
      this.tokens.add(token);
    }
    for (const [key, token] of Object.entries(definition.inputs)) {
      const first = this.#keys.get(key);
      if (!first || !isToken(token)) continue;
      const binding = first.token === token ? first.binding : this.#bindValue(key, token);
      if (!binding) module.unbound.push({ key, token });
      else if (!own.has(token)) own.set(token, [binding]);
    }
  }

  /** Notes a fault for each key in `values` that no module has declared. */
  refuseUnknownKeys(): void {
    for (const key of Object.keys(this.values)) {
      if (this.#keys.has(key)) continue;
      const known = [...this.#keys.keys()];
      const summary = `values has the key ${key}, which no ${this.depth ? 'added ' : ''}module declares.${didYouMean(key, known)}`;
      const fix = this.depth
        ? "To override an input of the parent's modules, bind its token."
        : `Remove it, or add it to a module's inputs. The keys are: ${listOf(known) || 'none'}.`;
      this.faults.add(invalidInput(summary, fix), undefined, key);
    }
  }

  #bindOwn(module: IncludedModule, token: unknown, value: unknown): Binding {
    const { depth } = this;
    if (!isFromToken(value)) return createBinding('input', value, token, { module, depth });
    // As the importer's binding, it sees what the importer sees.
    const origin = { module: module.importer, depth };
    const alias = createBinding('alias', undefined, token, origin, [value['~from']]);
    alias.options = { feedsInput: true };
    module.providers.push(alias);
    return alias;
  }

  #bindValue(key: string, token: unknown): Binding | undefined {
    const { values, depth } = this;
    const isGiven = Object.hasOwn(values, key);
    const isAssumed = values === ANY_VALUES && !tokenOptions.has(token);
    const value = isAssumed ? UNKNOWN_VALUE : isGiven ? values[key] : undefined;
    // An explicit `undefined` leaves a token its default.
    if (value === undefined && (!isGiven || hasDefault(token))) return undefined;

    let binding = this.bound.get(token)?.find(({ target }) => Object.is(target, value));
    if (!binding) {
      binding = createBinding('input', value, token, { module: undefined, depth });
      append(this.bound, token, binding);
    }
    return binding;
  }
}
