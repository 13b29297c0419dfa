// The ways to ask for a token: optional, all, keyed, lazy, current and factory.
import { errorOf, wrongType } from '../errors/fault.js';
import type { Query } from './query.js';
import type { AbstractClass, Class, InjectionToken } from './token.js';

/** A way of asking for a token, such as {@link optional}, {@link all} or {@link lazy} makes. */
export interface Modifier<T = unknown> {
  /** Exists in types only. */
  readonly '~resolves': T;
}

/** An entry of `deps`, or the argument of `@inject`. */
export type Dependency<T = unknown> = InjectionToken<T> | Modifier<T>;

/* eslint-disable @typescript-eslint/no-explicit-any -- a string or a symbol carries no type, so what it injects fits anything */

/** `deps` as a list, with a dependency for each parameter. */
export type DependencyList = readonly Dependency<any>[];

/** Named `deps`. The constructor or function gets one object with the same keys. */
export type NamedDependencies = { readonly [key: string]: Dependency<any> };

export type Dependencies = DependencyList | NamedDependencies;

/**
 * The type that a dependency injects, or the object that named `deps` do. Strings and symbols carry
 * no type, so they fit anything.
 *
 * @example
 * const needs = { dir: DIR, log: optional(LOG) };
 * \@singleton({ deps: needs })
 * class Store { constructor(readonly deps: Resolved<typeof needs>) {} }
 */
export type Resolved<D> =
  D extends Modifier<infer T>
    ? T
    : D extends AbstractClass<infer T>
      ? T
      : D extends { createProxy(create: never): infer T }
        ? T
        : D extends Dependencies
          ? { -readonly [Key in keyof D]: Resolved<D[Key]> }
          : D extends InjectionToken<infer T> & object
            ? T
            : any;

/** The types that a list of dependencies injects. */
export type ResolvedAll<D extends readonly unknown[]> = {
  -readonly [I in keyof D]: Resolved<D[I]>;
};

/**
 * The arguments that `deps` of type `List | Named` make. The one that was not given keeps its widest
 * type. Unlike a condition on one type, this is also decided for a list whose type is generic.
 */
export type EitherArguments<List extends readonly unknown[], Named> = string extends keyof Named
  ? ResolvedAll<List>
  : [deps: Resolved<Named>];

/** The member `~resolves` tells a modifier from named `deps`. */
const modifier = <T>(query: Query) => ({ ...query, '~resolves': undefined as T }) as Modifier<T>;

/** Injects `undefined` where nothing provides `token`. An undecorated class is not constructed. */
export function optional<T = any>(token: InjectionToken<T>): Modifier<T | undefined> {
  return modifier({ query: 'one', token, need: 'optional' });
}

/** Injects every provider of `token`, in module order. The list may be empty. */
export function all<T = any>(token: InjectionToken<T>): Modifier<T[]> {
  return modifier({ query: 'all', token });
}

/** Injects the providers of `token` that have a key, as a map from key to value. */
export function keyed<T = any>(token: InjectionToken<T>): Modifier<ReadonlyMap<string, T>>;
/** Injects the provider of `token` that has this key. */
export function keyed<T = any>(token: InjectionToken<T>, key: string): Modifier<T>;
export function keyed(token: InjectionToken, ...rest: unknown[]): Modifier {
  const [key] = rest;
  if (rest.length && typeof key !== 'string') throw errorOf(wrongType('The key', key, 'a string'));
  return modifier({ query: 'keyed', token, key: key as string | undefined });
}

/**
 * Injects a function that resolves `token` in the scope that it is called from, as the holder's
 * module sees it. This is how a singleton reaches something per-scope. Outside any scope that is
 * `NO_CONTEXT`, unless it is a `perScope` token with a default or a value on the container.
 *
 * @example
 * \@singleton({ deps: [current(Session)] })
 * class Audit { constructor(readonly session: () => Session) {} }
 */
export function current<T = any>(token: Dependency<T>): Modifier<() => T> {
  return modifier({ query: 'current', token });
}

/**
 * Like {@link current}, for what is asynchronous in a scope, such as a tenant that is looked up for
 * each request. The function gives a promise.
 */
export function currentAsync<T = any>(token: Dependency<T>): Modifier<() => Promise<T>> {
  return modifier({ query: 'current', token, isAsync: true });
}

/**
 * Injects a function that resolves the dependency each time it is called. It may close a cycle.
 *
 * @example
 * \@injectable({ deps: [lazy(() => Parent)] })
 * class Child { constructor(readonly parent: () => Parent) {} }
 */
export function lazy<C extends AbstractClass & Pick<Class, 'prototype'>>(
  get: () => C,
): Modifier<() => InstanceType<C>>;
/**
 * The same for any other dependency. Classes have the signature above because it does not read their
 * parameters, whose type may be `Resolved` from the very `deps` that this call is a part of.
 */
export function lazy<T = any>(get: () => Dependency<T>): Modifier<() => T>;
export function lazy(get: () => Dependency): Modifier {
  return modifier({ query: 'lazy', get });
}

/**
 * Injects a function that builds a new `target` with `args` bound to its arguments, in `target`
 * and in the transient dependencies beneath it.
 *
 * @example
 * \@injectable({ deps: [factory(Report, [TITLE])] })
 * class Desk { constructor(readonly makeReport: (title: string) => Report) {} }
 */
export function factory<T = any, const Args extends readonly InjectionToken[] = []>(
  target: InjectionToken<T>,
  args?: Args,
): Modifier<(...args: ResolvedAll<Args>) => T> {
  return modifier({ query: 'factory', token: target, args: args ?? [] });
}
