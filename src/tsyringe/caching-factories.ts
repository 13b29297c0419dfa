// The providers for tsyringe's three factory helpers. They see to it that a cached result is closed
// once, and never handed out afterwards.
import * as tsyringe from 'tsyringe';
import { CONTAINER, Lifecycle } from '../core/index.js';
import { constructionOf, currentContext, disposalOf, trackDisposer } from '../core/seams.js';
import { processWide, record, wasClosed } from '../core/seams.js';
import type { RawSpec } from '../core/seams.js';
import { NONE, remember } from '../shared/collections.js';
import { openResult, type Cache, type Factory } from './cache.js';
import { helperOf, type Helper } from './internals.js';
import { PredicateCache } from './predicate-cache.js';

/** What is known of one caching factory, for every container that it is registered in. */
interface Known extends Cache {
  readonly helper: Helper | undefined;
  /** How many containers have the present result of an `instanceCachingFactory`. */
  holders: number;
  /** Closes that result. The last of them calls it. */
  close?: () => unknown;
  /** What a `predicateAwareClassFactory` from this package was given. */
  readonly classes?: readonly unknown[];
  readonly isCaching?: boolean;
  predicate?: PredicateCache;
}

const caches = processWide('caching factories', new WeakMap<object, Known>());

/** Calls the factory once, and gives that result from then on, until a container has closed it. */
export const instanceCachingFactory: typeof tsyringe.instanceCachingFactory = (factory) =>
  renewable(() => tsyringe.instanceCachingFactory(factory));

/**
 * Resolves one of two classes. With caching, it does so anew when the answer changes or the instance
 * is closed. What a child or scope builds from its own bindings stays with that child or scope.
 */
export const predicateAwareClassFactory: typeof tsyringe.predicateAwareClassFactory = (...args) =>
  renewable(() => tsyringe.predicateAwareClassFactory(...args), {
    classes: args.slice(1, 3),
    isCaching: args[3] ?? true,
  });

/** A factory whose cache can be emptied, by calling the helper again through `renew`. */
function renewable<F extends Factory>(renew: () => F, more?: Partial<Known>): F {
  const current = renew();
  const cache: Known = { helper: helperOf(current), current, renew, holders: 0, ...more };
  const factory: Factory = (container) => openResult(cache, container);
  caches.set(factory, cache);
  return factory as F;
}

/** Which of tsyringe's helpers made `factory`, directly or through this package. */
export function helperBehind(factory: unknown): Helper | undefined {
  return caches.get(factory as object)?.helper ?? helperOf(factory);
}

/** Whether it is certain that `factory` gives one result to every container. */
export function cachesForAll(factory: unknown): boolean {
  return helperBehind(factory) === 'instance' || !!caches.get(factory as object)?.isCaching;
}

/** The spec to use in the place of `spec`, if that has a caching factory. */
export function cachingSpec(spec: RawSpec): RawSpec | undefined {
  const helper = spec.deps ? undefined : helperBehind(spec.useFactory);
  if (!helper) return undefined;
  const current = spec.useFactory as Factory;
  const cache = remember<object, Known>(caches, current, () => ({ helper, current, holders: 0 }));
  if (helper === 'instance') return oneForAll(cache, spec);
  if (helper === 'perContainer') return oneForEach(current, spec);
  const predicate = (cache.predicate ??= new PredicateCache(cache, cache.classes));
  const useFactory: Factory = (container) => predicate.get(container);
  return { ...spec, useFactory, lifecycle: spec.lifecycle ?? Lifecycle.Transient };
}

/** A singleton that no child rebuilds. Several roots may hold it, and the last one closes it. */
function oneForAll(cache: Known, spec: RawSpec): RawSpec {
  const useFactory: Factory = (container) => {
    const value = openResult(cache, container);
    if (cache.holders === 0) {
      const frame = constructionOf(currentContext())!;
      const options = { onDispose: spec.onDispose };
      cache.close = disposalOf(frame, frame.node!, value, NONE, options)?.close?.call;
    }
    cache.holders++;
    // As it has an owner now, no container closes it but through the hook below.
    return record(value);
  };
  const onDispose = (value: unknown) => {
    if (--cache.holders > 0 || !cache.close) return undefined;
    record(value, 'closed');
    return cache.close();
  };
  return { ...spec, useFactory, onDispose, lifecycle: Lifecycle.Singleton, '~fixed': true };
}

/**
 * tsyringe caches by container, and cannot forget. Once a rollback has closed a container's result,
 * the factory is given a new key for that container: a proxy over it.
 */
const newKeys = new WeakMap<Factory, WeakMap<object, tsyringe.DependencyContainer>>();

/** One instance for each container. Its own `deps` keep it from getting the stand-in for a parent. */
function oneForEach(factory: Factory, spec: RawSpec): RawSpec {
  const keys = remember(newKeys, factory, () => new WeakMap());
  const useFactory: Factory = (container) => {
    let value = factory(keys.get(container) ?? container);
    if (wasClosed(value)) {
      keys.set(container, new Proxy(container, {}));
      value = factory(keys.get(container)!);
    }
    // The container that caches it closes it, even if the singleton that needs it goes to a child.
    const frame = constructionOf(currentContext())!;
    if (spec.onDispose === undefined || spec.onDispose === true) {
      trackDisposer({ ...frame, owner: frame.store }, frame.node!, value);
    }
    return value;
  };
  return {
    ...spec,
    useFactory,
    deps: [CONTAINER],
    lifecycle: spec.lifecycle ?? Lifecycle.Transient,
  };
}
