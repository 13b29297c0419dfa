// The types of the decorators, which check a class against its hooks and a field against its token.
import type { Dependencies } from './dependency.js';
import type { AnyClass, InstanceOf, TakesDeps } from './deps-check.js';
import type { Lifecycle } from './lifecycle.js';
import type { Hook, RunHook, SingletonOptions } from './provider.js';

export type DepsOption = Dependencies | undefined;

/** A hook as it is written, before the class is known. */
export type HookOption =
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- it lets a parameter go without a type
  string | symbol | false | ((instance: any, stopping: AbortSignal) => unknown);

/** Adds an impossible member unless each of `Hooks` is one of `Allowed`. */
export type SuitsHooks<Hooks, Allowed> = [Hooks] extends [Allowed | boolean]
  ? unknown
  : {
      'a hook must take this class, or name a public method that takes no argument': Exclude<
        Hooks,
        Allowed
      >;
    };

/** A class decorator, legacy or standard, that checks the class against its `deps` and hooks. */
export type InjectableDecorator<Deps = undefined, Hooks = never, Run = never> = <
  C extends AnyClass,
>(
  target: C &
    TakesDeps<C, Deps> &
    SuitsHooks<Hooks, Hook<InstanceOf<C>>> &
    SuitsHooks<Run, RunHook<InstanceOf<C>>>,
  context?: unknown,
) => void;

/** Options of the class decorators. Each hook is a function or the name of a method. */
export interface ClassOptions<Deps, Start, Dispose, Init = Start> {
  /**
   * A list with a dependency for each constructor parameter, or an object, whose keys the
   * constructor's one parameter then has. With either, no emitted metadata is needed.
   */
  readonly deps?: Deps;
  /** Runs at once, when the injected fields are set. It must not return a promise. */
  readonly onInit?: Init;
  /** Finishes before any dependent gets the instance. It makes the class asynchronous. */
  readonly onStart?: Start;
  /** Closes the instance in place of its own disposer. `true` uses that, and `false` leaves it open. */
  readonly onDispose?: Dispose;
}

/** The type of `injectable`, and of `scoped` without a lifecycle. `More` is further options. */
export type ClassMarker<More = unknown> = <
  const Deps extends DepsOption = undefined,
  const Start extends HookOption = HookOption,
  const Dispose extends HookOption | true = HookOption,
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
  const Dispose extends HookOption | true = HookOption,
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
    const Dispose extends HookOption | true = HookOption,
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
