// Lets tsyringe's own container build a class that has our decorators, whatever it asks for.
import { container, type DependencyContainer, type InjectionToken } from 'tsyringe';
import { CONSUMER, CONTAINER, UnthreadError } from '../core/index.js';
import { classRecords, fieldsOf, hasDefault, isQuery, nameOf } from '../core/seams.js';
import { tokenOptions, type AbstractClass } from '../core/seams.js';
import { computedToken, isDelayed } from './internals.js';

/** The token under which tsyringe's own container injects what `dep` means to ours. */
export function forTsyringe(dep: unknown): InjectionToken {
  const isOurs = isQuery(dep) || hasDefault(dep) || dep === CONTAINER || dep === CONSUMER;
  return isOurs ? computed(dep) : (dep as InjectionToken);
}

/** A function that throws, for a class that tsyringe would leave with unset fields or no onInit. */
export function refusalOf(target: AbstractClass, metadata?: unknown): (() => never) | undefined {
  const hasFields = fieldsOf(target, metadata).length > 0;
  if (!hasFields && !classRecords.get(target)?.onInit) return undefined;
  return () => {
    const summary = `${nameOf(target)} has ${hasFields ? 'injected fields' : 'an onInit'}, so tsyringe's own container cannot build it.`;
    throw new UnthreadError('INVALID_INPUT', summary, {
      fix: "Resolve it from createContainer(). If that has tsyringe's as its parent, list the class in a module.",
    });
  };
}

function computed(dep: unknown): InjectionToken {
  return computedToken(dep, (resolve) => {
    if (!container.isRegistered(CONTAINER)) {
      container.register<unknown>(CONTAINER, { useFactory: (asking) => asking });
    }
    return resolveIn(resolve(CONTAINER) as DependencyContainer, dep);
  }) as InjectionToken;
}

function resolveIn(from: DependencyContainer, dep: unknown): unknown {
  const has = (token: unknown) =>
    !isDelayed(token) && from.isRegistered(token as InjectionToken, true);
  const get = (token: unknown) => from.resolve<unknown>(token as InjectionToken);
  const orDefault = (token: unknown) =>
    has(token) ? get(token) : tokenOptions.get(token)?.default;
  if (!isQuery(dep)) return hasDefault(dep) || dep === CONSUMER ? orDefault(dep) : get(dep);

  switch (dep.query) {
    case 'one':
      return orDefault(dep.token);
    case 'all':
      return has(dep.token) ? from.resolveAll(dep.token as InjectionToken) : [];
    case 'keyed':
      throw new UnthreadError(
        'INVALID_INPUT',
        "keyed() needs a container from createContainer(), not tsyringe's own.",
      );
    case 'current':
      if (dep.isAsync) return () => new Promise((resolve) => resolve(resolveIn(from, dep.token)));
      return () => resolveIn(from, dep.token);
    case 'apart':
      return resolveIn(from, dep.dep);
    case 'lazy':
      return () => resolveIn(from, dep.get());
    case 'factory':
      return (...values: unknown[]) => {
        const child = from.createChildContainer();
        dep.args.forEach((arg, i) =>
          child.register(arg as InjectionToken, { useFactory: () => values[i] }),
        );
        return child.resolve<unknown>(dep.token as InjectionToken);
      };
    case 'named':
      return Object.fromEntries(dep.keys.map((key, i) => [key, resolveIn(from, dep.deps[i])]));
    case 'call':
      return dep.fn(...(dep.deps.map((each) => resolveIn(from, each)) as never[]));
    case 'parameter':
      return has(dep.type) || dep.fault ? get(dep.type) : undefined;
  }
}
