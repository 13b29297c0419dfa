// Finds the highest container that may cache an instance which a factory has resolved. If a child's
// or scope's own bindings went into the instance, its parents must not see it.
import { isNamed, isSingleton, reach, usesOf } from '../core/seams.js';
import type { Frame, GraphNode, Store } from '../core/seams.js';
import { NONE } from '../shared/collections.js';

/** The factory is running in `frame`. `isSource` says by which token it resolved the instance. */
export function keeperOf(frame: Frame, isSource: (token: unknown) => boolean): Store {
  const { graph, runtimeDeps = NONE } = frame.node!;
  let keeper = frame.owner.home;
  // The graphs differ when a parent's singleton has turned out to need something of a child's.
  if (!keeper.parent || keeper.graph !== graph) return keeper;

  const requests = [...runtimeDeps].filter(({ binding }) => isSource(binding.deps[0]));
  const held = [...reach(requests, heldBy).keys()].filter(isNamed);
  // Only what is scoped has a slot, and that ties the instance to the scope which asked.
  if (held.some(({ slot }) => slot >= 0)) return keeper;
  const depth = held.reduce((deepest, node) => Math.max(deepest, depthOf(node)), 0);
  while (keeper.isScope || keeper.graph.table.depth > depth) keeper = keeper.parent!;
  return keeper;
}

/** The nodes to look at next. A singleton holds nothing of a child's, and `current` holds no value. */
function heldBy(node: GraphNode): readonly GraphNode[] {
  if (node.inherited) return [node.inherited];
  return isSingleton(node) || node.binding.kind === 'current' ? NONE : usesOf(node);
}

/** The depth of the container that the node's value belongs to. */
function depthOf(node: GraphNode): number {
  return isSingleton(node) && !node.inherited ? node.graph.table.depth : node.binding.depth;
}
