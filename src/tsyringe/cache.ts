// tsyringe's factory helpers keep their result in a closure, which outlives any container. This
// reads such a cache, and replaces it once a container has closed that result.
import type { DependencyContainer } from 'tsyringe';
import { UnthreadError } from '../core/index.js';
import { wasClosed } from '../core/seams.js';

export type Factory = (container: DependencyContainer) => unknown;

export interface Cache {
  /** The closure that holds the present result. */
  current: Factory;
  /** Makes an empty closure. It is known only if the helper came from this package. */
  readonly renew?: () => Factory;
}

/** The cached result, but never one that a container has closed. */
export function openResult(cache: Cache, container: DependencyContainer): unknown {
  const value = cache.current(container);
  if (!wasClosed(value)) return value;
  if (cache.renew) return (cache.current = cache.renew())(container);
  const summary = 'This factory from tsyringe caches an object that a container has closed.';
  throw new UnthreadError('DISPOSED', summary, {
    fix: "Import the factory helper from 'unthread', whose version then builds a new one.",
  });
}
