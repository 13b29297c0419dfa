// A context is what the running code belongs to, and so where `use` resolves: a frame while
// something is being constructed, and otherwise a place.
import type { IncludedModule } from '../bind/binding.js';
import type { Frame } from './frame.js';
import type { Address, Store } from './store.js';
import type { Job } from './waiting/job.js';

export type Context = Frame | Place;

/** A hook or disposer that is running. Code beneath it must not wait for what is waiting for it. */
export interface RunningHook {
  readonly phase: 'ready' | 'stop' | 'dispose';
  /** Whose hook it is. It is `undefined` once the hook has finished. */
  store: Store | undefined;
  /** What others wait for while an `onReady` runs. */
  job?: Job;
}

export class Place {
  readonly kind = 'place';
  private readonly address: Address;

  constructor(
    store: Store,
    /** What a provider has left running still sees that provider's module. */
    module?: IncludedModule,
    /** The construction that called `run`. */
    readonly caller?: Frame,
    readonly hook?: RunningHook,
    /** Set by `load`: is told what the file reads. */
    readonly onRead?: (dep: unknown, value: unknown) => void,
    /** The scope of the request whose code has led here, through any number of `run` calls. */
    readonly request?: Address,
  ) {
    this.address = store.addressIn(module);
  }

  get store(): Store {
    return this.address.store;
  }

  get module(): IncludedModule | undefined {
    return this.address.module;
  }
}

/** Holds the context of asynchronous code. That changes when the construction around it ends. */
export interface Carrier {
  context: Context;
}

/** The construction that code in `context` is a part of, if one is still going on. */
export function constructionOf(context: Context | undefined): Frame | undefined {
  const frame = context?.kind === 'place' ? context.caller : context;
  return frame?.finished ? undefined : frame;
}

/** The hook that code in `context` is a part of, if one is still running. */
export function hookOf(context: Context | undefined): RunningHook | undefined {
  return context?.kind === 'place' && context.hook?.store ? context.hook : undefined;
}

/** Ends a pinned frame. Timers may hold its carrier for long, so that lets go of the resolution. */
export function retire(carrier: Carrier): void {
  const { context } = carrier;
  if (context.kind !== 'frame') return;
  context.finished = true;
  carrier.context = new Place(context.owner.home, context.node?.binding.module);
}
