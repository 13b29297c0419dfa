// Lists the values that a provider has got from containers, to compare its result with them.
import { NONE, remember } from '../../shared/collections.js';
import { makesInstance, type Binding } from '../bind/binding.js';
import { entryOf } from '../bind/owners.js';
import type { GraphNode } from '../link/graph.js';
import { isNamed, usesOf } from '../link/walk.js';
import type { Frame } from '../store/frame.js';
import type { Disposal } from '../store/state.js';
import { keptValue, type Store } from '../store/store.js';

/** What a constructor or factory gave for `args`. */
export interface Result {
  readonly frame: Frame;
  readonly node: GraphNode;
  readonly args: readonly unknown[];
  readonly instance: object;
  /** The name of its own disposer, if it has one and the provider states no `onDispose`. */
  readonly key: PropertyKey | undefined;
}

/** What running providers have asked of other containers than their own. No graph shows that. */
const askedElsewhere = new WeakMap<Frame, [asker: unknown, store: Store, entry: GraphNode][]>();

export function noteAskedElsewhere(frame: Frame, store: Store, entry: GraphNode): void {
  remember(askedElsewhere, frame, () => []).push([frame.node, store, entry]);
}

/**
 * What the provider was given or has asked for, and then what those were given, down to `depth`
 * providers. Each value comes with the binding that gave it, the nearest first.
 */
export function dependenciesOf({ frame, node, args }: Result, depth = Infinity) {
  const found = new Map<unknown, Binding>();
  const addGiven = ({ deps }: GraphNode, values: readonly unknown[]) =>
    deps.forEach((dep, index) => {
      if (dep.binding.kind === 'named') addGiven(dep, Object.values(values[index] ?? NONE));
      else found.set(values[index], (isNamed(dep) ? dep : (dep.deps[0] ?? dep)).binding);
    });
  const addKept = (store: Store, starts: readonly GraphNode[]) => {
    const transients = new Set<Binding>();
    const depths = new Map(starts.map((start) => [start, 1]));
    for (const [each, at] of depths) {
      const { binding } = each;
      const isProvider = makesInstance(binding) && !each.inherited;
      const value =
        binding.kind === 'argument' ? frame.args?.get(binding.token) : keptValue(store, each);
      if (isNamed(each)) found.set(value, binding);
      if (isProvider && value === undefined) transients.add(binding);
      if (isProvider && at === depth) continue;
      for (const used of usesOf(each)) if (!depths.has(used)) depths.set(used, at + +isProvider);
    }
    // A container keeps a transient only if it has to close it.
    for (const { node, instance } of transients.size ? openDisposals(store) : NONE) {
      if (transients.has(node.binding)) found.set(instance, node.binding);
    }
  };
  addGiven(node, args);
  addKept(frame.store, usesOf(node));
  for (const [asker, store, entry] of askedElsewhere.get(frame) ?? NONE) {
    if (asker === node) addKept(store, [entry]);
  }
  return new Map([...found].filter(([value]) => entryOf(value as object) !== 'untouchable'));
}

/** What `store` and those above it have yet to stop or close. */
export function openDisposals(store: Store | undefined): Disposal[] {
  const own = store?.disposals?.filter(({ isClosed }) => !isClosed) ?? NONE;
  return store ? openDisposals(store.parent).concat(own) : NONE;
}
