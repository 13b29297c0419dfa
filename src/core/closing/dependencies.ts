// Lists the values that a provider has got from containers, to compare its result with them.
import { NONE, remember } from '../../shared/collections.js';
import type { Binding } from '../bind/binding.js';
import type { GraphNode } from '../link/graph.js';
import { isNamed, reach, usesOf } from '../link/walk.js';
import type { Frame } from '../store/frame.js';
import type { Disposal } from '../store/state.js';
import { keptValue, type Store } from '../store/store.js';

/** What running providers have asked of other containers than their own. No graph shows that. */
const askedElsewhere = new WeakMap<Frame, [asker: unknown, store: Store, entry: GraphNode][]>();

export function noteAskedElsewhere(frame: Frame, store: Store, entry: GraphNode): void {
  remember(askedElsewhere, frame, () => []).push([frame.node, store, entry]);
}

/**
 * What the provider was given or has asked for, directly or not, as far as a container keeps it.
 * Each value comes with the binding that gave it, the nearest first.
 */
export function dependenciesOf(frame: Frame, node: GraphNode, args: readonly unknown[]) {
  const found = new Map<unknown, Binding>();
  const addGiven = ({ deps }: GraphNode, values: readonly unknown[]) =>
    deps.forEach((dep, index) => {
      if (dep.binding.kind === 'named') addGiven(dep, Object.values(values[index] ?? NONE));
      else found.set(values[index], (isNamed(dep) ? dep : (dep.deps[0] ?? dep)).binding);
    });
  const addKept = (store: Store, starts: readonly GraphNode[]) => {
    const used = [...reach(starts, usesOf).keys()].filter(isNamed);
    for (const each of used) {
      const isArgument = each.binding.kind === 'argument';
      found.set(
        isArgument ? frame.args?.get(each.binding.token) : keptValue(store, each),
        each.binding,
      );
    }
    const bindings = new Set(used.map(({ binding }) => binding));
    for (const { node, instance } of disposalsFrom(store)) {
      if (bindings.has(node.binding)) found.set(instance, node.binding);
    }
  };
  addGiven(node, args);
  addKept(frame.store, usesOf(node));
  for (const [asker, store, entry] of askedElsewhere.get(frame) ?? NONE) {
    if (asker === node) addKept(store, [entry]);
  }
  return found;
}

/** What `store` and those above it have to stop or close. */
export function disposalsFrom(store: Store | undefined): Disposal[] {
  return store ? disposalsFrom(store.parent).concat(store.disposals ?? NONE) : NONE;
}
