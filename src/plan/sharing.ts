// A singleton that no override is known to affect is built in the parent's graph, even when a child
// asks first. If its constructor then asks for something that the child overrides, it gets the
// child's value and the instance goes to the child instead. So the real dependency is never built
// for a test, no constructor runs twice, and the parent never sees what the child bound.
import { ready } from '../link/ready.js';
import type { GraphNode } from '../link/node.js';
import type { Build, Frame } from './frame.js';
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
export function homeOf(start: GraphNode, asker: Store): GraphNode {
  let node = ready(start);
  for (; node.source; node = node.source) {
    const { graph, source } = node;
    // A build that is under way for this container may be about to become its own.
    if (
      node.built ||
      node.binding.fixed ||
      !graph.staleness.nodes.has(source) ||
      isBuildingFor(asker.containerOf(graph), source)
    ) {
      continue;
    }
    graph.claim(node);
    ready(node);
    return homeOf(start, asker);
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

/** The first container, on the way down to `requester`, in which `asked` means something else. */
export function overriderOf(asked: GraphNode, requester: Store): Store | undefined {
  if (requester.graph === asked.graph) return undefined;
  const above = overriderOf(asked, requester.parent!);
  return above ?? (requester.graph.staleness.nodes.has(asked) ? requester : undefined);
}

/** Something of `store`'s has gone into what `frame` builds, so no container above may have that. */
export function moveBuildTo(store: Store, frame: Frame): void {
  for (let build = frame.requester && frame.build; build; build = build.outer) {
    if (build.done || build.home.graph.table.depth >= store.graph.table.depth) continue;
    build.home = store;
    store.graph.staleness.mark(build.node);
  }
}

/** Calls `action` once it is certain who owns what `frame` builds: now, unless that may be a child. */
export function whenOwned(
  { requester, build }: Frame,
  action: (holder: GraphNode | undefined) => void,
): void {
  if (requester && !build!.done) (build!.onDone ??= []).push(action);
  else action(undefined);
}

/** Ends a build, and gives the instance, if there is one, to its home. */
export function finish(build: Build, frame: Frame, succeeded: boolean, value: unknown): void {
  const { home, node, onDone } = build;
  const moved = home.graph !== node.graph;
  build.done = true;
  build.job = build.onDone = build.outer = undefined;
  if (!moved) build.requester = undefined;
  if (node.build === build) node.build = undefined;

  let holder: GraphNode | undefined = moved ? home.graph.nodeOf(node.binding) : node;
  if (!succeeded || (moved && holder.built && !holder.source)) holder = undefined;
  if (holder) {
    [holder.built, holder.value] = [true, value];
    if (moved) home.graph.claim(holder);
    home.record(holder, frame.attempt);
  }
  if (onDone) for (const action of onDone) action(holder);
}
