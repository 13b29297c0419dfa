import { isVisible, reach, trail, type GraphNode } from '../link/node.js';
import { namesOf } from '../link/check.js';
import type { Job } from './job.js';
import type { Attempt, Store } from './store.js';

/** The construction of one singleton. */
export interface Build {
  readonly node: GraphNode;
  /** The child for which a parent's singleton is built. Its run-time dependencies may yet differ there. */
  requester: Store | undefined;
  /** The build that will hold this one's result, if that is also for `requester`. */
  outer: Build | undefined;
  /** Who gets the instance: the node's container, until something of a child's goes into it. */
  home: Store;
  /** What has to wait until `home` is certain. Each is told the node that holds the instance, if any. */
  onDone: ((holder: GraphNode | undefined) => void)[] | undefined;
  job: Job | undefined;
  done: boolean;
}

/** The instances of `ResolutionScoped` nodes, apart for each owner. */
export type Resolution = Map<Store | Build, Map<GraphNode, unknown>>;

/**
 * One stretch of a resolution: from the top, from a run-time request, or from a singleton. A frame
 * that is not `live` only says where `use` resolves.
 */
export interface Frame {
  /** Owns what is built here. */
  store: Store;
  readonly entry: GraphNode | undefined;
  outer: Frame | undefined;
  /** The node of `outer` at which this frame hangs. */
  readonly via: GraphNode | undefined;
  /** `via` asked for `entry` at run time. Otherwise the two stand for one binding. */
  asked: boolean;
  depth: number;
  live: boolean;
  /** The node whose constructor or factory is running, and the node that needed it. */
  node: GraphNode | undefined;
  consumer: GraphNode | undefined;
  /** Asynchronous providers give a {@link Job} here, rather than an error. */
  wait: boolean;
  /** The first frame of the resolution, where that is another. It holds `resolution`. */
  top: Frame | undefined;
  resolution: Resolution | undefined;
  build: Build | undefined;
  /** `build.requester`, as long as overrides may still go into what is built here. */
  requester: Store | undefined;
  /** The arguments of the `factory` call, by token. */
  args: ReadonlyMap<unknown, unknown> | undefined;
  job: Job | undefined;
  attempt: Attempt | undefined;
  /** Set on the frame in which the disposers of `store` run. */
  disposing: boolean;
  /** Set on the frame of a `load`: is told what the file reads. */
  onRead: ((dep: unknown, value: unknown) => void) | undefined;
}

/** Gives the value of one node, which it was compiled for. */
export type Resolver = (frame: Frame, consumer: GraphNode | undefined) => unknown;

/** Makes a value for a node, or the job that will. */
export type Create = (node: GraphNode, frame: Frame, consumer: GraphNode | undefined) => unknown;

/** A frame that begins a resolution. `outer` is the construction that it was called from, if any. */
export function topFrame(
  store: Store,
  entry: GraphNode | undefined,
  outer: Frame | undefined,
): Frame {
  return {
    store,
    entry,
    outer,
    via: outer?.node,
    asked: true,
    depth: outer === undefined ? 0 : outer.depth + 1,
    live: entry !== undefined,
    node: undefined,
    consumer: undefined,
    wait: false,
    top: undefined,
    resolution: undefined,
    build: undefined,
    requester: undefined,
    args: undefined,
    job: outer?.job,
    attempt: outer?.attempt,
    disposing: false,
    onRead: undefined,
  };
}

/** A frame that goes on with the resolution of `outer`, from its node `via`. */
export function innerFrame(outer: Frame, via: GraphNode, store: Store, entry: GraphNode): Frame {
  return {
    store,
    entry,
    outer,
    via,
    asked: false,
    depth: outer.depth,
    live: true,
    node: undefined,
    consumer: undefined,
    wait: outer.wait,
    top: outer.top ?? outer,
    resolution: undefined,
    build: outer.build,
    requester: outer.requester,
    args: outer.args,
    job: outer.job,
    attempt: outer.attempt,
    disposing: false,
    onRead: undefined,
  };
}

/** A frame that stays on `node`, for code that goes on after its caller has moved to other nodes. */
export function pinnedFrame(outer: Frame, node: GraphNode, consumer: GraphNode | undefined): Frame {
  const frame = innerFrame(outer, node, outer.store, node);
  frame.node = node;
  frame.consumer = consumer;
  return frame;
}

/** Ends a pinned frame. Timers may hold it for long, so it lets go of the resolution around it. */
export function retire(frame: Frame): void {
  frame.live = false;
  frame.store = ownerOf(frame);
  frame.outer = frame.top = frame.job = frame.attempt = frame.build = frame.requester = undefined;
}

/** Who is to own what `frame` builds, as far as is known. */
export function ownerOf({ requester, build, store }: Frame): Store {
  return requester ? build!.home : store;
}

/** The construction that code under `context` is a part of, if one is still going on. */
export function constructionOf(context: Frame | undefined): Frame | undefined {
  if (context === undefined || context.live) return context;
  return context.outer?.live ? context.outer : undefined;
}

/**
 * The token names from the top of the resolution to `node`. They are worked out from the graph
 * when an error needs them, so that resolving keeps no stack of its own.
 */
export function pathTo(frame: Frame | undefined, node = frame?.node): string[] {
  const stretches: GraphNode[][] = [];
  for (; frame?.entry; node = frame.via, frame = frame.outer) {
    const from = reach([frame.entry], ({ deps }) => deps);
    const way = node && from.has(node) ? trail(from, node) : [frame.entry];
    const repeats = !frame.asked && frame.outer !== undefined && isVisible(frame.entry);
    stretches.unshift(repeats ? way.slice(1) : way);
  }
  return stretches.flatMap(namesOf);
}
