import * as tsyringe from 'tsyringe';
import { classRecords, completed, dependenciesOf } from './class-record.js';
import { isWant, type Dependency, type Resolved, type ResolvedAll } from './dependency.js';
import type { AbstractClass, Class, InjectionToken } from './token.js';
import { forTsyringe } from './tsyringe-bridge.js';
import { recordParameters } from './tsyringe-internals.js';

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

/** A parameter decorator that checks `T` against the constructor parameter's type. */
export type InjectDecorator<T> = <C, Index extends number>(
  target: C &
    (C extends abstract new (...args: infer Parameters) => unknown
      ? [T] extends [Parameters[Index]]
        ? unknown
        : { 'the injected type does not fit the parameter': T }
      : unknown),
  key: string | symbol | undefined,
  index: Index,
) => void;

/** Options of the class decorators. */
export interface InjectableOptions<Deps> {
  /** One dependency for each constructor parameter. With it, no emitted metadata is needed. */
  readonly deps?: Deps;
  /** Further tokens under which the class is registered, for every container. */
  readonly token?: InjectionToken | readonly InjectionToken[];
}

/** The lifecycles that {@link scoped} takes. */
export type ScopedLifecycle =
  tsyringe.Lifecycle.ContainerScoped | tsyringe.Lifecycle.ResolutionScoped;

type Options = InjectableOptions<readonly unknown[] | undefined>;

/** Marks a class that is built anew for each consumer. */
export function injectable<const Deps extends readonly Dependency[] | undefined = undefined>(
  options?: InjectableOptions<Deps>,
): InjectableDecorator<Deps> {
  return decorator(undefined, options);
}

/** Marks a class of which each root container builds one instance, under all its tokens. */
export function singleton<const Deps extends readonly Dependency[] | undefined = undefined>(
  options?: InjectableOptions<Deps>,
): InjectableDecorator<Deps> {
  return decorator(tsyringe.Lifecycle.Singleton, options, tsyringe.singleton());
}

/** Marks a class of which each scope, and each container, builds its own instance. */
export function scoped<const Deps extends readonly Dependency[] | undefined = undefined>(
  options?: InjectableOptions<Deps>,
): InjectableDecorator<Deps>;
/** Marks a class with the given lifecycle, under `token` if one is given. */
export function scoped<const Deps extends readonly Dependency[] | undefined = undefined>(
  lifecycle: ScopedLifecycle,
  tokenOrOptions?: InjectionToken | InjectableOptions<Deps>,
): InjectableDecorator<Deps>;
export function scoped(first?: ScopedLifecycle | Options, second?: unknown): InjectableDecorator {
  const lifecycle = typeof first === 'number' ? first : tsyringe.Lifecycle.ContainerScoped;
  const options = [first, second].find((arg) => typeof arg === 'object') as Options | undefined;
  const token = options ? undefined : (second as tsyringe.InjectionToken | undefined);
  return decorator(lifecycle, options, tsyringe.scoped(lifecycle, token));
}

/** Says what to inject into a constructor parameter. It needs legacy decorators. */
export function inject<const D extends Dependency, const Optional extends boolean = false>(
  dependency: D,
  options?: { readonly isOptional?: Optional },
): InjectDecorator<Resolved<D> | (true extends Optional ? undefined : never)> {
  return tsyringe.inject(forTsyringe(dependency), options);
}

/** Injects every provider of `token`. Unlike with {@link all}, having none is a fault by default. */
export function injectAll<const D extends InjectionToken>(
  token: D,
  options?: { readonly isOptional?: boolean },
): InjectDecorator<Resolved<D>[]> {
  return tsyringe.injectAll(token as tsyringe.InjectionToken, options);
}

function decorator(
  lifecycle: tsyringe.Lifecycle | undefined,
  { deps, token }: Options = {},
  register?: (target: Class) => void,
) {
  return (target: AbstractClass) => {
    const resolved = deps ? completed(target, deps) : dependenciesOf(target);
    if (deps || resolved.some((dep) => isWant(dep) && dep.want === 'parameter')) {
      recordParameters(target, resolved.map(forTsyringe));
    }
    // A class may carry both @injectable and a lifecycle decorator, in either order.
    classRecords.set(target, {
      deps: resolved,
      lifecycle: lifecycle ?? classRecords.get(target)?.lifecycle,
    });
    register?.(target as Class);
    tsyringe.injectable({ token: token as tsyringe.InjectionToken })(target as Class);
  };
}
