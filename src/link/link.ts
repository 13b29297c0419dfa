import { Lifecycle } from '../declare/lifecycle.js';
import { binding, NONE, type Fault } from './binding.js';
import { connect } from './edges.js';
import { cycle, MAX_DEPTH, TOO_DEEP } from './faults.js';
import type { Graph } from './graph.js';
import { createNode, type GraphNode } from './node.js';

/**
 * Links the nodes in `queue` and all that they need, without recursion, so that no graph overflows the stack.
 * Nothing is thrown: a fault becomes a node, and what reaches one is not `sound`.
 */
export function link(graph: Graph, queue: GraphNode[]): void {
  const { generation } = graph;
  const stack: GraphNode[] = [];
  for (let next = 0; next < queue.length; next++) {
    let node = queue[next];
    if (node?.graph !== graph || node.generation === generation) continue;
    open(node, queue);
    while (node) {
      if (node.cursor === node.deps.length) {
        close(node);
        node = stack.pop();
        continue;
      }
      const dep: GraphNode = node.deps[node.cursor++]!;
      if (dep.generation !== generation) {
        stack.push(node);
        open((node = dep), queue);
      } else if (dep.cursor >= 0) {
        const loop = dep === node ? [node] : [...stack.slice(stack.lastIndexOf(dep)), node];
        const cut = faultNode(node, cycle(dep.binding.token), dep.binding.token);
        cut.loop = loop;
        node.deps = node.deps.with(node.cursor - 1, cut);
      }
    }
  }
}

function open(node: GraphNode, queue: GraphNode[]): void {
  const { graph } = node;
  node.generation = graph.generation;
  node.cursor = 0;
  node.plan = undefined;
  if (graph.parent !== undefined && graph.borrow(node)) node.deps = NONE;
  else connect(node);
  if (node.later !== undefined) queue.push(node.later);
  if (node.learned !== undefined) {
    for (const asked of node.learned) queue.push(graph.edge(node, undefined, asked));
  }
}

function close(node: GraphNode): void {
  const { binding, deps, source, lifecycle, later } = node;
  const { kind } = binding;
  let height = 0;
  let perScope = later !== undefined;
  let sound = kind !== 'fault' && later === undefined;
  for (let index = deps.length - 1; index >= 0; index--) {
    const dep = deps[index]!;
    if (dep.height > height) height = dep.height;
    perScope ||= dep.perScope;
    sound &&= dep.sound;
  }
  const counts =
    kind === 'class' ||
    kind === 'factory' ||
    kind === 'wrap' ||
    (binding.deps.length > 0 && kind === 'alias');
  if (counts && height++ === MAX_DEPTH) {
    node.deps = [...deps, faultNode(node, TOO_DEEP)];
    sound = false;
  }
  if (lifecycle === Lifecycle.Singleton) {
    sound &&= !perScope;
    perScope = false;
  } else if (lifecycle === Lifecycle.ContainerScoped || kind === 'perScope') {
    perScope = true;
    if (node.slot < 0) {
      node.slot = node.graph.slotOf(kind === 'perScope' ? binding.token : node);
    }
  }
  node.height = source === undefined ? height : source.height;
  node.perScope = perScope;
  node.sound = source === undefined ? sound : source.sound;
  if (!node.sound) node.graph.suspect = true;
  node.cursor = -1;
}

function faultNode({ graph }: GraphNode, fault: Fault, token?: unknown): GraphNode {
  const node = createNode(graph, binding('fault', token, fault));
  node.sound = false;
  return node;
}
