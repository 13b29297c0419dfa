// The one class behind containers and scopes. Each method hands on to the file for its verb, and
// the types in declare/container.ts carry the documentation.
import { ASYNC_DISPOSE } from '../closing/disposer.js';
import { currentContext, isIdle } from '../context/ambient.js';
import { refuseIfDisposed } from '../context/context.js';
import { enterRequest, run } from '../context/run.js';
import type { ChildOptions, Container, Limits, Scope, StartOptions } from '../declare/container.js';
import type { Query } from '../declare/query.js';
import type { GraphDescription } from '../declare/description.js';
import { dispose } from '../lifecycle/dispose.js';
import { requireWork, runAsWork } from '../lifecycle/run-in-scope.js';
import { start } from '../lifecycle/start.js';
import { waitUntil } from '../lifecycle/wait-until.js';
import { beginWork } from '../lifecycle/work.js';
import { describe } from '../link/describe.js';
import type { Graph } from '../link/graph.js';
import { knownEntry, resolveEntry } from '../resolve/entries.js';
import { request } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';
import { Store, type Work } from '../store/store.js';
import { announceStop, standingOf, type Standing } from './adapters.js';
import {
  bindChecks,
  bindInContainer,
  bindInScope,
  buildersOf,
  declares,
  isRegistered,
  type Builders,
} from './bindings.js';
import { childGraph, refuseFaults } from './create-graph.js';
import { load } from './load.js';
import { checkOverrides, warnOfCopies } from './missed-overrides.js';
import { invoke, resolveAsync } from './resolving.js';

const INSPECT = Symbol.for('nodejs.util.inspect.custom');

export class CoreContainer implements Container {
  declare readonly [Symbol.asyncDispose]: () => Promise<void>;
  declare readonly store: Store;

  constructor(graph: Graph, parent: Store | undefined) {
    this.store = new Store(this, graph, parent);
  }

  /** Makes a child or scope of the same class as this. */
  protected open(graph: Graph, parent: Store): CoreContainer {
    return new CoreContainer(graph, parent);
  }

  resolve<T>(token: unknown): T {
    const { store } = this;
    const node = isIdle() ? knownEntry(store, token) : undefined;
    return (node ? resolveEntry(store, node) : enter(request(store, token))) as T;
  }

  resolveAll<T>(token: unknown): T[] {
    return this.resolve({ query: 'all', token, ifNone: 'required' } satisfies Query);
  }

  resolveAsync<T>(token: unknown): Promise<T> {
    return resolveAsync(this.store, token) as Promise<T>;
  }

  invoke<Result>(fn: (...args: never) => Result, deps: object = []): Result {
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
    if (store.isScope) bindInScope(store, token, value);
    else bindInContainer(store, token, value);
    return this;
  }

  createScope(): CoreContainer {
    const { store } = this;
    if (!store.isOpen) refuseIfDisposed(store, currentContext());
    return this.open(store.graph, store);
  }

  runInScope<Result>(fn: (scope: Scope) => Result): Promise<Awaited<Result>> {
    try {
      requireWork(fn);
      return runAsWork(this.createScope().store, fn);
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  waitUntil(promise: PromiseLike<unknown>): void {
    waitUntil(this.store, promise);
  }

  '~beginWork'(request?: Work['named']): CoreContainer {
    const scope = this.createScope();
    beginWork(scope.store, request);
    return scope;
  }

  '~enter'<Result>(fn: () => Result, keepInner = false): Result {
    return enterRequest(this.store, fn, keepInner);
  }

  '~announceStop'(signalOnly = false): void {
    announceStop(this.store, signalOnly);
  }

  '~supervise'(supervisor: Store['supervisor']): void {
    this.store.supervisor = supervisor;
  }

  '~standing'(): Standing {
    return standingOf(this.store);
  }

  createChildContainer(options?: ChildOptions): Container {
    const { store } = this;
    refuseIfDisposed(store, currentContext());
    const { '~forTest': isForTest, ...rest } = { ...options };
    const graph = refuseFaults(childGraph(store.graph, rest));
    const child = this.open(graph, store.containerOf(store.graph));
    if (isForTest) child.store.isForTest = true;
    else checkOverrides(graph, graph.table.own.keys());
    return child;
  }

  start(options?: StartOptions): Promise<void> {
    return start(this.store.containerOf(this.store.graph), options);
  }

  // With the default it has no declared parameter, which is how other code knows it for a disposer.
  dispose(limits: Limits | undefined = undefined): Promise<void> {
    return dispose(this.store, limits);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return dispose(this.store, undefined);
  }

  /** Vue and its like wrap only what calls itself an `Object`, so they leave a container as it is. */
  get [Symbol.toStringTag](): string {
    return 'Container';
  }

  /** Logging a container must not print the values that are bound in it. */
  [INSPECT](): string {
    return this.store.isScope ? '[Scope]' : '[Container]';
  }

  describe(options?: { everyBranch?: boolean }): GraphDescription {
    return describe(this.store.graph, options?.everyBranch);
  }

  declares(token: unknown): boolean {
    return declares(this.store, token);
  }

  '~buildersOf'(type: unknown): Builders {
    return buildersOf(this.store, type);
  }

  '~checkBinds'(check: (token: never) => void): void {
    bindChecks.set(this.store, check);
  }

  '~warnOfCopies'(): void {
    warnOfCopies(this.store.graph);
  }

  isRegistered(token: unknown, recursive = false): boolean {
    return isRegistered(this.store, token, recursive);
  }
}
