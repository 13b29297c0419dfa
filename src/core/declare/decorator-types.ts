// The types that check a class against what its decorator, or a recipe, says of it.
import type { Dependency, ResolvedAll } from './dependency.js';
import type { Lifecycle } from './lifecycle.js';
import type { Hook, SingletonOptions } from './provider.js';
import type { AbstractClass } from './token.js';

export type DepsOption = readonly Dependency[] | undefined;

/** Adds an impossible member to `C` unless its constructor takes what `Deps` inject. */
export type TakesDeps<C extends AbstractClass, Deps> = Deps extends readonly unknown[]
  ? ResolvedAll<Deps> extends ConstructorParameters<C>
    ? unknown
    : Mismatch<ResolvedAll<Deps>, ConstructorParameters<C>>
  : unknown;

/** The compiler's message shows this type, so it names each position at which the lists differ. */
export type Mismatch<Given, Wanted, At = Misfits<Given, Wanted>> = [At] extends [never]
  ? { 'deps do not match the constructor': Wanted }
  : {
        [
          Index in At &
            keyof Given &
            keyof Wanted &
            string as `deps do not match the constructor at deps[${Index}]`
        ]: {
          injects: Given[Index];
          parameter: Wanted[Index];
        };
      } extends infer Members
    ? { [Key in keyof Members]: Members[Key] }
    : never;

export type Misfits<
  Given,
  Wanted,
  Index = keyof Given & keyof Wanted & `${number}`,
> = Index extends keyof Given & keyof Wanted
  ? [Given[Index]] extends [Wanted[Index]]
    ? never
    : Index
  : never;

/** A hook as it is written, before the class is known. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- it lets a parameter go without a type
export type HookOption = string | symbol | false | ((instance: any) => unknown);

/** Adds an impossible member to `C` unless each of `Hooks` is a hook for its instances. */
export type SuitsHooks<C extends AbstractClass, Hooks> = [Hooks] extends [false]
  ? unknown
  : [Hooks] extends [Hook<InstanceType<C>> | false]
    ? unknown
    : {
        'a hook must take this class, or name a public method that takes no argument': Exclude<
          Hooks,
          Hook<InstanceType<C>>
        >;
      };

/** A class decorator, legacy or standard, that checks the class against its `deps` and hooks. */
export type InjectableDecorator<Deps = undefined, Hooks = never> = <C extends AbstractClass>(
  target: C & TakesDeps<C, Deps> & SuitsHooks<C, Hooks>,
  context?: unknown,
) => void;

/** Options of the class decorators. Each hook is a function or the name of a method. */
export interface ClassOptions<Deps, Start, Dispose> {
  /** One dependency for each constructor parameter. With it, no emitted metadata is needed. */
  readonly deps?: Deps;
  /** Finishes before any dependent gets the instance. It makes the class asynchronous. */
  readonly onStart?: Start;
  /** Closes the instance in place of its own dispose method. `false` leaves it open. */
  readonly onDispose?: Dispose;
}

/** The type of `injectable`, and of `scoped` without a lifecycle. `More` is further options. */
export type ClassMarker<More = unknown> = <
  const Deps extends DepsOption = undefined,
  const Start extends HookOption = HookOption,
  const Dispose extends HookOption = HookOption,
>(
  options?: ClassOptions<Deps, Start, Dispose> & More,
) => InjectableDecorator<Deps, Given<Start> | Given<Dispose>>;

/** The type of `singleton`. */
export type SingletonMarker<More = unknown> = <
  const Deps extends DepsOption = undefined,
  const Start extends HookOption = HookOption,
  const Ready extends HookOption = HookOption,
  const Stop extends HookOption = HookOption,
  const Dispose extends HookOption = HookOption,
>(
  options?: ClassOptions<Deps, Start, Dispose> & SingletonOptions<Ready, Stop> & More,
) => InjectableDecorator<Deps, Given<Start> | Given<Ready> | Given<Stop> | Given<Dispose>>;

/** The type of `scoped`. `Instead` is what it takes in the place of options. */
export type ScopedMarker<More = unknown, Instead = never> = ClassMarker<More> &
  (<
    const Deps extends DepsOption = undefined,
    const Start extends HookOption = HookOption,
    const Dispose extends HookOption = HookOption,
  >(
    lifecycle: Lifecycle.ContainerScoped | Lifecycle.ResolutionScoped,
    options?: Instead | (ClassOptions<Deps, Start, Dispose> & More),
  ) => InjectableDecorator<Deps, Given<Start> | Given<Dispose>>);

/** A hook that was left out keeps its widest type, and needs no check. */
export type Given<Option> = HookOption extends Option ? never : Option;
