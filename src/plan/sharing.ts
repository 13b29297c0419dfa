// A singleton that no override is known to affect is built in the parent's graph, even when a child
// asks first. If its constructor then asks for something that the child overrides, it gets the
// child's value and the instance goes to the child instead. So the real dependency is never built
// for a test, no constructor runs twice, and the parent never sees what the child bound.
import { ready } from '../link/ready.js';
import type { GraphNode } from '../link/node.js';
import type { Build, Frame } from './frame.js';
import { adopt } from './ownership.js';
import type { Store } from './store.js';

/** The child whose overrides may still go into what `frame` builds. */
export function requesterOf({ requester, build, attempt }: Frame): Store | undefined {
  const gone =
    !requester ||
    build!.done ||
    !requester.isOpen ||
    (attempt?.store === requester && !!attempt.failure);
  return gone ? undefined : requester;
}

/** The node that holds, or is to hold, the instance that `node`'s container gets. */
export function homeOf(node: GraphNode, asker: Store): GraphNode {
  for (let { source } = node; source; { source } = node) {
    // A build that is under way for this container may be about to become its own.
    if (
      !node.built &&
      node.graph.staleness.nodes.has(source) &&
      !isBuildingFor(asker.containerOf(node.graph), source)
    ) {
      node.graph.claim(node);
      ready(node);
    } else node = source;
  }
  return node;
}

function isBuildingFor(store: Store, node: GraphNode | undefined): boolean {
  return (
    !!node &&
    (!!(node.build as Build | undefined)?.requester?.isUnder(store) ||
      isBuildingFor(store, node.source))
  );
}

/** The deepest container, up from `requester`, in which `asked` means something else. */
export function overriderOf(asked: GraphNode, requester: Store): Store | undefined {
  for (
    let store = requester;
    store.graph !== asked.graph;
    store = store.parent!.containerOf(store.graph.parent!)
  ) {
    if (store.graph.staleness.nodes.has(asked)) return store;
  }
  return undefined;
}

/** Something of `store`'s has gone into what `frame` builds, so no container above may have that. */
export function moveBuildTo(store: Store, frame: Frame): void {
  for (let build = frame.requester && frame.build; build; build = build.outer) {
    if (build.done || build.home.graph.table.depth >= store.graph.table.depth) continue;
    build.home = store;
    store.graph.staleness.mark(build.node);
  }
}

/** Ends a build, and gives the instance, if there is one, to its home. */
export function finish(build: Build, frame: Frame, succeeded: boolean, value: unknown): void {
  const { home } = build;
  let { node } = build;
  build.done = true;
  build.job = undefined;
  if (node.build === build) node.build = undefined;
  if (build.held) for (const disposal of build.held.splice(0)) adopt(home, disposal);
  if (!succeeded) return;
  if (home.graph !== node.graph) {
    const origin = node;
    node = home.graph.nodeOf(origin.binding);
    if (node.built && !node.source) return;
    node.source = undefined;
    node.built = true;
    node.generation = 0;
    // What it read on the way is on record in the parent's graph.
    home.graph.learn(home.graph.linked(node), origin);
  }
  node.built = true;
  node.value = value;
  home.record(node, frame.attempt);
}
