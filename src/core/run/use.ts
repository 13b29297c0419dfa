// use(), and the ways to say where it resolves: run() and the default container.
import type { Scope } from '../declare/container.js';
import type { Dependency } from '../declare/dependency.js';
import { isToken, tokenName } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { ambient, carry, currentContext } from '../resolve/ambient.js';
import { borrowerOf } from '../resolve/children/loan.js';
import { constructionOf, hookOf, Place } from '../resolve/context.js';
import { knownEntry, resolveEntry } from '../resolve/entries.js';
import { refuseIfDisposed, request } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';
import { adviceOnAwait } from '../resolve/storage.js';
import type { Store } from '../resolve/store.js';

/**
 * Resolves a token from the surrounding `run`, `load` or construction, at any depth and across
 * `await`. In a constructor or factory it acts as a declared dependency of that provider.
 *
 * @example
 * const greet = () => `Hello, ${use(USER).name}`;
 * scope.run(greet);
 */
export function use<T>(token: Dependency<T>): T {
  const context = currentContext() ?? ambient.fallback;
  if (context === undefined) throw noContext(token);
  if (context.kind === 'frame') {
    return enter(request(borrowerOf(context) ?? context.store, token, context)) as T;
  }
  const { store, caller, module, onRead } = context;
  const node = (caller ?? module) ? undefined : knownEntry(store, token);
  const value = node ? resolveEntry(store, node) : enter(request(store, token, context));
  onRead?.(token, value);
  return value as T;
}

/**
 * Sets the container that `use` falls back on outside any `run`, or with `undefined` takes it away.
 * It is one for the whole process, so it suits a script or a REPL rather than a server.
 */
export function setDefaultContainer(container: Scope | undefined): void {
  const store = (container as { store?: Store } | undefined)?.store;
  if (container !== undefined && !store?.graph) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'setDefaultContainer() takes a container, a scope or undefined.',
    );
  }
  ambient.fallback = store && new Place(store);
}

export function run<T>(store: Store, fn: () => T, onRead?: Place['onRead']): T {
  if (typeof fn !== 'function') {
    throw new UnthreadError(
      'INVALID_INPUT',
      'run() and load() take a function, such as () => work().',
    );
  }
  const context = currentContext();
  refuseIfDisposed(store, context);
  const request = context?.kind === 'place' ? context.request : undefined;
  const place = new Place(
    store,
    undefined,
    constructionOf(context),
    hookOf(context),
    onRead,
    request,
  );
  return carry({ context: place }, fn);
}

function noContext(token: unknown): UnthreadError {
  const path = isToken(token) ? [tokenName(token)] : [];
  return new UnthreadError('NO_CONTEXT', `use(${path.join()}) was called outside any container.`, {
    path,
    fix: `Call it beneath container.run(), scope.run() or container.load(), or call setDefaultContainer(). ${adviceOnAwait()}`,
  });
}
