// Finds who may keep an instance that a factory has resolved: nobody above the child or scope whose
// own bindings went into it.
import { isNamed, isSingleton, reach, usesOf } from '../core/seams.js';
import type { Frame, GraphNode, Store } from '../core/seams.js';
import { NONE } from '../shared/collections.js';

/** The factory is running in `frame`. `isSource` picks the token that it got the instance by. */
export function keeperOf(frame: Frame, isSource: (token: unknown) => boolean): Store {
  const { graph, runtimeDeps = NONE } = frame.node!;
  let keeper = frame.owner.home;
  // The second holds where a parent's singleton has turned out to need something of a child's.
  if (!keeper.parent || keeper.graph !== graph) return keeper;

  const requests = [...runtimeDeps].filter(({ binding }) => isSource(binding.deps[0]));
  const held = [...reach(requests, heldBy).keys()].filter(isNamed);
  if (held.some(({ slot }) => slot >= 0)) return keeper;
  const depth = held.reduce((deepest, node) => Math.max(deepest, depthOf(node)), 0);
  while (keeper.isScope || keeper.graph.table.depth > depth) keeper = keeper.parent!;
  return keeper;
}

/** A singleton holds nothing from beneath its own container, and `current` holds nothing at all. */
function heldBy(node: GraphNode): readonly GraphNode[] {
  if (node.inherited) return [node.inherited];
  return isSingleton(node) || node.binding.kind === 'current' ? NONE : usesOf(node);
}

/** The depth of the container that the node's value belongs to. */
function depthOf(node: GraphNode): number {
  return isSingleton(node) && !node.inherited ? node.graph.table.depth : node.binding.depth;
}
