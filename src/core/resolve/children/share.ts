// Gets a singleton where a child is involved: finds the container whose instance the asker gets,
// and builds it there if need be.
import type { GraphNode } from '../../link/graph.js';
import { stopInheriting } from '../../link/inheritance.js';
import { checked } from '../../link/report.js';
import { isNamed, isShared, reach, usesOf } from '../../link/walk.js';
import { cycleFailure } from '../../store/errors.js';
import { innerFrame, pathTo, type Frame, type Step } from '../../store/frame.js';
import { Future } from '../../store/future.js';
import type { Store } from '../../store/store.js';
import { join, refuseIfUnwanted, startFuture, waitFor } from '../waiting/futures.js';
import { askingChildOf, PendingOwner, pendingOwnerOf, pendingOwners } from './pending-owner.js';

/** The resolver's own way to build a singleton, in a frame made for it. */
type Build = (node: GraphNode, frame: Frame, make: Step) => unknown;

/** Whether a child asks for its parent's singleton, or one is being built for a child, here or around it. */
export function involvesChild(node: GraphNode, frame: Frame): boolean {
  return (
    node.inherited !== undefined ||
    frame.owner !== frame.store ||
    (node.pending && pendingOwners.has(node))
  );
}

export function share(node: GraphNode, frame: Frame, build: Build, make: Step): unknown {
  // An instance that moves to a child changes the answer, so this asks again after each construction.
  for (;;) {
    const attempt = new SingletonRequest(node, frame);
    if (attempt.holder.built) return attempt.take();
    let result: unknown = attempt.futureUnderWay();
    if (!result) {
      try {
        result = build(attempt.holder, attempt.begin(), make);
      } catch (error) {
        attempt.fail(error);
      }
      attempt.settleOwnerAfter(result);
    }
    if (Future.is(result)) return attempt.follow(result, build, make);
  }
}

/** One try of a container, the asker, to get its instance of a singleton. */
class SingletonRequest {
  private readonly asker: Store;
  /** The singleton's node in the asker's graph. */
  private readonly own: GraphNode;
  /** The node that holds, or is to hold, the instance, and the container that it is in. */
  readonly holder: GraphNode;
  private readonly store: Store;
  private pending: PendingOwner | undefined;

  constructor(
    private readonly node: GraphNode,
    private readonly frame: Frame,
  ) {
    const asker = (this.asker = askingChildOf(frame) ?? frame.store.containerOf(node.graph));
    const { graph } = asker;
    this.own =
      graph === node.graph ? node : checked(graph.nodeOf(node.binding), () => pathTo(frame));
    this.holder = instanceNodeOf(this.own, asker);
    this.store = asker.containerOf(this.holder.graph);
    // What needs a child's instance cannot stay with a container above that child.
    pendingOwnerOf(frame)?.moveTo(this.store);
  }

  /** Gives the instance, and puts it on the nodes that inherit it, to be found at once next time. */
  take(): unknown {
    const { value } = this.holder;
    for (let at = this.own; at !== this.holder; at = at.inherited!) {
      [at.built, at.value] = [true, value];
    }
    return value;
  }

  futureUnderWay(): Future | undefined {
    const { node, frame, holder } = this;
    if (holder.constructing) throw cycleFailure(pathTo(frame, node), node);
    if (!holder.pending) return undefined;
    this.pending = pendingOwners.get(holder);
    return join(this.store.pending!.get(holder)!, node, frame);
  }

  /** The frame to build it in. The owner is certain where nothing of the asker's can go into it. */
  begin(): Frame {
    const { node, frame, holder, store, asker } = this;
    if (asker !== store && !holder.binding.options.fixed && !isShared(holder)) {
      this.pending = new PendingOwner(holder, store, asker, pendingOwnerOf(frame));
    }
    return innerFrame(frame, holder, this.pending ?? store, node);
  }

  settleOwnerAfter(result: unknown): void {
    const { pending } = this;
    if (!pending?.isOpen) return;
    if (Future.is(result)) result.onSettled(() => pending.end());
    else pending.end();
  }

  /** A failure counts only if it is that of the instance which the asker would have got. */
  fail(error: unknown): void {
    const { pending, asker } = this;
    this.settleOwnerAfter(undefined);
    const wasOurs = pending?.hasMoved
      ? pending.child === asker
      : instanceNodeOf(this.own, asker) === this.holder;
    if (wasOurs) throw error;
  }

  /** `future` if its result is sure to be the asker's. Otherwise one that waits for it and asks again. */
  follow(future: Future, build: Build, make: Step): Future {
    const { node } = this;
    if (this.holder === this.own && !this.pending) return future;
    return startFuture(node, this.frame, undefined, async (follower, frame) => {
      await waitFor(future, frame).catch((error: unknown) => this.fail(error));
      refuseIfUnwanted(frame);
      const result = share(node, frame, build, make);
      if (Future.is(result)) await waitFor(result, frame);
      follower.value = Future.is(result) ? result.value : result;
    });
  }
}

/** The node, `start` or an ancestor's, that holds or is to hold the instance for `start`'s container. */
export function instanceNodeOf(start: GraphNode, asker: Store): GraphNode {
  let node = checked(start);
  for (; node.inherited; node = node.inherited) {
    const { graph, inherited } = node;
    const stillInherits =
      node.built ||
      node.binding.options.fixed ||
      !graph.inheritance!.affects(inherited) ||
      // What is being built at its request may be about to become its own instance.
      isBeingBuiltFor(asker.containerOf(graph), inherited);
    if (stillInherits) continue;
    stopInheriting(node);
    checked(node);
    return instanceNodeOf(start, asker);
  }
  return node;
}

function isBeingBuiltFor(store: Store, node: GraphNode | undefined): boolean {
  if (!node) return false;
  return !!pendingOwners.get(node)?.child?.isUnder(store) || isBeingBuiltFor(store, node.inherited);
}

/**
 * Whether a child is to use its parent's instance of a scoped class, as after tsyringe's `reset`.
 * If there is none yet, and the child overrides something that it needs, the child builds its own.
 */
export function usesParentsScoped(node: GraphNode, { store }: Frame): boolean {
  const graph = node.graph.scopedFrom;
  if (!graph || store.isScope) return false;
  const isChilds = (each: GraphNode) => isNamed(each) && each.binding.depth > graph.table.depth;
  if (isChilds(node)) return false;
  const isBuilt = graph.nodeOf(node.binding).slot in store.containerOf(graph).slots;
  return isBuilt || ![...reach([node], usesOf).keys()].some(isChilds);
}

/** The frame in which that parent gives it. */
export function parentsFrame(node: GraphNode, frame: Frame): Frame {
  const graph = node.graph.scopedFrom!;
  const entry = checked(graph.nodeOf(node.binding), () => pathTo(frame));
  return innerFrame(frame, entry, frame.store.containerOf(graph), node);
}
