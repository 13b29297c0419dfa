/// <reference lib="esnext.disposable" preserve="true" />
// The public types of containers and scopes, which carry their documentation.
import type { AddedTypes } from './additions.js';
import type {
  Dependency,
  DependencyList,
  EitherArguments,
  NamedDependencies,
} from './dependency.js';
import type { GraphDescription } from './description.js';
import type { InputsOf, InputValues, Module } from './module.js';
import type { Provider } from './provider.js';
import type { InjectionToken } from './token.js';

/** A unit of work, such as a request or a job, with its own scoped instances. */
export interface Scope extends AsyncDisposable {
  /** Gives a `perScope` token its value in this scope, and in the scopes made from it. */
  bind<T>(token: InjectionToken<T>, value: NoInfer<T>): this;
  /** Returns the value of a token, building what it needs. */
  resolve<T>(token: Dependency<T>): T;
  /** Returns the value of every provider of a token. Having none is an error; see `all`. */
  resolveAll<T>(token: InjectionToken<T>): T[];
  /** Like `resolve`, but waits for the asynchronous providers that the token needs. */
  resolveAsync<T>(token: Dependency<T>): Promise<T>;
  /** Calls a plain function with its dependencies, a list or named ones, and returns its result. */
  invoke<
    Result,
    const List extends DependencyList = [],
    const Named extends NamedDependencies = NamedDependencies,
  >(
    fn: (...args: NoInfer<EitherArguments<List, Named>>) => Result,
    deps?: List | Named,
  ): Result;
  /** Calls `fn` so that `use` resolves from here at any depth beneath it, and returns its result. */
  run<Result>(fn: () => Result): Result;
  /**
   * Imports a file whose top-level code calls `use`. A file is evaluated once, so this rejects with
   * `ALREADY_LOADED` if it was loaded before with other values.
   */
  load<Exports>(importer: () => Exports | PromiseLike<Exports>): Promise<Exports>;
  /** Opens a scope. It needs disposing only if something built in it does. */
  createScope(): Scope;
  /**
   * Opens a scope, calls `fn` beneath it, disposes it and gives the result. Until then it counts as
   * work in progress, which `dispose` waits for.
   */
  runInScope<Result>(fn: (scope: Scope) => Result): Promise<Awaited<Result>>;
  /**
   * Keeps this scope open, with the same instances, until `promise` settles. That counts as work in
   * progress. A rejection goes to the adapter's `onError`, or else to the console.
   */
  waitUntil(promise: PromiseLike<unknown>): void;
  /**
   * Runs the `onStop` hooks and waits for the work in progress. Then it closes children and scopes
   * together, and its own instances: one at a time, consumers first, each once. It goes on past failures, and
   * then rejects with one `AggregateError`, or with `STOP_TIMEOUT` if a limit has run out.
   */
  dispose(limits: Limits): Promise<void>;
  /** The same with no limit, but for 8 seconds on the work in progress. */
  dispose(): Promise<void>;
  /** Private to unthread. Opens a scope that counts as work in progress until it is disposed. */
  '~beginWork'(request?: {
    /** Is told when a shutdown begins, and if that goes on to close without the work. */
    onShutdown(step: 'stopping' | 'closing'): void;
    /** What is still running, such as `GET /users/:id`, for a shutdown that gives up on it. */
    describe(): string;
    /** Is given the rejection of a promise that was passed to `waitUntil`. */
    onError(error: unknown): void;
  }): Scope;
  /**
   * Private to unthread. Like `run`, but on a disposed scope it is `use` that fails. With
   * `keepInner`, a `run` that was begun beneath an earlier call of this stays in force.
   */
  '~enter'<Result>(fn: () => Result, keepInner?: boolean): Result;
  /**
   * Private to unthread. Aborts `STOPPING` ahead of `dispose`, for a server that closes first. With
   * `signalOnly`, the requests are not told.
   */
  '~announceStop'(signalOnly?: boolean): void;
  /** Private to unthread. Says who runs the container, or with `undefined` that nobody does. */
  '~supervise'(supervisor?: {
    onShutdown(): void;
    /** Is to report a failed `onRun` and to shut down, in the container's place. */
    onFailure(error: Error): void;
  }): void;
  /** Private to unthread. Says where this is in its life, and what of it is calling. */
  '~standing'(): {
    readonly isClosed: boolean;
    readonly isStarting: boolean;
    /** The names of the providers that its start is waiting for. */
    readonly waitingFor: string[];
    /** It was made by a test helper, so an adapter must not run its `onReady` hooks. */
    readonly isForTest?: boolean;
    /** The construction or the hook, of this or of a parent, that the calling code is a part of. */
    readonly caller: 'construction' | 'ready' | 'stop' | 'dispose' | undefined;
    hasSingleton(instance: unknown): boolean;
  };
}

