// use(): resolves from the surrounding context.
import { ambient, currentContext } from '../context/ambient.js';
import { adviceOnAwait } from '../context/storage.js';
import type { Dependency } from '../declare/dependency.js';
import { isToken, nameOf } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { askingChildOf } from '../resolve/children/pending-owner.js';
import { knownEntry, resolveEntry } from '../resolve/entries.js';
import { request } from '../resolve/request.js';
import { enter } from '../resolve/resolve.js';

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
    return enter(request(askingChildOf(context) ?? context.store, token, context)) as T;
  }
  const { store, caller, module, onRead } = context;
  const node = (caller ?? module) ? undefined : knownEntry(store, token);
  const value = node ? resolveEntry(store, node) : enter(request(store, token, context));
  onRead?.(token, value);
  return value as T;
}

function noContext(token: unknown): UnthreadError {
  const path = isToken(token) ? [nameOf(token)] : [];
  return new UnthreadError('NO_CONTEXT', `use(${path.join()}) was called outside any container.`, {
    path,
    fix: `Move the call into the handler or job that needs the value. Elsewhere, call it beneath container.run() or container.load(), or call setDefaultContainer(). ${adviceOnAwait()}`,
  });
}
