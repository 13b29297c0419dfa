// A frame says where a resolution is. One begins at each call of `resolve`, at each singleton, and
// at each request that a constructor makes at run time.
import { reach, trail } from '../../shared/search.js';
import { Lifecycle } from '../declare/lifecycle.js';
import type { GraphNode } from '../link/graph.js';
import { isNamed, namesOf } from '../link/walk.js';
import type { Future } from './future.js';
import type { Owner, Start, Store } from './store.js';

export interface Frame {
  readonly kind: 'frame';
  /** The container or scope in which it resolves. */
  readonly store: Store;
  /** Who gets what is built here. That is `store`, unless a child is being served. */
  readonly owner: Owner;
  /** The node that it is to resolve. */
  readonly entry: GraphNode;
  readonly caller: Caller | undefined;
  readonly resolution: Resolution;
  /** The singleton that is being built here, if any. */
  readonly singleton: GraphNode | undefined;
  /** The arguments of the `factory()` call that it is beneath, by token. */
  readonly args: ReadonlyMap<unknown, unknown> | undefined;
  readonly waiting: Waiting;

  /** The node whose constructor or factory is running, which is how `use` knows who is asking. */
  node: GraphNode | undefined;
  /** The node that needed `node`. */
  consumer: GraphNode | undefined;
  finished: boolean;
}

/** The frame that another one came from. */
export interface Caller {
  readonly frame: Frame;
  /** Where that frame was at the time. */
  readonly node: GraphNode | undefined;
  /** `node` asked for the entry at run time. Otherwise the two stand for the same binding. */
  readonly asked: boolean;
  /** How many such run-time requests lead here. */
  readonly depth: number;
}

/** What the frames of one call of `resolve` share: its `ResolutionScoped` instances, by owner. */
export interface Resolution {
  cells: Map<Owner, Map<GraphNode, Cell>> | undefined;
}

export interface Cell {
  built: boolean;
  value: unknown;
}

/** Whether a frame may wait, and for whom it builds. Only resolve/waiting/ and `start` set this. */
export interface Waiting {
  /** Asynchronous providers give a future here, rather than an error. */
  readonly canWait: boolean;
  readonly future: Future | undefined;
  readonly start: Start | undefined;
}

const NO_WAITING: Waiting = { canWait: false, future: undefined, start: undefined };

/** Gives the value of a node. */
export type Step = (node: GraphNode, frame: Frame, consumer: GraphNode | undefined) => unknown;

/** A frame that begins a resolution. `outer` is the construction that it was called from, if any. */
export function firstFrame(store: Store, entry: GraphNode, outer: Frame | undefined): Frame {
  if (!outer) return topFrame(store, entry);
  const caller = { frame: outer, node: outer.node, asked: true, depth: depthOf(outer) + 1 };
  const waiting = outer.waiting.canWait ? { ...outer.waiting, canWait: false } : outer.waiting;
  return topFrame(store, entry, caller, waiting);
}

/** The same for code that is no part of a construction. */
export function topFrame(
  store: Store,
  entry: GraphNode,
  caller?: Caller,
  waiting?: Waiting,
): Frame {
  store.isUsed = true;
  // A literal within a literal is slow to make at start-up.
  const resolution = { cells: undefined };
  return {
    kind: 'frame',
    store,
    owner: store,
    entry,
    caller,
    resolution,
    singleton: undefined,
    args: undefined,
    waiting: waiting ?? NO_WAITING,
    node: undefined,
    consumer: undefined,
    finished: false,
  };
}

/** A frame that goes on with the resolution of `outer`, to build `entry` for `owner`. */
export function innerFrame(outer: Frame, entry: GraphNode, owner: Owner, via = entry): Frame {
  const isSingleton = entry.lifecycle === Lifecycle.Singleton;
  const caller = { frame: outer, node: via, asked: false, depth: depthOf(outer) };
  return {
    kind: 'frame',
    store: owner.home,
    owner,
    entry,
    caller,
    resolution: outer.resolution,
    singleton: isSingleton ? entry : outer.singleton,
    args: isSingleton ? undefined : outer.args,
    waiting: outer.waiting,
    node: undefined,
    consumer: undefined,
    finished: false,
  };
}

/** A frame that stays on `node`, for code that goes on after `outer` has moved to other nodes. */
export function pinnedFrame(
  outer: Frame,
  node: GraphNode,
  consumer: GraphNode | undefined,
  waiting = outer.waiting,
): Frame {
  const caller = { frame: outer, node, asked: false, depth: depthOf(outer) };
  return { ...outer, entry: node, caller, waiting, node, consumer, finished: false };
}

export function depthOf(frame: Frame): number {
  return frame.caller?.depth ?? 0;
}

/**
 * The token names from the top of the resolution to `node`. They are worked out from the graph
 * when an error needs them, so that resolving keeps no stack of its own.
 */
export function pathTo(frame: Frame | undefined, node = frame?.node): string[] {
  const stretches: GraphNode[][] = [];
  for (; frame; node = frame.caller?.node, frame = frame.caller?.frame) {
    const from = reach([frame.entry], ({ deps }) => deps);
    const way = node && from.has(node) ? trail(from, node) : [frame.entry];
    const repeatsCaller = frame.caller?.asked === false && isNamed(frame.entry);
    stretches.unshift(repeatsCaller ? way.slice(1) : way);
  }
  return stretches.flatMap(namesOf);
}
