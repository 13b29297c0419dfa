// The decorators of the default entry point. Unlike the core's, they read emitted types and @inject,
// and they register the class with tsyringe too.
import * as tsyringe from 'tsyringe';
import { Lifecycle, type Dependency, type InjectionToken, type Resolved } from '../core/index.js';
import { enableMetadata, isQuery, recordClass, recordField } from '../core/seams.js';
import { refuseBareInject, refuseMisuse } from '../core/seams.js';
import type {
  Class,
  ClassMarker,
  FieldDecorator,
  ScopedMarker,
  SingletonMarker,
} from '../core/seams.js';
import { forTsyringe, refusalOf } from './bridge.js';
import { noteDefinition } from './definition-order.js';
import { recordParameters, recordRefusal } from './internals.js';
import { reader } from './reader.js';

enableMetadata();

/** A decorator for a constructor parameter or a field, which checks `T` against its type. */
export type InjectDecorator<T> = FieldDecorator<T> & ParameterDecorator<T>;

/** The part of {@link InjectDecorator} for a parameter. */
export type ParameterDecorator<T> = <C, Index extends number>(
  target: C &
    (C extends abstract new (...args: infer Parameters) => unknown
      ? [T] extends [Parameters[Index]]
        ? unknown
        : { 'the injected type does not fit the parameter': T }
      : unknown),
  key: string | symbol | undefined,
  index: Index,
) => void;

/** What the class decorators take besides the core's options. */
export interface TokenOption {
  /** Further tokens under which the class is registered, for every container. */
  readonly token?: InjectionToken | readonly InjectionToken[];
}

/** Marks a class that is built anew for each consumer. */
export const injectable: ClassMarker<TokenOption> = (options) => decorator(undefined, options);

/** Marks a class of which each root container builds one instance, under all its tokens. */
export const singleton: SingletonMarker<TokenOption> = (options) =>
  decorator(Lifecycle.Singleton, options, tsyringe.singleton());

/**
 * Marks a class of which each scope and container builds its own instance, or that has the given
 * lifecycle. A token after the lifecycle registers it under that token.
 */
export const scoped: ScopedMarker<TokenOption, InjectionToken> = (
  first?: unknown,
  second?: unknown,
) => {
  const lifecycle = typeof first === 'number' ? first : Lifecycle.ContainerScoped;
  refuseMisuse(lifecycle, first);
  const options = [first, second].find((arg) => typeof arg === 'object') as TokenOption | undefined;
  const token = options ? undefined : (second as tsyringe.InjectionToken | undefined);
  return decorator(lifecycle, options, tsyringe.scoped(lifecycle, token));
};

/** Says what to inject into a field or, with legacy decorators, into a constructor parameter. */
export function inject<const D extends Dependency, const Optional extends boolean = false>(
  dependency: D,
  options?: { readonly isOptional?: Optional },
): InjectDecorator<Resolved<D> | (true extends Optional ? undefined : never)> {
  refuseBareInject(options);
  const mayLack = options?.isOptional && !isQuery(dependency);
  const forField = mayLack
    ? { query: 'one', token: dependency, need: 'constructible' }
    : dependency;
  return onMember(forField, tsyringe.inject(forTsyringe(dependency), options));
}

/** Injects every provider of `token`. Unlike with `all`, having none is a fault by default. */
export function injectAll<const D extends InjectionToken>(
  token: D,
  options?: { readonly isOptional?: boolean },
): InjectDecorator<Resolved<D>[]> {
  refuseBareInject(options);
  const forField = {
    query: 'all',
    token,
    ifNone: options?.isOptional ? 'constructible' : 'required',
  };
  return onMember(forField, tsyringe.injectAll(token as tsyringe.InjectionToken, options));
}

function onMember(forField: unknown, onParameter: ReturnType<typeof tsyringe.inject>) {
  return (target: unknown, member: unknown, index?: unknown) => {
    if (typeof index === 'number') onParameter(target, member as string | undefined, index);
    else recordField(forField, target, member, index);
  };
}

/** `register` is tsyringe's decorator for the lifecycle. */
function decorator(
  lifecycle: Lifecycle | undefined,
  given: TokenOption = {},
  register?: (target: Class) => void,
) {
  refuseMisuse(lifecycle, given);
  const { token, ...options } = given;
  return (type: object, context?: unknown) => {
    const target = type as Class;
    const deps = recordClass(target, context, lifecycle, options, reader);
    // Where tsyringe would read the class differently, it is told what we have read.
    const differs = 'deps' in options || deps.length !== target.length || deps.some(isQuery);
    const refuse = refusalOf(target, (context as { metadata?: unknown } | undefined)?.metadata);
    if (refuse) recordRefusal(target, refuse);
    else if (differs) recordParameters(target, deps.map(forTsyringe));
    noteDefinition(target);
    register?.(target);
    if (token !== undefined || !register) {
      tsyringe.injectable({ token: token as tsyringe.InjectionToken })(target);
    }
  };
}
