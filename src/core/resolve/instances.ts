// Where an instance is kept: a singleton on its node, a scoped one in a slot of its store, and a
// resolution-scoped one in a cell of the resolution.
import { remember } from '../../shared/collections.js';
import { Lifecycle } from '../declare/lifecycle.js';
import type { GraphNode } from '../link/graph.js';
import type { Cell, Frame } from '../store/frame.js';
import type { Owner } from '../store/store.js';

export function keep(node: GraphNode, frame: Frame, value: unknown): void {
  const { store, owner, waiting } = frame;
  if (node.lifecycle === Lifecycle.Singleton) owner.keepSingleton(node, value, waiting.start);
  else if (node.lifecycle === Lifecycle.ContainerScoped) {
    store.slots[node.slot] = value;
    store.logForRollback(node, waiting.start);
  } else if (node.lifecycle === Lifecycle.ResolutionScoped) {
    Object.assign(cellOf(node, frame), { built: true, value });
  }
}

export function cellOf(node: GraphNode, frame: Frame): Cell {
  return remember(cellsOf(frame), node, () => ({ built: false, value: undefined }));
}

/** Apart for each owner, so that nothing made for a scope or child goes into a parent's singleton. */
export function cellsOf({ resolution, owner }: Frame): Map<GraphNode, Cell> {
  const cells = (resolution.cells ??= new Map<Owner, Map<GraphNode, Cell>>());
  return remember(cells, owner, () => new Map<GraphNode, Cell>());
}

/** Stands for the place that `keep` would fill, within the frame's store. A transient has none. */
export function cacheKeyOf(node: GraphNode, frame: Frame): object | undefined {
  if (node.lifecycle === Lifecycle.Transient) return undefined;
  return node.lifecycle === Lifecycle.ResolutionScoped ? cellOf(node, frame) : node;
}
