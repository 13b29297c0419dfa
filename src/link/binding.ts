import { Lifecycle } from '../declare/lifecycle.js';
import { spare } from '../declare/owned.js';
import type { RawRecipe } from '../declare/provide.js';
import type { ErrorCode } from '../errors/unthread-error.js';
import type { LinkedModule } from './linked-module.js';

/** What is wrong with a binding, before any path to it is known. */
export interface Fault {
  readonly code: ErrorCode;
  readonly summary: string;
  readonly fix: string;
}

/** Bindings that a user could name. They make up paths and described graphs. */
type VisibleKind =
  | 'class'
  | 'factory'
  | 'wrap'
  | 'alias'
  | 'value'
  | 'input'
  | 'default'
  | 'perScope'
  | 'argument'
  | 'parent'
  | 'fault';

/** Bindings that the linker makes up, so that every kind of dependency is a plain edge. */
type HiddenKind =
  | 'ask'
  | 'list'
  | 'parents'
  | 'call'
  | 'lazy'
  | 'delay'
  | 'maker'
  | 'container'
  | 'consumer'
  | 'absent'
  | 'unbound';

/** One way to get a value. It belongs to the container that declared it, and holds no instance. */
export interface Binding {
  readonly kind: VisibleKind | HiddenKind;
  /** `undefined` for the hidden kinds. */
  readonly token: unknown;
  /** The class, function, value or {@link Fault}, according to `kind`. */
  readonly target: unknown;
  readonly module: LinkedModule | undefined;
  /** How many containers lie above the one that declared it. */
  readonly depth: number;
  /** Other modules may see it. */
  exported: boolean;
  deps: readonly unknown[];
  lifecycle: Lifecycle;
  /** What a wrap decorates, or a per-scope token falls back on. */
  inner: Binding | undefined;
  /** Its hooks, and the rest of what the user wrote. */
  recipe: RawRecipe | undefined;
  /** Wraps declared above this depth leave it alone, because it replaced what they decorated. */
  wrappedFrom: number;
  /** A singleton that is one object whatever we do, so that no child may rebuild it. */
  fixed: boolean;
  /** Bindings made from this one, kept so that each look-up finds the same. */
  derived: Map<unknown, Binding> | undefined;
}

/** A shared empty list. Never add to it. */
export const NONE = [] as never[];

export function binding(
  kind: Binding['kind'],
  token?: unknown,
  target?: unknown,
  module?: LinkedModule,
  depth = 0,
  deps: readonly unknown[] = NONE,
): Binding {
  if (kind === 'value' || kind === 'input' || kind === 'default') spare(target);
  return {
    kind,
    token,
    target,
    module,
    depth,
    exported: true,
    deps,
    lifecycle: Lifecycle.Transient,
    inner: undefined,
    recipe: undefined,
    wrappedFrom: 0,
    fixed: false,
    derived: undefined,
  };
}

/** What an optional dependency gets when nothing provides it. */
export const ABSENT = binding('absent');

export function isConstant({ kind }: Binding): boolean {
  return kind === 'value' || kind === 'input' || kind === 'default' || kind === 'absent';
}

/** An alias that `useClass` made, for the one instance of a class with a shared lifecycle. */
export function isClassAlias({ kind, deps }: Binding): boolean {
  return kind === 'alias' && deps.length === 0;
}

export function isAsync({ recipe }: Binding): boolean {
  return recipe !== undefined && (!!recipe.onStart || !!recipe.useAsyncFactory);
}

export function derive(from: Binding, key: unknown, create: () => Binding): Binding {
  return remember((from.derived ??= new Map<unknown, Binding>()), key, create);
}

export function remember<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}
