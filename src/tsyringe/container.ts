// The core's container with tsyringe's methods added. container-type.ts has their documentation.
import type { Frequency, RegistrationOptions } from 'tsyringe';
import { Lifecycle, type ChildOptions } from '../core/index.js';
import { change, CoreContainer, fromSpec, lending, Store, usable } from '../core/seams.js';
import type { Graph, Table } from '../core/seams.js';
import type { Container } from './container-type.js';
import { mayHaveLoadedMore } from './copies.js';
import { warnOfIgnored } from './ignored-options.js';
import type { Interceptor, Interceptors } from './interceptors.js';
import { classOrAlias, specFrom } from './providers.js';

type Callback = Interceptor['callback'];

export class TsyringeContainer extends CoreContainer implements Container {
  protected override open(graph: Graph, parent: Store): CoreContainer {
    return new Descendant(graph, parent);
  }

  override createChildContainer(options?: ChildOptions): Container {
    mayHaveLoadedMore();
    return super.createChildContainer(options) as Container;
  }

  register(
    token: unknown,
    provider: unknown,
    options?: RegistrationOptions & { shared?: boolean },
  ): this {
    mayHaveLoadedMore();
    warnOfIgnored(token, provider, options);
    const given = specFrom(provider);
    const { lifecycle = given.lifecycle, shared } = { ...options };
    const spec = { ...given, lifecycle, shared };
    const read = () => fromSpec(token, spec, this.store.graph.table);
    const binding = usable(this.store, token, lending(read));
    const add = (table: Table) => {
      // As on tsyringe's global container, a registration adds to what decorators registered.
      if (!table.parent && !table.own.has(token)) table.addsToLists.add(token);
      table.add(binding);
    };
    change(this.store, add, binding);
    return this;
  }

  registerSingleton(
    from: unknown,
    to: unknown = typeof from === 'function' ? from : undefined,
  ): this {
    return this.register(from, classOrAlias(to), { lifecycle: Lifecycle.Singleton });
  }

  registerType(from: unknown, to: unknown): this {
    return this.register(from, classOrAlias(to));
  }

  registerInstance(token: unknown, instance: unknown): this {
    return this.register(token, { useValue: instance });
  }

  beforeResolution(token: unknown, callback: Callback, options?: { frequency: Frequency }): void {
    intercept(this.store, token, { when: 'before', callback, frequency: options?.frequency });
  }

  afterResolution(token: unknown, callback: Callback, options?: { frequency: Frequency }): void {
    intercept(this.store, token, { when: 'after', callback, frequency: options?.frequency });
  }

  reset(): void {
    change(this.store, (table) => {
      for (const each of [table.own, table.keyed, table.wraps, table.addsToLists, table.offers]) {
        each.clear();
      }
      interceptorsOf(this.store).clear();
      // In tsyringe this drops a child's copies of the scoped registrations, so the parent's serve.
      this.store.graph.scopedFrom = this.store.graph.parent;
    });
    forgetInstances(this.store);
  }

  clearInstances(): void {
    change(this.store, ({ own }) => {
      for (const [token, bindings] of own) {
        const kept = bindings.filter(({ kind }) => kind !== 'value');
        if (kept.length) own.set(token, kept);
        else own.delete(token);
      }
    });
    forgetInstances(this.store);
  }
}

/** Makes the same objects as the class does. A subclass's constructor slows a request by a fifth. */
const Descendant = function (this: { store: Store }, graph: Graph, parent: Store) {
  this.store = new Store(this as TsyringeContainer, graph, parent);
} as unknown as typeof TsyringeContainer;
Descendant.prototype = TsyringeContainer.prototype;

/** `createContainer` gives every graph of this class its interceptors. */
function interceptorsOf({ graph }: Store): Interceptors {
  return graph.edgeHook as Interceptors;
}

function intercept(store: Store, token: unknown, interceptor: Interceptor): void {
  change(store, () => interceptorsOf(store).add(token, interceptor));
}

/** The instances stay on the list of what `dispose` closes. */
function forgetInstances(store: Store): void {
  store.slots = [];
  for (const node of store.graph.nodes.values()) {
    if (node.lifecycle === Lifecycle.Singleton) [node.built, node.value] = [false, undefined];
  }
}