/** How long {@link Container.start} or {@link Scope.dispose} may take. */
export interface Limits {
  /** It gives up when this aborts. */
  readonly signal?: AbortSignal;
  /** It gives up after this many milliseconds. */
  readonly timeout?: number;
}

/** What {@link Container.start} takes. When a limit is reached, it rolls back and rejects. */
export interface StartOptions extends Limits {
  /** Builds only what these need in order to be resolved, and runs no `onReady` or `onRun`. */
  readonly only?: readonly Dependency[];
  /** `false` builds the asynchronous singletons alone, and runs no `onReady` or `onRun`. */
  readonly ready?: boolean;
}

/** What `onEvent` is told, after a singleton's asynchronous construction and after each of its hooks. */
export interface LifecycleEvent {
  /** `start` is the construction with its `onStart`. */
  readonly phase: 'start' | 'ready' | 'run' | 'stop' | 'dispose';
  /** The name of the singleton's token. */
  readonly token: string;
  /** The module that provides it, if any. */
  readonly module: string | undefined;
  /** How long it took, in milliseconds. */
  readonly ms: number;
  /** What was thrown, if it failed. */
  readonly error?: unknown;
}

/** What {@link Container.createChildContainer} takes. */
export interface ChildOptions<Modules extends readonly Module[] = readonly Module[]> {
  /** Bindings that replace the parent's. */
  readonly providers?: readonly Provider[];
  /** Modules to add to the parent's. */
  readonly modules?: Modules;
  /** Values for those inputs of `modules` that the parent does not bind. */
  readonly values?: Partial<InputValues<InputsOf<Modules>>>;
  /** Pairs of a module and the one to put in its place, for all that import it. */
  readonly replace?: readonly (readonly [real: Module, fake: Module])[];
  /** Singletons to rebuild, with their dependents, though nothing overrides them. `true` is all. */
  readonly fresh?: boolean | readonly InjectionToken[];
  /** Private to unthread. A test helper is making it, and checks its overrides itself. */
  readonly '~forTest'?: boolean;
}

/** A root or child container. */
export interface Container extends Scope {
  /** Replaces every binding of a token with a value. Own singletons already built keep what they have. */
  bind<T>(token: InjectionToken<T>, value: NoInfer<T>): this;
  /**
   * Builds every singleton that is asynchronous, `eager` or has `onReady` or `onRun`, independent
   * ones concurrently. Then it runs the `onReady` hooks, and begins the `onRun` tasks. If it fails,
   * is aborted or times out, it disposes all that it built, and may be called again.
   */
  start(options?: StartOptions): Promise<void>;
  /** Makes a container that rebuilds the singletons its overrides affect, and shares all others. */
  createChildContainer<const Modules extends readonly Module[] = []>(
    options?: ChildOptions<Modules>,
  ): Container;
  /**
   * The linked graph as JSON data, without bound values. It constructs nothing. With `everyBranch`
   * it also holds, and checks, the branches of each `choose` that were not chosen.
   */
  describe(options?: { readonly everyBranch?: boolean }): GraphDescription;
  /**
   * Whether anything here provides, declares or asks for a token, in private too. A token with a
   * default, a `perScope` token and a decorated class always count.
   */
  declares(token: InjectionToken): boolean;
  /** Whether this container provides a token or, with `recursive`, one of its parents does. */
  isRegistered<T>(token: InjectionToken<T>, recursive?: boolean): boolean;
  /** Private to unthread. Has `check` called with each token before it is bound. */
  '~checkBinds'(check: (token: InjectionToken) => void): void;
  /** Private to unthread. Warns of each binding whose class or token the app has another copy of. */
  '~warnOfCopies'(): void;
  /** Private to unthread. The other tokens under which a class is built, and whether its own is used. */
  '~buildersOf'(type: InjectionToken): { readonly names: string[]; readonly isUsed: boolean };
}

/** The type of the app's containers: that of `unthread` if the program imports it, else the core's. */
export type AppContainer = AddedTypes extends { container: infer Added } ? Added : Container;
