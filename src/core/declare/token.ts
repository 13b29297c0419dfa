// Tokens: the keys under which values are bound and asked for.
import { requireFlag } from '../errors/fault.js';
import { UnthreadError } from '../errors/unthread-error.js';
import type { AddedTokens } from './additions.js';
import { declared } from './observer.js';
import { processWide } from './process-wide.js';
import type { RestrictedClass } from './restricted-class.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- only any[] matches every parameter list */

/**
 * A class that can be constructed. Where a lone construct signature is expected, tsc 5.5 to 5.8
 * crash on a generic class that declares no constructor, so this type has a second member.
 */
export type Class<T = unknown> = { new (...args: any[]): T; readonly prototype: any };

/** A class, abstract or not. */
export type AbstractClass<T = unknown> = abstract new (...args: any[]) => T;

/**
 * A key for a value of type `T`, made by {@link token}. It is typed as a constructor so that
 * it fits wherever a class does, but it is a symbol: never call it.
 */
export interface Token<T = unknown> {
  new (...args: any[]): T;
  /** The name given to {@link token}. */
  readonly description: string;
}

/* eslint-enable @typescript-eslint/no-explicit-any */

/** A token that the root need not bind, because it has a default or each scope binds it. */
export interface OptionalToken<T = unknown> extends Token<T> {
  /** Exists in types only. */
  readonly '~optional': true;
}

/** Anything that can be bound and resolved: a {@link Token}, a class, a string or a symbol. */
export type InjectionToken<T = unknown> =
  AbstractClass<T> | RestrictedClass<T> | string | symbol | AddedTokens<T>[keyof AddedTokens<T>];

/** Options of {@link token}. */
export interface TokenOptions<T> {
  /** The value where nothing binds the token. */
  readonly default?: T;
  /** Each scope binds its own value, so no singleton may depend on the token. */
  readonly perScope?: boolean;
}

export const tokenOptions = processWide('tokens', new Map<unknown, TokenOptions<unknown>>());

/**
 * Makes a typed token that differs from every other, whatever its name. The name is for messages.
 *
 * @example
 * const VERBOSE = token<boolean>('verbose', { default: false });
 */
export function token<T>(
  name: string,
  options: TokenOptions<T> & ({ readonly default: T } | { readonly perScope: true }),
): OptionalToken<T>;
/** Makes a typed token that something must bind. */
export function token<T>(name: string, options?: TokenOptions<T>): Token<T>;
export function token(name: string, options?: TokenOptions<unknown>): unknown {
  requireName(name, "token('port')");
  requireFlag(`perScope of the token ${name}`, options?.perScope);
  // Other containers, too, take a symbol for a token that is not a class.
  const key = Symbol(name);
  if (options && (options.perScope || 'default' in options)) tokenOptions.set(key, { ...options });
  return declared(key);
}

/** The name under which a token appears in messages, paths and graphs. */
export function tokenName(token: InjectionToken): string {
  return nameOf(token);
}

export function nameOf(token: unknown): string {
  if (typeof token === 'function') {
    // A subclass that a decorator made has no name, and goes by that of its base.
    const base: unknown = Object.getPrototypeOf(token);
    return token.name || (typeof base === 'function' ? nameOf(base) : '(anonymous class)');
  }
  if (typeof token === 'symbol') return token.description ?? '(symbol)';
  return typeof token === 'string' ? token : '(not a token)';
}

export function isToken(value: unknown): value is InjectionToken {
  return typeof value === 'function' || typeof value === 'symbol' || typeof value === 'string';
}

export function hasDefault(token: unknown): boolean {
  const options = tokenOptions.get(token);
  return options !== undefined && 'default' in options;
}

export function requireName(name: unknown, example: string): void {
  if (typeof name !== 'string' || !name) {
    throw new UnthreadError('INVALID_INPUT', `A name is required, as in ${example}.`);
  }
}
