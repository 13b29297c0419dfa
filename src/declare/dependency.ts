import type { AbstractClass, InjectionToken } from './token.js';

/** A way of asking for a token, made by {@link optional}, {@link all}, {@link lazy} or {@link factory}. */
export interface Modifier<T = unknown> {
  /** Exists in types only. */
  readonly '~resolves': T;
}

/** An entry of `deps`, or the argument of `@inject`. */
export type Dependency<T = unknown> = InjectionToken<T> | Modifier<T>;

/** The type that a dependency injects. Strings and symbols carry no type, so they fit anything. */
export type Resolved<D> =
  D extends Modifier<infer T>
    ? T
    : D extends AbstractClass<infer T>
      ? T
      : D extends { createProxy(create: never): infer T }
        ? T
        : any; // eslint-disable-line @typescript-eslint/no-explicit-any

/** The types that a list of dependencies injects. */
export type ResolvedAll<D extends readonly unknown[]> = {
  -readonly [I in keyof D]: Resolved<D[I]>;
};

/** Every dependency other than a bare token, as the linker reads it. */
export type Want =
  | { want: 'optional' | 'all' | 'maybe'; token: unknown }
  /** tsyringe's `resolveAll` and `@injectAll`. The second begins a resolution of its own. */
  | { want: 'list'; token: unknown; optional?: boolean; isolated?: boolean }
  /** The values of several dependencies, from one resolution. */
  | { want: 'each'; deps: readonly unknown[] }
  | { want: 'lazy'; get: () => unknown }
  | { want: 'factory'; token: unknown; args: readonly unknown[] }
  | { want: 'transform'; of: unknown; by: unknown; args: readonly unknown[] }
  /** A constructor parameter without a token. `token` is its emitted type, if any. */
  | { want: 'parameter'; token: unknown; owner: AbstractClass; index: number; defaulted: boolean };

export interface Transformer {
  transform(value: unknown, ...args: unknown[]): unknown;
}

export function isWant(dep: unknown): dep is Want {
  return typeof dep === 'object' && dep !== null && 'want' in dep;
}

const modifier = <T>(want: Want) => want as unknown as Modifier<T>;

/** Injects `undefined` where nothing provides `token`. An undecorated class is not constructed. */
export function optional<T>(token: InjectionToken<T>): Modifier<T | undefined> {
  return modifier({ want: 'optional', token });
}

/** Injects every provider of `token`, in module order. The list may be empty. */
export function all<T>(token: InjectionToken<T>): Modifier<T[]> {
  return modifier({ want: 'all', token });
}

/**
 * Injects a function that resolves the dependency each time it is called. It may close a cycle.
 *
 * @example
 * \@injectable({ deps: [lazy(() => Parent)] })
 * class Child { constructor(readonly parent: () => Parent) {} }
 */
export function lazy<T>(get: () => Dependency<T>): Modifier<() => T> {
  return modifier({ want: 'lazy', get });
}

/**
 * Injects a function that builds a new `target` with `args` bound to its arguments, in `target`
 * and in the transient dependencies beneath it.
 *
 * @example
 * \@injectable({ deps: [factory(Report, [TITLE])] })
 * class Desk { constructor(readonly makeReport: (title: string) => Report) {} }
 */
export function factory<T, const Args extends readonly InjectionToken[] = []>(
  target: InjectionToken<T>,
  args?: Args,
): Modifier<(...args: ResolvedAll<Args>) => T> {
  return modifier({ want: 'factory', token: target, args: args ?? [] });
}
