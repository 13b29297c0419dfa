// The class decorators. They only write a record of the class, which bind/ reads.
import { errorOf, notInCore, unknownOption } from '../errors/fault.js';
import { classRecords, inheritedHooks } from './class-record.js';
import type {
  ClassOptions,
  DepsOption,
  InjectableDecorator,
  SingletonClassOptions,
} from './decorator-types.js';
import { Lifecycle } from './lifecycle.js';
import { faultForLifecycle, faultInTypes, mergeOptions, OPTIONS } from './options.js';
import { completed, readDependencies } from './parameters.js';
import type { RawOptions } from './provider.js';
import type { Reader } from './reader.js';
import { nameOf, type AbstractClass } from './token.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- a hook is written before its class is known */

/** The lifecycles that {@link scoped} takes. */
export type ScopedLifecycle = Lifecycle.ContainerScoped | Lifecycle.ResolutionScoped;

export interface RawClassOptions extends RawOptions {
  readonly deps?: readonly unknown[];
}

/** Marks a class that is built anew for each consumer. */
export function injectable<
  const Deps extends DepsOption = undefined,
  const Name extends string | symbol = never,
  T = any,
>(options?: ClassOptions<Deps, Name, T>): InjectableDecorator<Deps, Name, T> {
  return decorator(undefined, options);
}

/** Marks a class of which each root container builds one instance, under all its tokens. */
export function singleton<
  const Deps extends DepsOption = undefined,
  const Name extends string | symbol = never,
  T = any,
>(options?: SingletonClassOptions<Deps, Name, T>): InjectableDecorator<Deps, Name, T> {
  return decorator(Lifecycle.Singleton, options);
}

/** Marks a class of which each scope, and each container, builds its own instance. */
export function scoped<
  const Deps extends DepsOption = undefined,
  const Name extends string | symbol = never,
  T = any,
>(options?: ClassOptions<Deps, Name, T>): InjectableDecorator<Deps, Name, T>;
/** Marks a class with the given lifecycle. */
export function scoped<
  const Deps extends DepsOption = undefined,
  const Name extends string | symbol = never,
  T = any,
>(
  lifecycle: ScopedLifecycle,
  options?: ClassOptions<Deps, Name, T>,
): InjectableDecorator<Deps, Name, T>;
export function scoped(first?: ScopedLifecycle | object, second?: object): InjectableDecorator {
  if (typeof first !== 'number') return decorator(Lifecycle.ContainerScoped, first);
  return decorator(first, second);
}

function decorator(lifecycle: Lifecycle | undefined, options: object = {}) {
  if (typeof options !== 'object' || 'token' in options) {
    const instead = 'List provide(TOKEN, { useClass }) in a module';
    throw errorOf(notInCore('decorators that register a class under a token', instead));
  }
  return (target: AbstractClass, context?: unknown) =>
    void recordClass(target, context, lifecycle, options, undefined);
}

/** The part of a standard decorator's second argument that is used. */
interface DecoratorContext {
  addInitializer?(initializer: (this: AbstractClass) => void): void;
}

/** Writes the record of a class, and gives its dependencies. Without `deps`, `reader` may know them. */
export function recordClass(
  target: AbstractClass,
  context: unknown,
  lifecycle: Lifecycle | undefined,
  options: RawClassOptions,
  reader: Reader | undefined,
): readonly unknown[] {
  // A class may carry both @injectable and a lifecycle decorator, in either order.
  const earlier = classRecords.get(target);
  refuseBadOptions(target, options, lifecycle ?? earlier?.lifecycle);
  const deps = options.deps
    ? completed(target, options.deps)
    : (earlier?.deps ?? readDependencies(target, reader));
  const record = mergeOptions(options, earlier ?? inheritedHooks(target));
  classRecords.set(
    target,
    Object.assign(record, { deps, lifecycle: lifecycle ?? earlier?.lifecycle }),
  );
  // A standard decorator gets to see the class that decorators above it have put in its place.
  (context as DecoratorContext | undefined)?.addInitializer?.(function () {
    if (classRecords.has(this)) return;
    classRecords.set(this, { ...classRecords.get(target), deps: readDependencies(this, reader) });
  });
  return deps;
}

const KEYS: readonly string[] = ['deps', ...OPTIONS];

function refuseBadOptions(target: AbstractClass, options: RawOptions, lifecycle?: Lifecycle): void {
  const given = Object.keys(options);
  if (given.length === Number('deps' in options)) return;
  const subject = () => `the decorator of ${nameOf(target)}`;
  const stray = given.find((key) => !KEYS.includes(key));
  const fault = stray
    ? unknownOption(stray, KEYS, `In ${subject()}, there`)
    : (faultInTypes(options, subject) ?? faultForLifecycle(options, lifecycle, subject));
  if (fault) throw errorOf(fault, { path: [nameOf(target)] });
}
