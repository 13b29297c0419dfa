import type { Frequency, RegistrationOptions } from 'tsyringe';
import { Lifecycle } from '../declare/lifecycle.js';
import type { ChildOptions, Container, StartOptions } from '../declare/container.js';
import type { Want } from '../declare/dependency.js';
import type { GraphDescription } from '../declare/description.js';
import { describe } from '../link/describe.js';
import type { Graph } from '../link/graph.js';
import type { Interceptor } from '../link/interceptors.js';
import { currentFrame, isIdle } from '../plan/ambient.js';
import { ASYNC_DISPOSE } from '../plan/ownership.js';
import { enter } from '../plan/produce.js';
import {
  quickNode,
  refuseIfDisposed,
  request,
  resolveAsync,
  resolveQuickly,
} from '../plan/request.js';
import { Store } from '../plan/store.js';
import { dispose } from './dispose.js';
import { invoke } from './invoke.js';
import { linkChecked } from './link-checked.js';
import { load } from './load.js';
import * as registration from './registration.js';
import { start } from './start.js';
import { run } from './use.js';

const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** The one class behind {@link Container} and `Scope`, whose types carry the documentation. */
export class Front implements Container {
  declare readonly [Symbol.asyncDispose]: () => Promise<void>;
  declare readonly store: Store;
  declare private readonly root: Graph | undefined;

  constructor(graph: Graph, parent: Store | undefined) {
    this.store = new Store(this, graph, parent);
    this.root = parent === undefined ? graph : undefined;
  }

  resolve<T>(token: unknown): T {
    // A root has no parent that could have changed, so its last value needs no further check.
    const { root } = this;
    if (root !== undefined && token === root.lastBuilt && isIdle()) return root.lastValue as T;
    const node = isIdle() ? quickNode(this.store, token) : undefined;
    return (
      node === undefined ? enter(request(this.store, token)) : resolveQuickly(this.store, node)
    ) as T;
  }

  resolveAll<T>(token: unknown): T[] {
    return this.resolve({ want: 'list', token } satisfies Want);
  }

  resolveAsync<T>(token: unknown): Promise<T> {
    return resolveAsync(this.store, token) as Promise<T>;
  }

  invoke<Result>(fn: (...args: never) => Result, deps: readonly unknown[] = []): Result {
    return invoke(this.store, fn, deps) as Result;
  }

  run<Result>(fn: () => Result): Result {
    return run(this.store, fn);
  }

  load<Exports>(importer: () => Exports | PromiseLike<Exports>): Promise<Exports> {
    return load(this.store, importer);
  }

  bind(token: unknown, value: unknown): this {
    const { store } = this;
    if (store.isScope) registration.bindInScope(store, token, value);
    else registration.bindInContainer(store, token, value);
    return this;
  }

  createScope(): Container {
    const { store } = this;
    if (!store.isOpen) refuseIfDisposed(store, currentFrame());
    return new Front(store.graph, store);
  }

  createChildContainer(options?: ChildOptions): Container {
    const { store } = this;
    refuseIfDisposed(store, currentFrame());
    const graph = linkChecked(store.graph, options);
    return new Front(graph, store.containerOf(store.graph));
  }

  start(options?: StartOptions): Promise<void> {
    return start(this.store.containerOf(this.store.graph), options);
  }

  dispose(): Promise<void> {
    return dispose(this.store);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return dispose(this.store);
  }

  /** Logging a container must not print the values that are bound in it. */
  [INSPECT](): string {
    return this.store.isScope ? '[Scope]' : '[Container]';
  }

  describe(): GraphDescription {
    return describe(this.store.graph);
  }

  declares(token: unknown): boolean {
    return registration.declares(this.store, token);
  }

  register(token: unknown, provider: unknown, options?: RegistrationOptions): this {
    registration.register(this.store, token, provider, options?.lifecycle);
    return this;
  }

  registerSingleton(
    from: unknown,
    to: unknown = typeof from === 'function' ? from : undefined,
  ): this {
    return this.register(from, registration.classOrAlias(to), { lifecycle: Lifecycle.Singleton });
  }

  registerType(from: unknown, to: unknown): this {
    return this.register(from, registration.classOrAlias(to));
  }

  registerInstance(token: unknown, instance: unknown): this {
    return this.register(token, { useValue: instance });
  }

  isRegistered(token: unknown, recursive = false): boolean {
    return registration.isRegistered(this.store, token, recursive);
  }

  beforeResolution(
    token: unknown,
    callback: Interceptor['callback'],
    options?: { frequency: Frequency },
  ): void {
    registration.intercept(this.store, token, {
      after: false,
      callback,
      frequency: options?.frequency,
    });
  }

  afterResolution(
    token: unknown,
    callback: Interceptor['callback'],
    options?: { frequency: Frequency },
  ): void {
    registration.intercept(this.store, token, {
      after: true,
      callback,
      frequency: options?.frequency,
    });
  }

  reset(): void {
    registration.change(this.store, ({ table }) => table.reset());
    registration.forgetInstances(this.store);
  }

  clearInstances(): void {
    registration.change(this.store, ({ table }) => table.dropValues());
    registration.forgetInstances(this.store);
  }
}
