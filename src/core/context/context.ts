// A context is what the running code belongs to, and so where `use` resolves: a frame while
// something is being constructed, and otherwise a `RunContext`.
import type { IncludedModule } from '../bind/binding.js';
import { DISPOSED, failure } from '../store/errors.js';
import type { Frame } from '../store/frame.js';
import type { Handle } from '../store/handle.js';
import type { Future } from '../store/future.js';
import { Phase } from '../store/state.js';
import type { Store } from '../store/store.js';

export type Context = Frame | RunContext;

/** A hook or disposer that is running. Code beneath it must not wait for what is waiting for it. */
export interface RunningHook {
  readonly phase: 'ready' | 'stop' | 'dispose';
  /** Whose hook it is. It is `undefined` once the hook has finished. */
  store: Store | undefined;
  /** What others wait for while an `onReady` runs. */
  future?: Future;
}

/** What a {@link RunContext} knows besides its store. */
interface Surroundings {
  /** What a provider has left running still sees that provider's module. */
  readonly module?: IncludedModule | undefined;
  /** The construction that called `run`. */
  readonly caller?: Frame | undefined;
  readonly hook?: RunningHook | undefined;
  /** Set by `load`: is told what the file reads. */
  readonly onRead?: ((dep: unknown, value: unknown) => void) | undefined;
  /** The scope of the request or task whose code has led here, through any number of `run` calls. */
  readonly work?: Handle<Store> | undefined;
}

/** The context of code beneath `run`, a request or a hook. */
export class RunContext implements Surroundings {
  readonly kind = 'run';
  readonly handle: Handle<Store>;
  readonly caller: Surroundings['caller'];
  readonly hook: Surroundings['hook'];
  readonly onRead: Surroundings['onRead'];
  readonly work: Surroundings['work'];
  private readonly moduleIndex: number;

  constructor(store: Store, { module, caller, hook, onRead, work }: Surroundings = {}) {
    this.caller = caller;
    this.hook = hook;
    this.onRead = onRead;
    this.work = work;
    this.handle = store.handle;
    this.moduleIndex = module && store.phase !== Phase.Closed ? this.handle.indexOf(module) : -1;
  }

  get store(): Store {
    return this.handle.store;
  }

  get module(): IncludedModule | undefined {
    return this.moduleIndex < 0 ? undefined : this.handle.modules?.[this.moduleIndex];
  }
}

/** Holds the context of asynchronous code. That changes when the construction around it ends. */
export interface ContextHolder {
  context: Context;
}

/** The construction that code in `context` is a part of, if one is still going on. */
export function constructionOf(context: Context | undefined): Frame | undefined {
  const frame = context?.kind === 'run' ? context.caller : context;
  return frame?.finished ? undefined : frame;
}

/** The hook that code in `context` is a part of, if one is still running. */
export function hookOf(context: Context | undefined): RunningHook | undefined {
  return context?.kind === 'run' && context.hook?.store ? context.hook : undefined;
}

/** Timers that a construction started may keep its holder for long, so that lets go of the frame. */
export function endConstruction(holder: ContextHolder): void {
  const { context } = holder;
  if (context.kind !== 'frame') return;
  context.finished = true;
  holder.context = new RunContext(context.owner.home, { module: context.node?.binding.module });
}

/** While a store is closing, only its disposers and unfinished constructions may still resolve. */
export function refuseIfDisposed(store: Store, context: Context | undefined): void {
  if (store.isOpen) return;
  const outer = constructionOf(context);
  const isClosingHook = (hookOf(context)?.phase ?? 'ready') !== 'ready';
  const isExempt = outer !== undefined || isClosingHook;
  if (store.isClosed || !isExempt) throw failure(DISPOSED, outer);
}
