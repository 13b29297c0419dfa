// Helpers that users write around the API, in which tokens, deps and options have generic types.
import {
  createContainer,
  lazy,
  optional,
  provide,
  token,
  wrap,
  type Dependency,
  type InjectionToken,
  type Module,
  type Resolved,
  type Token,
} from 'unthread';

type Values<D extends readonly unknown[]> = { -readonly [I in keyof D]: Resolved<D[I]> };
const app = createContainer();
const NAME = token<string>('name');

export const call = <const D extends readonly Dependency[], R>(
  deps: D,
  fn: (...values: Values<D>) => R,
) => app.invoke(fn, deps);
export const decorate = <T, D extends readonly Token[]>(
  key: Token<T>,
  deps: D,
  fn: (inner: T, ...values: Values<D>) => T,
) => wrap(key, deps, fn);

export const byClass = <T, C extends new () => T>(key: InjectionToken<T>, useClass: C) =>
  provide(key, { useClass });
export const byClassOf = <T, A>(key: Token<T>, dep: Token<A>, useClass: new (value: A) => T) =>
  provide(key, { useClass, deps: [dep] });
export const byFactory = <T, A>(key: Token<T>, dep: Token<A>, useFactory: (value: A) => T) =>
  provide(key, { useFactory, deps: [dep] });
export const eitherWay = <T>(key: InjectionToken<T>, value: T, isLazy: boolean) =>
  provide(key, isLazy ? { useFactory: () => value } : { useValue: value });
export const passOn = <T>(key: InjectionToken<T>, options: Parameters<typeof provide<T>>[1]) =>
  provide(key, options);
export const withValue = <T, O extends { useValue: T }>(key: Token<T>, options: O) =>
  provide(key, options);

export const later = <T, K extends Token<T>>(key: K): (() => T) => app.resolve(lazy(() => key));

export function classOf(key: InjectionToken): (abstract new () => unknown) | undefined {
  return typeof key === 'function' ? key : undefined;
}

// Explicit type arguments
app
  .resolve(lazy<string>(() => NAME))()
  .trim();
provide<number>('port', { useFactory: (container) => container.resolve(NAME).length });
provide<number, [Token<string>]>('port', { deps: [NAME], useFactory: (name) => name.length });
wrap<string, [Token<string>]>(NAME, [NAME], (inner, name) => inner + name);
app.invoke<number, [Token<string>]>((name) => name.length, [NAME]);

// The declarations of these must not need a name that the package does not export.
export const needs = { name: NAME, maybe: optional(NAME) };
export const providers = [provide(Date), provide(Date, {}), wrap(NAME, needs, (name) => name)];
export const tokensOf = (module: Module) => module.exports?.map((key) => key);
