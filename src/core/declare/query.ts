// A query is a dependency other than a bare token, in the form in which the linker reads it.
import type { Fault } from '../errors/fault.js';

/**
 * What becomes of a token that nothing provides. `required` constructs it if it is a class, and is
 * otherwise a fault. `optional` gives `undefined`, unless it is a decorated class. `constructible`
 * gives `undefined`, unless it is a class of any kind.
 */
export type Need = 'required' | 'optional' | 'constructible';

export type Callable = (...args: never[]) => unknown;

/** Every provider of `token`. With none, it is asked for singly with the need `ifNone`, if given. */
export interface AllQuery {
  readonly query: 'all';
  readonly token: unknown;
  readonly ifNone?: Need;
  /** Only the container asks, to check that there is one. */
  readonly isCheck?: boolean;
}

/** The providers of `token` that have a key, or only the one that has `key`. */
export interface KeyedQuery {
  readonly query: 'keyed';
  readonly token: unknown;
  readonly key: string | undefined;
}

/** A function that resolves what `get` returns. */
export interface LazyQuery {
  readonly query: 'lazy';
  readonly get: () => unknown;
  /** Its calls go on with the resolution that injected it, and `get` need not work until then. */
  readonly postponed?: boolean;
}

/** A function that resolves `token`, which may be any dependency, in the scope of each call. */
export interface CurrentQuery {
  readonly query: 'current';
  readonly token: unknown;
  readonly isAsync?: boolean;
}

/** A parameter without a token. It gets `type` if that is bound, else `fault`, else its default. */
export interface ParameterQuery {
  readonly query: 'parameter';
  readonly type?: unknown;
  readonly fault?: Fault;
  /** The warning to give if it keeps its default, where that may not be meant. */
  readonly guess?: () => Fault | undefined;
}

/** Every dependency other than a bare token, as the linker reads it. */
export type Query =
  | { readonly query: 'one'; readonly token: unknown; readonly need: Need }
  | AllQuery
  | KeyedQuery
  | LazyQuery
  | CurrentQuery
  | { readonly query: 'factory'; readonly token: unknown; readonly args: readonly unknown[] }
  /** One object, which has the value of each of `deps` under the key in the same position. */
  | { readonly query: 'named'; readonly keys: readonly string[]; readonly deps: readonly unknown[] }
  /** The result of `fn` for the values of `deps`. */
  | { readonly query: 'call'; readonly deps: readonly unknown[]; readonly fn: Callable }
  /** The value of `dep`, from a resolution of its own. */
  | { readonly query: 'apart'; readonly dep: unknown }
  | ParameterQuery;

export function isQuery(dep: unknown): dep is Query {
  return typeof dep === 'object' && dep !== null && 'query' in dep;
}

/** The token that a dependency asks for, or else the dependency itself. */
export function tokenIn(dep: unknown): unknown {
  return isQuery(dep) && 'token' in dep ? tokenIn(dep.token) : dep;
}
