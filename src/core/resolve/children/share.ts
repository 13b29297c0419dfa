// Gets a singleton where a child is involved: finds the container whose instance the asker gets,
// and builds it there if need be.
import { reachable } from '../../../shared/search.js';
import type { GraphNode } from '../../link/graph.js';
import { stopInheriting } from '../../link/inheritance.js';
import { checked } from '../../link/report.js';
import { isNamed, isShared, usesOf } from '../../link/walk.js';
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
    const asker = askingChildOf(frame) ?? frame.store.containerOf(node.graph);
    const { graph } = asker;
    const own =
      graph === node.graph ? node : checked(graph.nodeOf(node.binding), () => pathTo(frame));
    const holder = instanceNodeOf(own, asker);
    const store = asker.containerOf(holder.graph);
    // What needs a child's instance cannot stay with a container above that child.
    pendingOwnerOf(frame)?.moveTo(store);
    if (holder.built) return handDown(holder, own);
    if (holder.constructing) throw cycleFailure(pathTo(frame, node), node);

    let pending: PendingOwner | undefined;
    let result: unknown;
    // A failure counts only if it is that of the instance which the asker would have got.
    const fail = (error: unknown) => {
      settleOwner(pending);
      const wasOurs = pending?.hasMoved
        ? pending.child === asker
        : instanceNodeOf(own, asker) === holder;
      if (wasOurs) throw error;
    };
    if (holder.pending) {
      pending = pendingOwners.get(holder);
      result = join(store.pending!.get(holder)!, node, frame);
    } else {
      // The owner is certain where nothing of the asker's can go into the instance.
      if (asker !== store && !holder.binding.options.fixed && !isShared(holder)) {
        pending = new PendingOwner(holder, store, asker, pendingOwnerOf(frame));
      }
      try {
        result = build(holder, innerFrame(frame, holder, pending ?? store, node), make);
      } catch (error) {
        fail(error);
      }
      settleOwner(pending, result);
    }
    if (!Future.is(result)) continue;
    if (holder === own && !pending) return result;

    // The result may not be the asker's, so another future waits for it and asks again.
    const future = result;
    return startFuture(node, frame, undefined, async (follower, pinned) => {
      await waitFor(future, pinned).catch(fail);
      refuseIfUnwanted(pinned);
      const again = share(node, pinned, build, make);
      if (Future.is(again)) await waitFor(again, pinned);
      follower.value = Future.is(again) ? again.value : again;
    });
  }
}

/** Gives the instance, and puts it on the nodes that inherit it, to be found at once next time. */
function handDown(holder: GraphNode, heir: GraphNode): unknown {
  const { value } = holder;
  for (let at = heir; at !== holder; at = at.inherited!) [at.built, at.value] = [true, value];
  return value;
}

/** The owner is certain once the construction is over, which for a future is when that settles. */
function settleOwner(pending: PendingOwner | undefined, result?: unknown): void {
  if (!pending?.isOpen) return;
  if (Future.is(result)) result.onSettled(() => pending.end());
  else pending.end();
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
  return isBuilt || !reachable([node], usesOf).some(isChilds);
}

/** The frame in which that parent gives it. */
export function parentsFrame(node: GraphNode, frame: Frame): Frame {
  const graph = node.graph.scopedFrom!;
  const entry = checked(graph.nodeOf(node.binding), () => pathTo(frame));
  return innerFrame(frame, entry, frame.store.containerOf(graph), node);
}
