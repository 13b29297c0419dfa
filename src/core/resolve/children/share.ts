// Gets a singleton where a child is involved: finds the container whose instance the asker gets,
// and builds it there if need be.
import type { GraphNode } from '../../link/graph.js';
import { stopInheriting } from '../../link/inheritance.js';
import { checked } from '../../link/problems.js';
import { isShared } from '../../link/walk.js';
import { cycleFailure } from '../failures.js';
import { innerFrame, pathTo, type Frame, type Step } from '../frame.js';
import type { Store } from '../store.js';
import { Job } from '../waiting/job.js';
import { join, refuseIfUnwanted, startJob, waitFor } from '../waiting/jobs.js';
import { borrowerOf, Loan, loanOf, openLoans } from './loan.js';

/** The resolver's own way to build a singleton, in a frame made for it. */
type Build = (node: GraphNode, frame: Frame, make: Step) => unknown;

/** Whether a child asks for its parent's singleton, or a loan is under way around it or for it. */
export function involvesChild(node: GraphNode, frame: Frame): boolean {
  return (
    node.inherited !== undefined ||
    frame.owner !== frame.store ||
    (node.pending && openLoans.has(node))
  );
}

export function share(node: GraphNode, frame: Frame, build: Build, make: Step): unknown {
  // A loan that moves changes the answer, so this asks again after each construction.
  for (;;) {
    const claim = new Claim(node, frame);
    if (claim.holder.built) return claim.take();
    let result: unknown = claim.jobUnderWay();
    if (!result) {
      try {
        result = build(claim.holder, claim.begin(), make);
      } catch (error) {
        claim.fail(error);
      }
      claim.endLoanAfter(result);
    }
    if (Job.is(result)) return claim.follow(result, build, make);
  }
}

/** One try of a container, the asker, to get its instance of a singleton. */
class Claim {
  private readonly asker: Store;
  /** The singleton's node in the asker's graph. */
  private readonly own: GraphNode;
  /** The node that holds, or is to hold, the instance, and the container that it is in. */
  readonly holder: GraphNode;
  private readonly store: Store;
  private loan: Loan | undefined;

  constructor(
    private readonly node: GraphNode,
    private readonly frame: Frame,
  ) {
    const asker = (this.asker = borrowerOf(frame) ?? frame.store.containerOf(node.graph));
    const { graph } = asker;
    this.own =
      graph === node.graph ? node : checked(graph.nodeOf(node.binding), () => pathTo(frame));
    this.holder = holderOf(this.own, asker);
    this.store = asker.containerOf(this.holder.graph);
    // What needs a child's instance cannot stay with a container above that child.
    loanOf(frame)?.moveTo(this.store);
  }

  /** Gives the instance, and puts it on the nodes that inherit it, to be found at once next time. */
  take(): unknown {
    const { value } = this.holder;
    for (let at = this.own; at !== this.holder; at = at.inherited!) {
      [at.built, at.value] = [true, value];
    }
    return value;
  }

  jobUnderWay(): Job | undefined {
    const { node, frame, holder } = this;
    if (holder.constructing) throw cycleFailure(pathTo(frame, node), node);
    if (!holder.pending) return undefined;
    this.loan = openLoans.get(holder);
    return join(this.store.activity.pending!.get(holder)!, node, frame);
  }

  /** The frame to build it in. There is no loan where nothing of the asker's can go into it. */
  begin(): Frame {
    const { node, frame, holder, store, asker } = this;
    if (asker !== store && !holder.binding.options.fixed && !isShared(holder)) {
      this.loan = new Loan(holder, store, asker, loanOf(frame));
    }
    return innerFrame(frame, holder, this.loan ?? store, node);
  }

  endLoanAfter(result: unknown): void {
    const { loan } = this;
    if (!loan?.isOpen) return;
    if (Job.is(result)) result.onSettled(() => loan.end());
    else loan.end();
  }

  /** A failure counts only if it is that of the instance which the asker would have got. */
  fail(error: unknown): void {
    const { loan, asker } = this;
    this.endLoanAfter(undefined);
    const wasOurs = loan?.hasMoved
      ? loan.borrower === asker
      : holderOf(this.own, asker) === this.holder;
    if (wasOurs) throw error;
  }

  /** `job` if its result is sure to be the asker's. Otherwise one that waits for it and asks again. */
  follow(job: Job, build: Build, make: Step): Job {
    const { node } = this;
    if (this.holder === this.own && !this.loan) return job;
    return startJob(node, this.frame, undefined, async (follower, frame) => {
      await waitFor(job, frame).catch((error: unknown) => this.fail(error));
      refuseIfUnwanted(frame);
      const result = share(node, frame, build, make);
      if (Job.is(result)) await waitFor(result, frame);
      follower.value = Job.is(result) ? result.value : result;
    });
  }
}

/** The node, `start` or an ancestor's, that holds or is to hold the instance for `start`'s container. */
export function holderOf(start: GraphNode, asker: Store): GraphNode {
  let node = checked(start);
  for (; node.inherited; node = node.inherited) {
    const { graph, inherited } = node;
    const stillInherits =
      node.built ||
      node.binding.options.fixed ||
      !graph.inheritance!.affects(inherited) ||
      // A loan to this container may be about to become its own instance.
      isOnLoanTo(asker.containerOf(graph), inherited);
    if (stillInherits) continue;
    stopInheriting(node);
    checked(node);
    return holderOf(start, asker);
  }
  return node;
}

function isOnLoanTo(store: Store, node: GraphNode | undefined): boolean {
  if (!node) return false;
  return !!openLoans.get(node)?.borrower?.isUnder(store) || isOnLoanTo(store, node.inherited);
}
