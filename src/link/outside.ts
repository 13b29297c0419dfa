import type { DependencyContainer, InjectionToken } from 'tsyringe';
import { Lifecycle } from '../declare/lifecycle.js';
import type { RawRecipe } from '../declare/provide.js';
import { hasDefault, tokenOptions, type AbstractClass } from '../declare/token.js';
import { globalRegistrations } from '../declare/tsyringe-internals.js';
import { binding, remember, type Binding } from './binding.js';
import { fromClass, fromRecipe } from './recipes.js';

/**
 * What a root container finds outside its own declarations. The bindings are made once for each
 * root, which is why each root has its own instances of classes that tsyringe registered globally.
 */
export class Outside {
  readonly #made = new Map<unknown, Binding>();
  readonly #unbound = new Map<unknown, Binding>();
  readonly #inParent = new Map<unknown, Binding[]>();
  /** For each watched token, how much was registered for it at the time. */
  readonly #seen = new Map<unknown, number>();

  constructor(private readonly parent: DependencyContainer | undefined) {}

  /** A binding that gives the parent's value or, with `list`, all of them. */
  inParent(token: unknown, list = false): Binding | undefined {
    const { parent } = this;
    const key = token as InjectionToken<unknown>;
    if (!parent?.isRegistered(key, true)) return undefined;
    return remember(this.#inParent, token, () => [
      binding('parent', token, () => parent.resolve(key)),
      binding('parents', undefined, () => parent.resolveAll(key)),
    ])[+list];
  }

  registered(token: unknown): Binding[] {
    return globalRegistrations(token).map((registration) => {
      const { lifecycle } = registration.options;
      const recipe: RawRecipe = registration.provider;
      if (recipe.useClass === token && lifecycle === this.ofClass(token).lifecycle) {
        return this.ofClass(token);
      }
      // tsyringe writes Transient where no lifecycle was given.
      const given = lifecycle === Lifecycle.Transient ? recipe : { ...recipe, lifecycle };
      return remember(this.#made, registration, () => fromRecipe(token, given, 0));
    });
  }

  ofDefault(token: unknown): Binding | undefined {
    if (!hasDefault(token)) return undefined;
    return remember(this.#made, token, () =>
      binding('default', token, tokenOptions.get(token)!.default),
    );
  }

  ofClass(token: unknown): Binding {
    return remember(this.#made, token, () => fromClass(token as AbstractClass, 0));
  }

  /** What a per-scope token falls back on when nothing else provides it. */
  unbound(token: unknown): Binding {
    return remember(this.#unbound, token, () => binding('unbound', undefined, token));
  }

  /** Notes that an edge rests on what tsyringe has for `token` now. */
  watch(token: unknown): void {
    if (!this.#seen.has(token)) this.#seen.set(token, this.#count(token));
  }

  /** Whether tsyringe got registrations for `token`, or for any token, since it was watched. */
  changed(token?: unknown): boolean {
    if (token === undefined) return [...this.#seen.keys()].some((each) => this.changed(each));
    const seen = this.#seen.get(token);
    if (seen === undefined || seen === this.#count(token)) return false;
    this.#seen.clear();
    return true;
  }

  #count(token: unknown): number {
    const inParent = this.parent?.isRegistered(token as InjectionToken, true);
    return globalRegistrations(token).length + (inParent ? 0.5 : 0);
  }
}
