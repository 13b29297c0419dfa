// The bindings that come from a tsyringe container which was given as `parent`. It builds and owns
// its instances, except those that are per container.
import type { DependencyContainer, InjectionToken } from 'tsyringe';
import { Lifecycle } from '../core/index.js';
import {
  runInStore,
  constructionOf,
  createBinding,
  currentContext,
  withContext,
} from '../core/seams.js';
import {
  fromSpec,
  isClass,
  record,
  nameOf,
  RunContext,
  ROOT,
  type Binding,
  type Store,
} from '../core/seams.js';
import { remember } from '../shared/collections.js';
import { refusalOf } from './bridge.js';
import { cachesForAll, helperBehind } from './caching-factories.js';
import { hasRegistration, registrationIn, viewOf, type Registration } from './internals.js';
import { specFrom } from './providers.js';

export class Parent {
  readonly #singles = new Map<unknown, Binding>();
  readonly #lists = new Map<unknown, Binding>();
  /** Our own bindings for the parent's per-container registrations, under private tokens. */
  readonly #adopted = new Map<unknown, Binding>();
  readonly #tokens = new Map<Registration, symbol>();
  readonly #views = new WeakMap<Store, DependencyContainer>();

  constructor(private readonly container: DependencyContainer) {}

  has(token: unknown): boolean {
    return this.container.isRegistered(token as InjectionToken, true);
  }

  /** The binding that gives the parent's value. */
  find(token: unknown): Binding | undefined {
    if (!this.has(token)) return this.#adopted.get(token);
    // The parent keeps its own singletons, so here only the two scoped lifecycles matter.
    const registration = registrationIn(this.container, token);
    const given = registration?.options.lifecycle;
    const lifecycle = given === Lifecycle.Singleton || !given ? Lifecycle.Transient : given;
    if (this.#singles.get(token)?.lifecycle !== lifecycle) {
      // With tsyringe's class decorator, nothing else would stop the parent from building it.
      const { useClass } = Object(registration?.provider) as { useClass?: unknown };
      const refuse = isClass(useClass) ? refusalOf(useClass) : undefined;
      const ask = () => record(this.#ask((from) => from.resolve(token as InjectionToken<unknown>)));
      const get = refuse ?? ask;
      this.#singles.set(token, Object.assign(createBinding('external', get, token), { lifecycle }));
    }
    return this.#singles.get(token);
  }

  /** The binding that gives all of the parent's values. */
  findAll(token: unknown): Binding | undefined {
    if (!this.has(token)) return undefined;
    const get = () =>
      this.#ask((from) => from.resolveAll(token as InjectionToken<unknown>)).map((value) =>
        record(value),
      );
    return remember(this.#lists, token, () => createBinding('spread', get));
  }

  /** The parent's instances are shared by all, so `use` in them sees the root and no child or scope. */
  #ask<T>(resolve: (from: DependencyContainer) => T): T {
    const caller = constructionOf(currentContext())!;
    const { store } = caller;
    const { root } = store;
    const from = store === root ? this.container : this.#viewFor(store);
    const context = new RunContext(root, { caller });
    return runInStore(root, withContext, context, () => resolve(from)) as T;
  }

  /** The parent as a scope or child sees it: what is per-container is built by that scope or child. */
  #viewFor(store: Store): DependencyContainer {
    return remember(this.#views, store, () => {
      if (!hasRegistration(this.container, isPerContainer)) return this.container;
      return viewOf(this.container, (found, inView, inParent) => {
        if (isPerContainer(found)) return store.container.resolve(this.#tokenFor(found));
        // What the parent keeps for everyone must not get anything of this scope's.
        const isKept =
          found.options.lifecycle === Lifecycle.Singleton || cachesForAll(factoryIn(found));
        return isKept ? inParent() : inView();
      });
    });
  }

  #tokenFor(registration: Registration): symbol {
    return remember(this.#tokens, registration, () => {
      const spec = { ...specFrom(registration.provider), ...registration.options };
      const token = Symbol(nameOf(spec.useClass ?? spec.useToken ?? 'factory'));
      this.#adopted.set(token, fromSpec(token, spec, ROOT));
      return token;
    });
  }
}

function factoryIn({ provider }: Registration): unknown {
  return (provider as { useFactory?: unknown }).useFactory;
}

function isPerContainer(found: Registration): boolean {
  return (
    found.options.lifecycle === Lifecycle.ContainerScoped ||
    helperBehind(factoryIn(found)) === 'perContainer'
  );
}
