// What is known of a value ahead of time, and the call graph that following the code builds.
import type { AnyNode } from 'acorn';
import type { Graph, GraphNode } from '../../../core/seams.js';
import type { Scopes } from '../../places/engine.js';
import type { AppCode } from '../read/app-code.js';
import type { Copies } from '../read/copies.js';
import type { Code, File, Variable } from '../read/file.js';

/** A call in a file. Its node is the name of what is called. */
export interface Site {
  readonly file: File;
  readonly node: AnyNode;
}

/** A value that exists already, such as a token or a top-level function. */
export interface Live {
  readonly kind: 'live';
  readonly value: unknown;
  /** The call that first passed it on, which for a wrapper of `use` is the call that the user sees. */
  readonly namedAt?: Site;
}

/** A function or class, with the variables around it. */
export interface Closure {
  readonly kind: 'closure';
  readonly code: Code;
  readonly around: Variables;
  /** The live function, where there is one. */
  readonly live?: object;
  /** The callback that it stands for: itself, or the one that the function which made it was given. */
  readonly callback?: Code;
  isCalled?: boolean;
}

/** An object that the code will make. */
export interface Made {
  readonly kind: 'object';
  readonly members: Map<PropertyKey, Value>;
  /** The live class that has its methods. */
  readonly type?: object;
  /** The provider that builds it. */
  readonly provider?: GraphNode;
  /** It was spread from something unknown, so it may have any other member. */
  isOpen?: boolean;
}

/**
 * `own` is the one that a provider is given, and `scope` any scope of it. `likely` is only named like
 * an adapter's scope. `live` exists already, and `other` is made as the app runs.
 */
export type Container =
  | { readonly kind: 'container'; readonly role: 'own' | 'scope' | 'likely' | 'other' }
  | { readonly kind: 'container'; readonly role: 'live'; readonly graph: Graph };

export type Value =
  /** It differs from call to call, so either side of a condition on it may run. */
  | { readonly kind: 'data' }
  /** It is unknown, but may be the same in every call. `asked` is a token that it tells the presence of. */
  | { readonly kind: 'fixed'; readonly asked?: unknown }
  | Live
  | Closure
  | Made
  | Container
  | { readonly kind: 'list'; readonly items: readonly Value[] }
  | { readonly kind: 'bound'; readonly target: Value; readonly self: Value }
  /** The function that `current`, `lazy` or `factory` injects. */
  | { readonly kind: 'supplier'; readonly get: () => Value };

export const DATA: Value = { kind: 'data' };
/** An argument of a function that is followed although no call of it was found. */
export const UNCALLED: Value = { kind: 'data' };
export const FIXED: Value = { kind: 'fixed' };
export const NOTHING: Value = { kind: 'live', value: undefined };
export const CONTAINERS = {
  own: { kind: 'container', role: 'own' },
  scope: { kind: 'container', role: 'scope' },
  likely: { kind: 'container', role: 'likely' },
  other: { kind: 'container', role: 'other' },
} as const satisfies Record<string, Container>;

export const live = (value: unknown): Live => ({ kind: 'live', value });

/** The result of an operation that is not followed. */
export function derivedFrom(values: readonly Value[]): Value {
  if (values.some(({ kind }) => kind === 'data')) return DATA;
  return values.find(({ kind }) => kind === 'fixed') ?? FIXED;
}

/** One of several values, without knowing which. */
export function oneOf(values: readonly Value[]): Value {
  const [first = NOTHING] = values;
  const isSame = (each: Value) =>
    each === first || (each.kind === 'live' && first.kind === 'live' && each.value === first.value);
  if (values.every(isSame)) return first;
  return values.find(({ kind }) => kind === 'fixed') ?? derivedFrom(values);
}

/** Why some code may never run, or may fail without harm. */
export interface Guard {
  /** `unreached` is for a function that is made, but is not seen to be called or handed to anyone. */
  readonly why: 'condition' | 'catch' | 'unreached';
  /** The tokens whose presence the conditions ask about. */
  readonly asked: readonly unknown[];
}

/** A call of `use`, or of a container's `resolve`. */
export interface Read {
  readonly site: Site;
  readonly dependency: Value;
  /** It is `undefined` for `use`. */
  readonly from: Container | undefined;
  readonly guard: Guard | undefined;
}

/** A call runs `now`, at some `later` time, or beneath the `run` of a container. */
export type When = 'now' | 'later' | Container;

/** One function, followed with one set of arguments. It is a node of the call graph. */
export interface Run {
  readonly name: string | undefined;
  readonly code: Code | undefined;
  readonly self: Value;
  readonly calls: { readonly run: Run; readonly when: When; readonly guard: Guard | undefined }[];
  readonly reads: Read[];
  /** The names of the methods that it may call in ways that cannot be followed. */
  readonly blindCalls: Set<PropertyKey>;
  /** The {@link Closure.callback} of the first function among its arguments. */
  callback?: Code;
  result: Value;
}

/** The variables that some code sees. */
export interface Variables {
  readonly file: File;
  readonly self: Value;
  readonly values?: Map<Variable, Value>;
  readonly outer?: Variables;
  /** Those around a live function. */
  readonly liveScopes?: () => Scopes;
}

/** Where the following of one {@link Run} has got to. */
export interface Frame extends Variables {
  readonly follower: Follower;
  readonly run: Run;
  readonly values: Map<Variable, Value>;
  readonly results: Value[];
  guard: Guard | undefined;
  /** What is being evaluated is awaited or returned, so an async call in it is a part of this run. */
  isAwaited: boolean;
}

/** A call, with all its parts evaluated. */
export interface Call {
  readonly callee: Value;
  readonly self: Value;
  readonly args: readonly Value[];
  readonly site?: Site;
  /** The method's name, or the function's. */
  readonly name?: PropertyKey;
  readonly when?: When;
  readonly isNew?: boolean;
}

/** What the app's code binds as it runs, wherever that code is. */
export interface Binds {
  readonly tokens: Set<unknown>;
  /** Tokens that are handed to a package, which may bind them in a scope. */
  readonly handedOn: Set<unknown>;
  /** The tokens of every `provide` and module input, whichever container they are for. */
  readonly offered: Set<unknown>;
  /** What is not known: a token bound on a scope or a container, or the providers of a new container. */
  readonly unknown: Set<'scope' | 'container' | 'providers'>;
}

/** The parts that follow code call each other through this, so that their files form no circle. */
export interface Follower {
  readonly app: AppCode;
  readonly copies: Copies;
  readonly binds: Binds;
  evaluate(node: AnyNode, frame: Frame): Value;
  execute(node: AnyNode, frame: Frame): void;
  call(call: Call, frame: Frame): Value;
  /** The run of a function or constructor for these arguments. Each is followed once. */
  runOf(closure: Closure, self: Value, args: readonly Value[]): Run;
  /** The code of a value, if it is one of the app's own functions or classes. */
  closureOf(value: Value): Closure | undefined;
  /** Notes a function that the code makes, so that it is followed even if no call of it is found. */
  define(code: Code, frame: Frame): Closure;
  /** What the container gives for a dependency. */
  provided(dependency: unknown): Value;
  /** Whether it is surely meant for a container: a result of `token` or a modifier, or a provider's class. */
  isOurs(dependency: unknown): boolean;
}
