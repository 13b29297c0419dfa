import type { Scope } from '../declare/container.js';
import type { Dependency } from '../declare/dependency.js';
import { isToken, tokenName } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { ambient, beneath, currentFrame } from '../plan/ambient.js';
import { constructionOf, topFrame, type Frame } from '../plan/frame.js';
import { enter } from '../plan/produce.js';
import { quickNode, refuseIfDisposed, request, resolveQuickly } from '../plan/request.js';
import type { Store } from '../plan/store.js';

/**
 * Resolves a token from the surrounding `run`, `load` or construction, at any depth and across
 * `await`. In a constructor or factory it acts as a declared dependency of that provider.
 *
 * @example
 * const greet = () => `Hello, ${use(USER).name}`;
 * scope.run(greet);
 */
export function use<T>(token: Dependency<T>): T {
  const context = currentFrame() ?? ambient.fallback;
  if (context === undefined) throw noContext(token);
  if (
    !context.live &&
    context.outer === undefined &&
    context.node === undefined &&
    !context.onRead
  ) {
    const node = quickNode(context.store, token);
    if (node !== undefined) return resolveQuickly(context.store, node) as T;
  }
  const { requester, store } = context;
  const value = enter(request(requester?.isOpen ? requester : store, token, context));
  context.onRead?.(token, value);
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
  ambient.fallback = store && topFrame(store, undefined, undefined);
}

export function run<T>(store: Store, fn: () => T, onRead?: Frame['onRead']): T {
  if (typeof fn !== 'function') {
    throw new UnthreadError(
      'INVALID_INPUT',
      'run() and load() take a function, such as () => work().',
    );
  }
  const context = currentFrame();
  refuseIfDisposed(store, context);
  const frame = topFrame(store, undefined, constructionOf(context));
  frame.onRead = onRead;
  return beneath(frame, fn);
}

function noContext(token: unknown): UnthreadError {
  const path = isToken(token) ? [tokenName(token)] : [];
  return new UnthreadError('NO_CONTEXT', `use(${path.join()}) was called outside any container.`, {
    path,
    fix: 'Call it beneath container.run(), scope.run() or container.load(), or call setDefaultContainer(). In a browser, a run ends at its first await.',
  });
}
