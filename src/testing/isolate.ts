// isolate(): builds one class with mocks for all that it needs, and no app around it.
import { createContainer, Lifecycle, provide, tokenName, UnthreadError } from 'unthread/core';
import type { InjectionToken, Provider, TokenProvider } from 'unthread/core';
import { remember } from '../shared/collections.js';
import { didYouMeanToken } from '../shared/did-you-mean.js';
import { listOf } from '../shared/text.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only any[] matches every parameter list
type Class<T = unknown> = new (...args: any[]) => T;

/** What {@link isolate} takes. */
export interface IsolateOptions {
  /** Makes the mock for a token, as `() => mock()` from jest-mock-extended does. */
  readonly mock: (token: InjectionToken) => unknown;
  /** Exact values, or other providers, for some of the tokens. The class's own provider gives its `deps`. */
  readonly providers?: readonly Provider[];
  /** Classes to build for real. What they need is mocked in turn, and of their hooks only `onInit` runs. */
  readonly real?: readonly Class[];
}

/** What {@link isolate} returns. */
export interface Isolated<Unit> {
  /** The instance of the class. */
  readonly unit: Unit;
  /** The mock that was injected for a token, or for one key of it. Name a mock's type to get that. */
  readonly mockOf: <T, Mock extends T = T>(token: InjectionToken<T>, key?: string) => Mock;
  /** Calls `fn` so that `use`, in the unit's methods, gives the same mocks and values. */
  readonly run: <Result>(fn: () => Result) => Result;
}

/** What is taken from a provider of the class itself, as one without decorators has. */
interface Recipe {
  readonly useClass?: unknown;
  readonly deps?: never;
  readonly onInit?: never;
}

const NO_HOOKS = {
  onStart: false,
  onReady: false,
  onRun: false,
  onStop: false,
  onDispose: false,
  eager: false,
} as const;

/**
 * Builds `target` for a unit test. A token with a default keeps it, and every other is mocked.
 *
 * @example
 * const { unit, mockOf } = isolate(Checkout, { mock: () => mock() });
 * unit.pay(5);
 * expect(mockOf(Payments).charge).toHaveBeenCalledWith(5);
 */
export function isolate<Unit>(target: Class<Unit>, options: IsolateOptions): Isolated<Unit> {
  const { mock, providers = [], real = [], ...rest } = { ...options };
  const isUsable = Array.isArray(real) && [target, mock, ...(real as unknown[])].every(isFunction);
  if (!isUsable || !Array.isArray(providers) || Object.keys(rest).length) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'isolate() takes a class, and the options mock, providers and real.',
      {
        fix: 'Call it as isolate(Checkout, { mock: () => mock(), providers: [...], real: [Prices] }).',
      },
    );
  }
  const mocks = new Map<unknown, Map<string | undefined, unknown>>();
  const makeMock = (token: unknown, key: string | undefined) => {
    const made = mock(token as InjectionToken);
    remember(mocks, token, () => new Map<string | undefined, unknown>()).set(key, made);
    return made;
  };
  const isOwn = (provider: Provider) =>
    recipeOf(provider)?.useClass === target && (provider as TokenProvider).token === target;
  const { deps, onInit } = recipeOf((providers as Provider[]).findLast(isOwn)) ?? {};
  const lifecycle = Lifecycle.ContainerScoped;
  const own = { ...NO_HOOKS, useClass: target, lifecycle, deps, onInit };
  const others = (providers as Provider[]).filter((provider) => !isOwn(provider));
  const classes = (real as Class[]).map((each) => provide(each, { ...NO_HOOKS, useClass: each }));
  const container = createContainer({
    providers: [...classes, ...others, provide(target, own)],
    allowCaptive: true,
    '~mock': makeMock,
  });
  const scope = container.createScope();
  container['~warnOfCopies']();

  const mockOf = (token: InjectionToken, key?: string) => {
    const known = mocks.get(token);
    if (known?.has(key)) return known.get(key);
    throw noMock(target, token, key, mocks);
  };
  return { unit: scope.resolve(target), mockOf: mockOf as never, run: (fn) => scope.run(fn) };
}

function recipeOf(provider: unknown): Recipe | undefined {
  return (provider as { '~recipe'?: Recipe } | undefined)?.['~recipe'];
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}

function noMock(
  target: Class,
  token: InjectionToken,
  key: string | undefined,
  mocks: Map<unknown, Map<string | undefined, unknown>>,
): Error {
  const label = (of: unknown, key?: string) =>
    tokenName(of as InjectionToken) + (key === undefined ? '' : ` with the key ${key}`);
  const known = [...mocks].flatMap(([of, keys]) =>
    Array.from(keys.keys(), (each) => label(of, each)),
  );
  const name = label(token, key);
  const summary = `${tokenName(target)} got no mock for ${name}.${didYouMeanToken(name, known)}`;
  return new UnthreadError('MISSING', summary, {
    fix: `The mocks are: ${listOf(known) || 'none'}. There is none for what has a provider or a default, is real, or has not been asked for yet.`,
  });
}
