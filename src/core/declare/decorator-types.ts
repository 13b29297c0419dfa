// The types that check a class against what its decorator, or a recipe, says of it.
import type { Dependency, ResolvedAll } from './dependency.js';
import type { Hooks, SingletonOptions } from './provider.js';
import type { AbstractClass } from './token.js';

export type DepsOption = readonly Dependency[] | undefined;

/** Adds an impossible member to `C` unless its constructor takes what `Deps` inject. */
export type TakesDeps<C extends AbstractClass, Deps> = Deps extends readonly unknown[]
  ? ResolvedAll<Deps> extends ConstructorParameters<C>
    ? unknown
    : { 'deps do not match the constructor': ConstructorParameters<C> }
  : unknown;

/** Adds an impossible member to `C` unless its instances suit the hooks. */
export type SuitsHooks<C extends AbstractClass, Name extends PropertyKey, T> =
  InstanceType<C> extends Record<Name, () => unknown>
    ? InstanceType<C> extends T
      ? unknown
      : { 'a hook takes another type than this class': T }
    : { 'a hook names no public method that takes no argument': Name };

/** A class decorator, legacy or standard, that checks the class against its `deps` and hooks. */
export type InjectableDecorator<Deps = undefined, Name extends PropertyKey = never, T = unknown> = <
  C extends AbstractClass,
>(
  target: C &
    TakesDeps<C, Deps> &
    ([Name, unknown] extends [never, T] ? unknown : SuitsHooks<C, Name, T>),
  context?: unknown,
) => void;

/** Options of the class decorators. `Name` is the methods that the hooks name, and `T` what they take. */
export interface ClassOptions<Deps, Name, T> extends Hooks<Name | ((instance: T) => unknown)> {
  /** One dependency for each constructor parameter. With it, no emitted metadata is needed. */
  readonly deps?: Deps;
}

/** Options of `@singleton`. */
export interface SingletonClassOptions<Deps, Name, T>
  extends ClassOptions<Deps, Name, T>, SingletonOptions<Name | ((instance: T) => unknown)> {}
