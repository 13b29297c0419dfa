// The types that check a class against what its decorator, or a provider, says of it.
import type { Dependency, ResolvedAll } from './dependency.js';
import type { Lifecycle } from './lifecycle.js';
import type { Hook, RunHook, SingletonOptions } from './provider.js';
import type { AbstractClass, Class } from './token.js';

export type DepsOption = readonly Dependency[] | undefined;

/** Adds an impossible member to `C` unless its constructor takes what `Deps` inject. */
export type TakesDeps<C extends AbstractClass, Deps> = Deps extends readonly unknown[]
  ? ResolvedAll<Deps> extends ConstructorParameters<C>
    ? unknown
    : FitsOnceInferred<C, ResolvedAll<Deps>> extends true
      ? unknown
      : Mismatch<ResolvedAll<Deps>, ConstructorParameters<C>>
  : unknown;

/** Whether a generic class takes `Args` when its type parameters are inferred from them. */
export type FitsOnceInferred<
  C extends AbstractClass,
  Args extends readonly unknown[],
> = Args['length'] extends ConstructorParameters<C>['length']
  ? C extends abstract new (...args: Args) => unknown
    ? true
    : false
  : false;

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
export type HookOption =
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- it lets a parameter go without a type
  string | symbol | false | ((instance: any, stopping: AbortSignal) => unknown);

/** Adds an impossible member unless each of `Hooks` is one of `Allowed`. */
export type SuitsHooks<Hooks, Allowed> = [Hooks] extends [Allowed | false]
  ? unknown
  : {
      'a hook must take this class, or name a public method that takes no argument': Exclude<
        Hooks,
        Allowed
      >;
    };

/** The instances of `C`, whatever its type arguments. */
export type InstanceOf<C extends AbstractClass & Pick<Class, 'prototype'>> =
  unknown extends C['prototype'] ? InstanceType<C> : C['prototype'];

/** A class decorator, legacy or standard, that checks the class against its `deps` and hooks. */
export type InjectableDecorator<Deps = undefined, Hooks = never, Run = never> = <
  C extends AbstractClass & Pick<Class, 'prototype'>,
>(
  target: C &
    TakesDeps<C, Deps> &
    SuitsHooks<Hooks, Hook<InstanceOf<C>>> &
    SuitsHooks<Run, RunHook<InstanceOf<C>>>,
  context?: unknown,
) => void;

/** Options of the class decorators. Each hook is a function or the name of a method. */
export interface ClassOptions<Deps, Start, Dispose, Init = Start> {
  /** One dependency for each constructor parameter. With it, no emitted metadata is needed. */
  readonly deps?: Deps;
  /** Runs at once, when the injected fields are set. It must not return a promise. */
  readonly onInit?: Init;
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
  const Init extends HookOption = HookOption,
>(
  options?: ClassOptions<Deps, Start, Dispose, Init> & More,
) => InjectableDecorator<Deps, Given<Init> | Given<Start> | Given<Dispose>>;

/** The type of `singleton`. */
export type SingletonMarker<More = unknown> = <
  const Deps extends DepsOption = undefined,
  const Start extends HookOption = HookOption,
  const Ready extends HookOption = HookOption,
  const Stop extends HookOption = HookOption,
  const Dispose extends HookOption = HookOption,
  const Init extends HookOption = HookOption,
  const Run extends HookOption = HookOption,
>(
  options?: ClassOptions<Deps, Start, Dispose, Init> & SingletonOptions<Ready, Stop, Run> & More,
) => InjectableDecorator<
  Deps,
  Given<Init> | Given<Start> | Given<Ready> | Given<Stop> | Given<Dispose>,
  Given<Run>
>;

/** The type of `scoped`. `Instead` is what it takes in the place of options. */
export type ScopedMarker<More = unknown, Instead = never> = ClassMarker<More> &
  (<
    const Deps extends DepsOption = undefined,
    const Start extends HookOption = HookOption,
    const Dispose extends HookOption = HookOption,
    const Init extends HookOption = HookOption,
  >(
    lifecycle: Lifecycle.ContainerScoped | Lifecycle.ResolutionScoped,
    options?: Instead | (ClassOptions<Deps, Start, Dispose, Init> & More),
  ) => InjectableDecorator<Deps, Given<Init> | Given<Start> | Given<Dispose>>);

/** A hook that was left out keeps its widest type, and needs no check. */
export type Given<Option> = HookOption extends Option ? never : Option;

/** Adds an impossible member unless a value of type `T` can be put in a field of type `Field`. */
export type FitsField<T, Field> = [T] extends [Field]
  ? unknown
  : { 'the injected type does not fit the field': T };

/** A decorator for a field or an `accessor`. A legacy decorator cannot see the type of a private one. */
export interface FieldDecorator<T> {
  <Holder extends object, Key extends string | symbol>(
    target: Holder & (Key extends keyof Holder ? FitsField<T, Holder[Key]> : unknown),
    key: Key,
    descriptor?: object,
  ): void;
  <This, Field>(
    target: unknown,
    context: (
      | ClassFieldDecoratorContext<This, Field>
      | ClassAccessorDecoratorContext<This, Field>
      | ClassSetterDecoratorContext<This, Field>
    ) &
      FitsField<T, Field>,
  ): void;
}
