// A context is what the running code belongs to, and so where `use` resolves: a frame while
// something is being constructed, and otherwise a place.
import type { IncludedModule } from '../bind/binding.js';
import type { Frame } from './frame.js';
import type { Store } from './store.js';

export type Context = Frame | Place;

export interface Place {
  readonly kind: 'place';
  readonly store: Store;
  /** What a finished constructor left running still sees its module. */
  readonly module?: IncludedModule;
  /** The construction that called `run`. */
  readonly caller?: Frame;
  /** The disposers of `store` are running here. */
  disposing?: boolean;
  /** Set by `load`: is told what the file reads. */
  readonly onRead?: (dep: unknown, value: unknown) => void;
}

/** Holds the context of asynchronous code. That changes when the construction around it ends. */
export interface Carrier {
  context: Context;
}

export function placeIn(store: Store): Place {
  return { kind: 'place', store };
}

/** The construction that code in `context` is a part of, if one is still going on. */
export function constructionOf(context: Context | undefined): Frame | undefined {
  const frame = context?.kind === 'place' ? context.caller : context;
  return frame?.finished ? undefined : frame;
}

/** Ends a pinned frame. Timers may hold its carrier for long, so that lets go of the resolution. */
export function retire(carrier: Carrier): void {
  const { context } = carrier;
  if (context.kind !== 'frame') return;
  context.finished = true;
  carrier.context = { ...placeIn(context.owner.home), module: context.node?.binding.module };
}
