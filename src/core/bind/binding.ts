// A binding is one way to get a value. It belongs to the container that declared it, and holds no
// instance. Every binding has the same fields, which keeps the code that reads them fast.
import { NONE, remember } from '../../shared/collections.js';
import type { AllQuery, Callable, CurrentQuery, KeyedQuery, LazyQuery } from '../declare/query.js';
import type { Field } from '../declare/fields.js';
import { Lifecycle } from '../declare/lifecycle.js';
import type { Module } from '../declare/module.js';
import { NO_OPTIONS, type RawOptions } from '../declare/options.js';
import type { Class } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';
import { record, recordBound } from './owners.js';

/** The kinds of binding that have a token, each with the type of its `target`. */
interface NamedKinds {
  class: Class;
  factory: Callable;
  /** A function that decorates the value of `inner`. */
  wrap: Callable;
  /** The value of its one dependency. */
  alias: undefined;
  /** The one instance of a singleton or scoped class, under another token. */
  classAlias: Class;
  value: unknown;
  /** A value for a module's input. */
  input: unknown;
  /** A token's default. */
  default: unknown;
  /** The value that a scope has bound, or else that of `inner`. */
  perScope: undefined;
  /** An argument of a call to a `factory()` function. */
  argument: undefined;
  /** A function that fetches the value from another container, which owns it. */
  external: Callable;
  fault: Fault;
}

/** The kinds that have no token. The linker makes them, so that every dependency is a plain edge. */
interface HiddenKinds {
  /** Stands for whoever asks for its one dependency at run time. */
  request: undefined;
  /** Stands for a call of a `factory()` function, which builds anew whatever the lifecycle. */
  requestNew: undefined;
  list: AllQuery;
  keyed: KeyedQuery;
  /** A function that gives several members of a list at once. */
  spread: Callable;
  call: Callable;
  /** The one object that named `deps` give. The target is its keys, one for each dependency. */
  named: readonly string[];
  /** Its one dependency, resolved apart from the caller, so with its own `ResolutionScoped` instances. */
  apart: undefined;
  lazy: LazyQuery;
  /** The function that `current()` or `currentAsync()` injects. */
  current: CurrentQuery;
  /** The function that `factory()` injects. The target is the tokens of its arguments. */
  factoryFunction: readonly unknown[];
  container: undefined;
  consumer: undefined;
  stopping: undefined;
  /** What an optional dependency gets when nothing provides it. */
  absent: undefined;
  /** What a per-scope token, the target, falls back on when nothing else provides it. */
  unbound: unknown;
}

export type Targets = NamedKinds & HiddenKinds;

export type Binding = { [Kind in keyof Targets]: BindingOf<Kind> }[keyof Targets];

/** Where a binding was declared. */
export interface Origin {
  readonly module: IncludedModule | undefined;
  /** How many containers lie above the one that declared it. */
  readonly depth: number;
}

export interface BindingOf<Kind extends keyof Targets> extends Origin {
  readonly kind: Kind;
  readonly target: Targets[Kind];
  /** `undefined` for the hidden kinds. */
  readonly token: unknown;
  readonly deps: readonly unknown[];
  /** Other modules may see it. */
  exported: boolean;
  /** It is a class that no module or container lists under its own name. */
  isImplicit: boolean;
  lifecycle: Lifecycle;
  options: BindingOptions;
  /** What a wrap decorates, or a per-scope token falls back on. */
  inner: Binding | undefined;
  /** Only wraps declared at this depth or deeper apply. It has replaced what the others decorated. */
  wrappedFrom: number;
  /** Bindings made from this one, kept so that each look-up finds the same. */
  derived: Map<unknown, Binding> | undefined;
}

/** What a spec or decorator says besides how to make the value. */
export interface BindingOptions extends RawOptions {
  /** The injected fields of its class. Their dependencies come last in `deps`. */
  readonly fields?: readonly Field[];
  /** The factory gives a promise, which is either awaited or injected as it is. */
  readonly promise?: 'awaited' | 'injected';
  /** It is one object whatever a container does, so that not even `fresh` rebuilds it. */
  readonly fixed?: boolean;
  /** It offers, under another token, the instance that its class's decorator makes the only one. */
  readonly offersClass?: boolean;
  /** Its provider states a lifecycle or `deps`, and so means an instance apart from the class's usual one. */
  readonly isApart?: boolean;
  /** It is the alias that `fromToken` makes for a module's input. */
  readonly feedsInput?: boolean;
}

/** A module as one container included it. */
export interface IncludedModule {
  readonly definition: Module;
  readonly name: string;
  /** The depth of the container that included it. */
  readonly depth: number;
  /** The first module that imported it. */
  readonly importer: IncludedModule | undefined;
  /** `undefined` if it exports all its providers. */
  readonly exports: ReadonlySet<unknown> | undefined;
  readonly providers: Binding[];
  readonly wraps: Binding[];
  /** By token: its providers, and those of its inputs that were given a value. */
  readonly own: Map<unknown, Binding[]>;
  /** Its inputs that were given no value. */
  readonly unbound: { key: string; token: unknown }[];
}

/** The origin of a binding that no container or module declared. */
export const ROOT: Origin = { module: undefined, depth: 0 };

export function createBinding<Kind extends keyof Targets>(
  kind: Kind,
  target: Targets[Kind],
  token?: unknown,
  origin: Origin = ROOT,
  deps: readonly unknown[] = NONE,
): Binding {
  if (kind === 'value' || kind === 'input' || kind === 'default') {
    // What no container declared is a default, a mock or a global, which no provider can have lent.
    if (origin === ROOT) record(target);
    else recordBound(target);
  }
  const { module, depth } = origin;
  const binding: BindingOf<Kind> = {
    kind,
    target,
    token,
    module,
    depth,
    deps,
    exported: true,
    isImplicit: false,
    lifecycle: Lifecycle.Transient,
    options: NO_OPTIONS,
    inner: undefined,
    wrappedFrom: 0,
    derived: undefined,
  };
  return binding as Binding;
}

export const ABSENT = createBinding('absent', undefined);

export function isConstant({ kind }: Binding): boolean {
  return kind === 'value' || kind === 'input' || kind === 'default' || kind === 'absent';
}

export function isAlias({ kind }: Binding): boolean {
  return kind === 'alias' || kind === 'classAlias';
}

/** Whether it makes an instance of its own, which may need closing. */
export function makesInstance({ kind }: Binding): boolean {
  return kind === 'class' || kind === 'factory' || kind === 'wrap';
}

/** Whether its dependents have to wait for it. */
export function isAsync({ options }: Binding): boolean {
  return !!options.onStart || options.promise === 'awaited';
}

/** The binding inside any wraps, or that a per-scope token falls back on. */
export function innermost(binding: Binding): Binding {
  return binding.inner ? innermost(binding.inner) : binding;
}

/** The binding made from `from` for `key`. Only the first call creates it. */
export function derive(from: Binding, key: unknown, create: () => Binding): Binding {
  return remember((from.derived ??= new Map<unknown, Binding>()), key, create);
}
