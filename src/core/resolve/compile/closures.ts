// Compiles without `new Function`, for where that is forbidden. A tree of transients becomes one
// list of instructions, because a loop over that is quicker than closures that call each other.
import type { Class } from '../../declare/token.js';
import type { GraphNode } from '../../link/graph.js';
import { isPlainAlias } from '../../link/walk.js';
import { ambient } from '../ambient.js';
import { mayHaveDisposer } from '../default-disposer.js';
import { hasCloseHook, trackDisposer } from '../disposers.js';
import type { Step } from '../frame.js';

/** Puts the value of `node` on a stack, in the place of the values of its dependencies. */
interface Instruction {
  readonly node: GraphNode;
  /** `undefined` for the last instruction, whose consumer the caller names. */
  readonly consumer: GraphNode | undefined;
  /** Set for a node that is not constructed here. */
  readonly step: Step | undefined;
}

/** Constructs `root` and the transients beneath it. `stepOf` gives a step for any other node. */
export function listedCall(root: GraphNode, stepOf: (node: GraphNode) => Step | undefined): Step {
  const list: Instruction[] = [];
  const add = (node: GraphNode, consumer: GraphNode | undefined) => {
    while (isPlainAlias(node)) node = node.deps[0]!;
    const step = consumer && stepOf(node);
    if (!step) for (const dep of node.deps) add(dep, node);
    list.push({ node, consumer, step });
  };
  add(root, undefined);

  return (_, frame, outerConsumer) => {
    const stack = new Array<unknown>(8);
    let top = 0;
    for (let index = 0; index < list.length; index++) {
      const { node, consumer = outerConsumer, step } = list[index]!;
      if (step) {
        stack[top++] = step(node, frame, consumer);
        continue;
      }
      frame.node = node;
      frame.consumer = consumer;
      top -= node.deps.length;
      const value = (stack[top] = construct(node, stack, top));
      top++;
      if (hasCloseHook(node) || mayHaveDisposer(value)) trackDisposer(frame, node, value);
    }
    return stack[0];
  };
}

function construct({ binding, deps }: GraphNode, stack: unknown[], from: number): unknown {
  const count = deps.length;
  if (binding.kind !== 'class') {
    return (binding.target as (...args: unknown[]) => unknown)(...stack.slice(from, from + count));
  }
  // Most classes take few arguments, and a list of those would cost more than `new` does.
  const Target: Class = binding.target;
  if (count === 0) return new Target();
  if (count === 1) return new Target(stack[from]);
  if (count === 2) return new Target(stack[from], stack[from + 1]);
  return new Target(...stack.slice(from, from + count));
}

/** Keeps a scoped instance in its slot. The resolver takes over where jobs or a start are about. */
export function composedSlot(node: GraphNode, make: Step, valueOf: Step): Step {
  const { slot } = node;
  return (_, frame) => {
    const { store } = frame;
    if (slot in store.slots) return store.slots[slot];
    if (store.pending ?? ambient.starting) return valueOf(node, frame, undefined);
    const value = make(node, frame, undefined);
    return (store.slots[slot] = value);
  };
}
