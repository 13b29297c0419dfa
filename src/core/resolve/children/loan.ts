// A loan is the construction of a parent's singleton that a child, the borrower, asked for first.
//
// No override is known to affect the singleton, so it is built in the parent's graph. If its
// constructor then asks for something that the child overrides, it gets the child's value and the
// loan moves: the instance goes to the child instead. So the real dependency is never built for a
// test, no constructor runs twice, and the parent never sees what the child bound.
import type { Origin } from '../../bind/binding.js';
import { processWide } from '../../declare/process-wide.js';
import type { GraphNode } from '../../link/graph.js';
import { stopInheriting } from '../../link/inheritance.js';
import { linked } from '../../link/link.js';
import { addRuntimeDep, requestNode } from '../../link/requests.js';
import type { Disposal } from '../disposal.js';
import type { Frame } from '../frame.js';
import type { Attempt, Owner, Store } from '../store.js';

/** The loans that have not ended, by the parent's node. */
export const openLoans = processWide('loans', new WeakMap<GraphNode, Loan>());

export class Loan implements Owner {
  /** The node, in `home`, that has been given the instance. */
  holder: GraphNode | undefined;
  /** What waits for `home` to be certain. It is `undefined` once the loan has ended. */
  #waiting: ((home: Store) => void)[] | undefined = [];

  constructor(
    readonly node: GraphNode,
    /** The parent, until something of a child's goes into the instance. */
    public home: Store,
    /** It is let go of at the end, unless the loan has moved. */
    public borrower: Store | undefined,
    /** The loan of the singleton that needs this one. */
    private outer: Loan | undefined,
  ) {
    openLoans.set(node, this);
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
    for (let loan: Loan | undefined = this; loan; loan = loan.outer) {
      if (!loan.isOpen || loan.home.graph.table.depth >= store.graph.table.depth) continue;
      loan.home = store;
      store.graph.inheritance!.markAffected(loan.node);
    }
  }

  /** Calls `action` once it is certain who gets the instance. */
  afterwards(action: (home: Store) => void): void {
    if (this.#waiting) this.#waiting.push(action);
    else action(this.home);
  }

  keepSingleton(node: GraphNode, value: unknown, by: Attempt | undefined): void {
    const holder = this.home.graph.nodeOf(node.binding);
    if (this.hasMoved && holder.built && !holder.inherited) return;
    this.home.keepSingleton((this.holder = holder), value, by);
    if (this.hasMoved) stopInheriting(holder);
  }

  addDisposal(disposal: Disposal, by: Attempt | undefined): void {
    this.afterwards((home) => {
      // If it has gone to a child, what it depends on is to be read from the child's graph.
      const { graph } = home;
      const { node } = disposal;
      const own = graph === node.graph ? node : linked(graph.nodeOf(node.binding));
      home.addDisposal({ ...disposal, node: own }, by);
    });
  }

  /** The construction is over, however it went. */
  end(): void {
    const waiting = this.#waiting!;
    this.#waiting = this.outer = undefined;
    openLoans.delete(this.node);
    if (!this.hasMoved) this.borrower = undefined;
    for (const action of waiting) action(this.home);
  }
}

export function loanOf({ owner, store }: Frame): Loan | undefined {
  return owner === store ? undefined : (owner as Loan);
}

/** The child whose overrides may still go into what `frame` builds. */
export function borrowerOf(frame: Frame): Store | undefined {
  const loan = loanOf(frame);
  const borrower = loan?.isOpen ? loan.borrower : undefined;
  const { attempt } = frame.task;
  const hasGivenUp = !borrower?.isOpen || (attempt?.store === borrower && !!attempt.failure);
  return hasGivenUp ? undefined : borrower;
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
    requestNode(graph, dep, seenBy.module, asker.variant?.tokens);
  let { store } = frame;
  let node = nodeIn(store);
  addRuntimeDep(asker, node);

  // If the instance goes to a child, so does the knowledge of what it asked for.
  const loan = frame.singleton && openLoans.get(frame.singleton);
  loan?.afterwards((home) => {
    if (loan.hasMoved && loan.holder) addRuntimeDep(loan.holder, nodeIn(home));
  });
  if (asked === borrowerOf(frame)) {
    for (let child; (child = firstOverrider(node, asked)); node = nodeIn(store)) {
      loanOf(frame)!.moveTo((store = child));
    }
  }
  return { store, node };
}

/** The first container, on the way down to `borrower`, in which `node` means something else. */
function firstOverrider(node: GraphNode, borrower: Store): Store | undefined {
  if (borrower.graph === node.graph) return undefined;
  const above = firstOverrider(node, borrower.parent!);
  return above ?? (borrower.graph.inheritance!.affects(node) ? borrower : undefined);
}
