// The ways to say where `use` resolves: run(), an adapter's request, and the default container.
import type { Scope } from '../declare/container.js';
import { UnthreadError } from '../errors/unthread-error.js';
import type { Store } from '../store/store.js';
import { ambient, currentContext, runInContext } from './ambient.js';
import { constructionOf, hookOf, refuseIfDisposed, RunContext } from './context.js';

export function run<T>(store: Store, fn: () => T, onRead?: RunContext['onRead']): T {
  if (typeof fn !== 'function') {
    const summary = 'run() and load() take a function, such as () => work().';
    throw new UnthreadError('INVALID_INPUT', summary);
  }
  const outer = currentContext();
  refuseIfDisposed(store, outer);
  const work = outer?.kind === 'run' ? outer.work : undefined;
  const context = new RunContext(store, {
    caller: constructionOf(outer),
    hook: hookOf(outer),
    onRead,
    work,
  });
  return runInContext({ context }, fn);
}

export function enterRequest<Result>(scope: Store, fn: () => Result, keepInner: boolean): Result {
  const outer = currentContext();
  if (outer?.kind === 'run' && outer.work?.store === scope) {
    if (outer.store === scope || (keepInner && outer.store.isOpen)) return fn();
  }
  // A request is no part of the construction or the hook that happened to set its server going.
  const context = new RunContext(scope, { work: scope.handle });
  return runInContext({ context }, fn);
}

/**
 * Sets the container that `use` falls back on outside any `run`, or with `undefined` takes it away.
 * It is one for the whole process, so it suits a script or a REPL rather than a server.
 */
export function setDefaultContainer(container: Scope | undefined): void {
  const store = (container as { store?: Store } | undefined)?.store;
  if (container !== undefined && !store?.graph) {
    const summary = 'setDefaultContainer() takes a container, a scope or undefined.';
    throw new UnthreadError('INVALID_INPUT', summary);
  }
  ambient.fallback = store && new RunContext(store);
}
