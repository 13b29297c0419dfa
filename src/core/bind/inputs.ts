// Binds the inputs of one container's modules, to its `values` or to what `with` was given.
import { append } from '../../shared/collections.js';
import { didYouMean } from '../../shared/did-you-mean.js';
import { listOf } from '../../shared/text.js';
import { hasDefault, isToken, nameOf, tokenOptions } from '../declare/token.js';
import { invalidInput, wrongType } from '../errors/fault.js';
import { createBinding, type Binding, type IncludedModule } from './binding.js';
import type { DeclarationFaults } from './declaration-faults.js';

export type Values = Readonly<Record<string, unknown>>;

/** Stands for every value where a graph is described without any. */
export const ANY_VALUES: Values = {};

export class Inputs {
  /** Every token that is an input, bound or not. */
  readonly tokens = new Set<unknown>();
  /** What `values` binds, by token. */
  readonly bound = new Map<unknown, Binding[]>();
  /** The token of each key, and the first module that declared it. */
  readonly #keys = new Map<string, { token: unknown; module: IncludedModule }>();

  constructor(
    private readonly values: Values,
    private readonly depth: number,
    private readonly faults: DeclarationFaults,
  ) {}

  /** Adds the inputs that have a value to the module's own bindings, and gives the others. */
  bind(module: IncludedModule): [key: string, token: unknown][] {
    const { inputs, '~bound': own } = module.definition;
    for (const [token, value] of own) {
      if (value === undefined && hasDefault(token)) continue;
      const binding = createBinding('input', value, token, { module, depth: this.depth });
      binding.exported = !!module.exports?.has(token);
      module.own.set(token, [binding]);
      this.tokens.add(token);
    }
    return Object.entries(inputs).filter(
      ([key, token]) => this.#declare(module, key, token) && !this.#bindValue(module, key, token),
    );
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

  #declare(module: IncludedModule, key: string, token: unknown): boolean {
    if (!isToken(token)) {
      this.faults.add(wrongType(`inputs.${key}`, token, 'a token'), module);
      return false;
    }
    this.tokens.add(token);
    const first = this.#keys.get(key) ?? { token, module };
    this.#keys.set(key, first);
    if (first.token !== token) {
      const summary = `The input key ${key} stands for two tokens: ${nameOf(first.token)} in module ${first.module.name}, and ${nameOf(token)} in module ${module.name}.`;
      const fix = 'Share one token, rename one key, or bind one of them through module.with().';
      this.faults.add(invalidInput(summary, fix), module, token);
    }
    return true;
  }

  #bindValue(module: IncludedModule, key: string, token: unknown): boolean {
    const { values, depth } = this;
    const isGiven = Object.hasOwn(values, key);
    const value = isGiven ? values[key] : undefined;
    const isAssumed = values === ANY_VALUES && !tokenOptions.has(token);
    // An explicit `undefined` leaves a token its default.
    if (!isAssumed && value === undefined && (!isGiven || hasDefault(token))) return false;

    let binding = this.bound.get(token)?.find(({ target }) => Object.is(target, value));
    if (!binding) {
      binding = createBinding('input', value, token, { module: undefined, depth });
      append(this.bound, token, binding);
    }
    if (!module.own.has(token)) module.own.set(token, [binding]);
    return true;
  }
}
