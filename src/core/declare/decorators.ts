// The class decorators. They only write a record of the class, which bind/ reads.
import { errorOf, notInCore } from '../errors/fault.js';
import { classRecords } from './class-record.js';
import type { Dependency, ResolvedAll } from './dependency.js';
import { Lifecycle } from './lifecycle.js';
import { completed, readDependencies } from './parameters.js';
import type { SingletonOptions } from './provider.js';
import type { Reader } from './reader.js';
import type { AbstractClass } from './token.js';

/** Adds an impossible member to `C` unless its constructor takes what `Deps` inject. */
export type TakesDeps<C extends AbstractClass, Deps> = Deps extends readonly unknown[]
  ? ResolvedAll<Deps> extends ConstructorParameters<C>
    ? unknown
    : { 'deps do not match the constructor': ConstructorParameters<C> }
  : unknown;

/** A class decorator, legacy or standard, that checks `Deps` against the constructor. */
export type InjectableDecorator<Deps = undefined> = <C extends AbstractClass>(
  target: C & TakesDeps<C, Deps>,
  context?: unknown,
) => void;

/** Options of the class decorators. */
export interface ClassOptions<Deps> {
  /** One dependency for each constructor parameter. With it, no emitted metadata is needed. */
  readonly deps?: Deps;
}

/** The lifecycles that {@link scoped} takes. */
export type ScopedLifecycle = Lifecycle.ContainerScoped | Lifecycle.ResolutionScoped;

export type AnyClassOptions = ClassOptions<readonly unknown[] | undefined> & SingletonOptions;

/** Marks a class that is built anew for each consumer. */
export function injectable<const Deps extends readonly Dependency[] | undefined = undefined>(
  options?: ClassOptions<Deps>,
): InjectableDecorator<Deps> {
  return decorator(undefined, options);
}

/** Marks a class of which each root container builds one instance, under all its tokens. */
export function singleton<const Deps extends readonly Dependency[] | undefined = undefined>(
  options?: ClassOptions<Deps> & SingletonOptions,
): InjectableDecorator<Deps> {
  return decorator(Lifecycle.Singleton, options);
}

/** Marks a class of which each scope, and each container, builds its own instance. */
export function scoped<const Deps extends readonly Dependency[] | undefined = undefined>(
  options?: ClassOptions<Deps>,
): InjectableDecorator<Deps>;
/** Marks a class with the given lifecycle. */
export function scoped<const Deps extends readonly Dependency[] | undefined = undefined>(
  lifecycle: ScopedLifecycle,
  options?: ClassOptions<Deps>,
): InjectableDecorator<Deps>;
export function scoped(
  first?: ScopedLifecycle | AnyClassOptions,
  second?: AnyClassOptions,
): InjectableDecorator {
  if (typeof first !== 'number') return decorator(Lifecycle.ContainerScoped, first);
  return decorator(first, second);
}

function decorator(lifecycle: Lifecycle | undefined, options: AnyClassOptions = {}) {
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
  options: AnyClassOptions,
  reader: Reader | undefined,
): readonly unknown[] {
  // A class may carry both @injectable and a lifecycle decorator, in either order.
  const earlier = classRecords.get(target);
  const deps = options.deps
    ? completed(target, options.deps)
    : (earlier?.deps ?? readDependencies(target, reader));
  classRecords.set(target, {
    deps,
    lifecycle: lifecycle ?? earlier?.lifecycle,
    shared: options.shared ?? earlier?.shared,
  });
  // A standard decorator gets to see the class that decorators above it have put in its place.
  (context as DecoratorContext | undefined)?.addInitializer?.(function () {
    if (classRecords.has(this)) return;
    classRecords.set(this, { ...classRecords.get(target), deps: readDependencies(this, reader) });
  });
  return deps;
}
