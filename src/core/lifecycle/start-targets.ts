// Which singletons the first phase of start() builds.
import { NONE } from '../../shared/collections.js';
import { reachable } from '../../shared/search.js';
import { isAsync } from '../bind/binding.js';
import type { StartOptions } from '../declare/container.js';
import { declaredNodes } from '../link/declared.js';
import type { Graph, GraphNode } from '../link/graph.js';
import { linked } from '../link/link.js';
import { checked } from '../link/report.js';
import { requestNode } from '../link/requests.js';
import { isSingleton, leadingTo, usesOf } from '../link/walk.js';
import { instanceNodeOf } from '../resolve/children/share.js';
import type { Store } from '../store/store.js';

export function startTargets(store: Store, { only, ready }: StartOptions): GraphNode[] {
  if (only) return neededBy(store.graph, only);
  const nodes = ownNodes(store);
  const waiting = singletonsThatWait(nodes);
  const isEager = ({ binding: { options } }: GraphNode) =>
    ready !== false && !!(options.eager || options.onReady || options.onRun);
  return nodes.filter(
    (node) =>
      (waiting.has(node) || (isSingleton(node) && isEager(node))) &&
      node.graph === store.graph &&
      !node.inherited &&
      !node.built,
  );
}

/** All that the container declares or rebuilds, and all that this may use, short of its parents. */
function ownNodes(store: Store): GraphNode[] {
  const { graph } = store;
  if (graph.parent) {
    // Run-time dependencies that have shown since the child was made may add to what it rebuilds.
    graph.declared = undefined;
    for (const node of declaredNodes(graph)) if (node.inherited) instanceNodeOf(node, store);
  }
  return reachable(declaredNodes(graph), (node) => (node.inherited ? NONE : usesOf(node)));
}

/** The singletons, a parent's too, that have to be built before `tokens` can be resolved. */
function neededBy(graph: Graph, tokens: readonly unknown[]): GraphNode[] {
  const requests = tokens.map((token) => checked(requestNode(graph, token)));
  const waiting = singletonsThatWait(reachable(requests, usesOf));
  // Asked for through this container, a parent's singleton may yet turn out to need an override.
  const here = [...waiting].map(({ binding }) => linked(graph.nodeOf(binding)));
  return [...new Set(here)].filter(({ built }) => !built);
}

/** Those that are asynchronous, or that need an asynchronous instance of their own. */
function singletonsThatWait(nodes: GraphNode[]): Set<GraphNode> {
  const asynchronous = nodes.filter(({ binding }) => isAsync(binding));
  if (!asynchronous.length) return new Set();
  const next = ({ deps }: GraphNode) => deps.filter((dep) => !isSingleton(dep));
  return new Set([...leadingTo(asynchronous, nodes, next).keys()].filter(isSingleton));
}
