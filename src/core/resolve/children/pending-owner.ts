// Who will own a parent's singleton that a child has asked for first.
//
// No override is known to affect the singleton, so it is built in the parent's graph. If its
// constructor then asks for something that the child overrides, it gets the child's value, and the
// instance moves to the child. So the real dependency is never built for a test, no constructor
// runs twice, and the parent never sees what the child bound.
import type { Origin } from '../../bind/binding.js';
import { processWide } from '../../declare/process-wide.js';
import type { GraphNode } from '../../link/graph.js';
import { stopInheriting } from '../../link/inheritance.js';
import { addRuntimeDep, requestNode } from '../../link/requests.js';
import type { Frame } from '../../store/frame.js';
import type { Owner, Start, Store } from '../../store/store.js';

/** Those whose construction has not ended, by the parent's node. */
export const pendingOwners = processWide('pending owners', new WeakMap<GraphNode, PendingOwner>());

export class PendingOwner implements Owner {
  /** The node, in `home`, that has been given the instance. */
  holder: GraphNode | undefined;
  /** What waits for `home` to be certain. It is `undefined` once the construction has ended. */
  #waiting: ((home: Store) => void)[] | undefined = [];

  constructor(
    readonly node: GraphNode,
    /** The parent, until something of a child's goes into the instance. */
    public home: Store,
    /** The child that asked. It is let go of at the end, unless the instance has moved. */
    public child: Store | undefined,
    /** That of the singleton that needs this one. */
    private outer: PendingOwner | undefined,
  ) {
    pendingOwners.set(node, this);
  }

  get isOpen(): boolean {
    return this.#waiting !== undefined;
  }

  get hasMoved(): boolean {
    return this.home.graph !== this.node.graph;
  }

  /** Something of `store`'s has gone into the instance, so no container above may have it. */
  moveTo(store: Store): void {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a chain may be too long to recurse
    for (let pending: PendingOwner | undefined = this; pending; pending = pending.outer) {
      if (!pending.isOpen || pending.home.graph.table.depth >= store.graph.table.depth) continue;
      pending.home = store;
      store.graph.inheritance!.markAffected(pending.node);
    }
  }

  /** Calls `action` once it is certain who gets the instance. */
  afterwards(action: (home: Store) => void): void {
    if (this.#waiting) this.#waiting.push(action);
    else action(this.home);
  }

  keepSingleton(node: GraphNode, value: unknown, by: Start | undefined): void {
    const holder = this.home.graph.nodeOf(node.binding);
    if (this.hasMoved && holder.built && !holder.inherited) return;
    this.home.keepSingleton((this.holder = holder), value, by);
    if (this.hasMoved) stopInheriting(holder);
  }

  /** The construction is over, however it went. */
  end(): void {
    const waiting = this.#waiting!;
    this.#waiting = this.outer = undefined;
    pendingOwners.delete(this.node);
    if (!this.hasMoved) this.child = undefined;
    for (const action of waiting) action(this.home);
  }
}

export function pendingOwnerOf({ owner, store }: Frame): PendingOwner | undefined {
  return owner === store ? undefined : (owner as PendingOwner);
}

/** The child whose overrides may still go into what `frame` builds. */
export function askingChildOf(frame: Frame): Store | undefined {
  const pending = pendingOwnerOf(frame);
  const child = pending?.isOpen ? pending.child : undefined;
  const { start } = frame.waiting;
  const hasGivenUp = !child?.isOpen || (start?.store === child && !!start.failure);
  return hasGivenUp ? undefined : child;
}

/**
 * Notes that the running constructor of `frame` asks `asked` for `dep`. It gives the store that is
 * to answer, and the request node there. That is a child if the child overrides `dep`.
 */
export function noteDependency(
  frame: Frame,
  asked: Store,
  dep: unknown,
  seenBy: Origin = frame.node!.binding,
): { store: Store; node: GraphNode } {
  const asker = frame.node!;
  const nodeIn = ({ graph }: Store) =>
    requestNode(graph, dep, seenBy.module, asker.variant?.tokens, !frame.singleton);
  let { store } = frame;
  let node = nodeIn(store);
  addRuntimeDep(asker, node);

  // If the instance goes to a child, so does the knowledge of what it asked for.
  const pending = frame.singleton && pendingOwners.get(frame.singleton);
  pending?.afterwards((home) => {
    if (pending.hasMoved && pending.holder) addRuntimeDep(pending.holder, nodeIn(home));
  });
  if (asked === askingChildOf(frame)) {
    for (let overrider; (overrider = firstOverrider(node, asked)); node = nodeIn(store)) {
      pendingOwnerOf(frame)!.moveTo((store = overrider));
    }
  }
  return { store, node };
}

/** The first container, on the way down to `child`, in which `node` means something else. */
function firstOverrider(node: GraphNode, child: Store): Store | undefined {
  if (child.graph === node.graph) return undefined;
  const above = firstOverrider(node, child.parent!);
  return above ?? (child.graph.inheritance!.affects(node) ? child : undefined);
}
