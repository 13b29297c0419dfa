import type { GraphNode } from '../link/node.js';
import { ready } from '../link/ready.js';
import { ambient, masked, needsMask } from './ambient.js';
import { refuseIfUnwanted } from './construct.js';
import { cycleFailure, explain } from './failures.js';
import { innerFrame, pathTo, pinnedFrame, type Build, type Create, type Frame } from './frame.js';
import { Job, joined } from './job.js';
import { finish, homeOf, moveBuildTo, requesterOf } from './sharing.js';
import type { Store } from './store.js';

export function beginBuild(node: GraphNode, frame: Frame, requester?: Store): Build {
  const home = (requester ?? frame.store).containerOf(node.graph);
  if (requester === home || node.binding.fixed) requester = undefined;
  return newBuild(node, home, requester, requester && frame.requester ? frame.build : undefined);
}

/** Whether a root container asks for its own singleton, with nothing around it to keep out. */
export function canBuildInPlace({ store, wait, args }: Frame): boolean {
  const bare = store.parent === undefined && !wait && args === undefined && ambient.starting === 0;
  return bare && (ambient.storage === undefined || !needsMask(store));
}

/** {@link runBuild} without a frame of its own, which is most of what a cold start would pay for. */
export function buildInPlace(node: GraphNode, frame: Frame, create: Create): unknown {
  const outer = frame.build;
  frame.build = newBuild(node, frame.store, undefined, undefined);
  try {
    node.value = create(node, frame, undefined);
    node.built = true;
    return node.value;
  } finally {
    node.build = undefined;
    frame.build = outer;
  }
}

function newBuild(
  node: GraphNode,
  home: Store,
  requester: Store | undefined,
  outer: Build | undefined,
): Build {
  return (node.build = {
    node,
    requester,
    outer,
    home,
    onDone: undefined,
    job: undefined,
    done: false,
  });
}

/** Builds a singleton in its owner's container, whoever asked, and gives its value or its job. */
export function runBuild(build: Build, via: GraphNode, outer: Frame, create: Create): unknown {
  const { node, home } = build;
  const frame = innerFrame(outer, via, home, node);
  frame.build = build;
  frame.requester = build.requester;
  frame.args = undefined;
  const before = ambient.frame;
  ambient.frame = frame;
  let value: unknown;
  try {
    value = needsMask(home)
      ? masked(home, create, node, frame, undefined)
      : create(node, frame, undefined);
  } catch (error) {
    finish(build, frame, false, undefined);
    throw explain(error, frame);
  } finally {
    ambient.frame = before;
    frame.live = false;
  }
  if (frame.wait && Job.is(value)) {
    return (build.job = value.onSettled((succeeded) =>
      finish(build, frame, succeeded, value.value),
    ));
  }
  finish(build, frame, true, value);
  return value;
}

/** A singleton that another container may own, or that another caller may be building. */
export function share(node: GraphNode, frame: Frame, create: Create): unknown {
  const requester = requesterOf(frame) ?? frame.store.containerOf(node.graph);
  const { graph } = requester;
  const own = graph === node.graph ? node : ready(graph.nodeOf(node.binding), () => pathTo(frame));
  for (;;) {
    const home = homeOf(own, requester);
    moveBuildTo(requester.containerOf(home.graph), frame);
    if (home.built) {
      for (let at = own; at !== home; at = at.source!) [at.built, at.value] = [true, home.value];
      return home.value;
    }

    const underWay = home.build as Build | undefined;
    const build = underWay ?? beginBuild(home, frame, requester);
    // A failure counts only if it is that of the instance which this caller would have got.
    const concernsCaller = () =>
      build.home.graph === home.graph
        ? homeOf(own, requester) === home
        : build.requester === requester;
    if (underWay) {
      if (!build.job) throw cycleFailure(frame, node);
      joined(build.job, node, frame);
    } else {
      try {
        runBuild(build, node, frame, create);
      } catch (error) {
        if (concernsCaller()) throw error;
      }
    }

    const { job } = build;
    if (!job) continue;
    if (home === own && !build.requester) return job;
    return new Job(node, pinnedFrame(frame, node, undefined), async (follower) => {
      await job.awaitedFrom(follower.frame).catch((error: unknown) => {
        if (concernsCaller()) throw error;
      });
      refuseIfUnwanted(follower.frame);
      const result = share(node, follower.frame, create);
      if (Job.is(result)) await result.awaitedFrom(follower.frame);
      follower.value = Job.is(result) ? result.value : result;
    });
  }
}
