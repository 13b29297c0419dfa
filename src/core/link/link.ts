// Links nodes and all that they need. It never throws and never recurses: a fault becomes a node,
// and check.ts finds the paths to it.
import { append, NONE } from '../../shared/collections.js';
import { makesInstance } from '../bind/binding.js';
import { faulty } from '../bind/messages.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { isPerScope } from '../declare/per-scope.js';
import type { Fault } from '../errors/fault.js';
import { printAdviceOn } from './advice.js';
import { connect } from './edges.js';
import { GraphNode, type Graph } from './graph.js';
import { cycle, MAX_DEPTH, TOO_DEEP } from './messages.js';

/** `node`, linked in its graph's present generation. */
export function linked(node: GraphNode): GraphNode {
  const { graph } = node;
  graph.catchUp();
  if (node.generation !== graph.generation) link(graph, [node]);
  return node;
}

/** Links the nodes in `queue`, depth first. Deferred and run-time edges add to the queue. */
export function link(graph: Graph, queue: GraphNode[]): void {
  const { generation } = graph;
  // The path to the node at hand, and for each step the index of its next dependency.
  const path: GraphNode[] = [];
  const positions: number[] = [];
  for (let next = 0; next < queue.length; next++) {
    let node = queue[next];
    if (node?.graph !== graph || node.generation === generation) continue;
    begin(node, queue);
    for (let position = 0; node;) {
      if (position === node.deps.length) {
        finish(node);
        node = path.pop();
        position = positions.pop()!;
        continue;
      }
      const dep: GraphNode = node.deps[position++]!;
      if (dep.generation !== generation) {
        path.push(node);
        positions.push(position);
        position = 0;
        begin((node = dep), queue);
      } else if (dep.linking) {
        const cut = faultNode(graph, cycle(dep.binding.token), dep.binding.token);
        cut.cycle = dep === node ? [node] : [...path.slice(path.lastIndexOf(dep)), node];
        node.deps = node.deps.with(position - 1, cut);
      }
    }
  }
}

function begin(node: GraphNode, queue: GraphNode[]): void {
  const { graph } = node;
  node.generation = graph.generation;
  node.linking = true;
  node.uses = 0;
  node.compiled = undefined;
  if (graph.inheritance?.inherit(node)) node.deps = NONE;
  else connect(node);
  if (graph.isInUse) printAdviceOn(node);
  if (node.deferred) queue.push(node.deferred);
  if (node.runtimeDeps) {
    for (const asked of node.runtimeDeps) queue.push(graph.edges.add(node, asked));
  }
}

/** Sums up what the node's dependencies, all linked by now, mean for it. */
function finish(node: GraphNode): void {
  const { graph, binding, deps, inherited, lifecycle } = node;
  const { kind } = binding;
  let height = 0;
  // What lies beyond a deferred edge is not linked yet, so it is left to check.ts.
  let reachesScoped = node.deferred !== undefined && kind !== 'current';
  let faultFree = kind !== 'fault' && node.deferred === undefined;
  for (let index = 0; index < deps.length; index++) {
    const dep = deps[index]!;
    if (dep.height > height) height = dep.height;
    reachesScoped ||= dep.reachesScoped;
    faultFree &&= dep.faultFree;
  }
  const takesStack = makesInstance(binding) || kind === 'alias' || kind === 'named';
  if (takesStack && height++ === MAX_DEPTH) {
    node.deps = [...deps, faultNode(graph, TOO_DEEP)];
    faultFree = false;
  }
  if (lifecycle === Lifecycle.Singleton) {
    faultFree &&= !reachesScoped;
    reachesScoped = false;
  } else if (lifecycle === Lifecycle.ContainerScoped || kind === 'perScope') {
    reachesScoped = true;
    if (node.slot < 0) giveSlot(node);
  }
  node.height = inherited ? inherited.height : height;
  node.faultFree = inherited ? inherited.faultFree : faultFree;
  node.reachesScoped = reachesScoped;
  node.linking = false;
}

function giveSlot(node: GraphNode): void {
  const { graph, binding } = node;
  node.slot = graph.slotOf(binding.kind === 'perScope' ? binding.token : node);
  if (binding.kind === 'wrap' && isPerScope(binding.token)) {
    append((graph.wrapSlots ??= new Map<unknown, number[]>()), binding.token, node.slot);
  }
}

function faultNode(graph: Graph, fault: Fault, token?: unknown): GraphNode {
  const node = new GraphNode(graph, faulty(fault, token));
  node.faultFree = false;
  return node;
}
