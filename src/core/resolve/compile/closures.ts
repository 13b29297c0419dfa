// Compiles without `new Function`, for where that is forbidden. A tree of transients becomes one
// list of instructions, because a loop over that is quicker than closures that call each other.
import { mayHaveDisposer } from '../../closing/disposer.js';
import { trackDisposer } from '../../closing/track.js';
import { ambient } from '../../context/ambient.js';
import type { Field } from '../../declare/fields.js';
import type { Class } from '../../declare/token.js';
import type { GraphNode } from '../../link/graph.js';
import { askerOf, isPlainAlias } from '../../link/walk.js';
import type { Step } from '../../store/frame.js';
import { factoryOf, setFields } from '../factories.js';
import { hasInstanceHook, initialise } from '../initialise.js';

/** Puts the value of `node` on a stack, in the place of the values of its dependencies. */
interface Instruction {
  readonly node: GraphNode;
  /** `undefined` for the last instruction, whose consumer the caller names. */
  readonly consumer: GraphNode | undefined;
  /** How many values it takes off the stack. */
  readonly count: number;
  /** How many of those are arguments. The others go into `fields`. */
  readonly arity: number;
  readonly fields: readonly Field[] | undefined;
  /** Set for the commonest case: a class with no hook, and at most two arguments. */
  readonly Simple: Class | undefined;
  /** Set for named `deps` whose keys can all be assigned, as `__proto__` cannot. */
  readonly keys: readonly string[] | undefined;
  /** Set for a node that is not constructed here. */
  readonly step: Step | undefined;
}

/** Constructs `root` and the transients beneath it. `stepOf` gives a step for any other node. */
export function listedCall(root: GraphNode, stepOf: (node: GraphNode) => Step | undefined): Step {
  const list: Instruction[] = [];
  const add = (node: GraphNode, consumer: GraphNode | undefined) => {
    while (isPlainAlias(node)) node = node.deps[0]!;
    const { binding } = node;
    const step = consumer && stepOf(node);
    const deps = step ? [] : node.deps;
    for (const dep of deps) add(dep, askerOf(node));
    const { fields } = binding.options;
    const arity = deps.length - (fields?.length ?? 0);
    const isSimple = !step && binding.kind === 'class' && arity < 3 && !hasInstanceHook(node);
    const Simple = isSimple ? binding.target : undefined;
    const isAssignable = binding.kind === 'named' && !binding.target.some((key) => key in {});
    const keys = isAssignable ? binding.target : undefined;
    list.push({ node, consumer, count: deps.length, arity, fields, Simple, keys, step });
  };
  add(root, undefined);

  return (_, frame, outerConsumer) => {
    const stack = new Array<unknown>(8);
    let top = -1;
    for (let index = 0; index < list.length; index++) {
      const { node, consumer = outerConsumer, count, arity, fields, Simple, step } = list[index]!;
      top += 1 - count;
      frame.node = node;
      frame.consumer = consumer;
      let value: unknown;
      if (Simple) {
        if (arity === 0) value = new Simple();
        else value = arity === 1 ? new Simple(stack[top]) : new Simple(stack[top], stack[top + 1]);
        if (fields) setFields(value, fields, stack, top + arity);
        if (mayHaveDisposer(value as object)) trackDisposer(frame, node, value);
      } else if (step) value = step(node, frame, consumer);
      else if (list[index]!.keys) value = gather(list[index]!.keys!, stack, top);
      else {
        const args = stack.slice(top, top + count);
        value = factoryOf(node, frame)(...args);
        if (!node.holder) initialise(frame, node, value, args);
      }
      stack[top] = value;
    }
    return stack[0];
  };
}

function gather(keys: readonly string[], stack: unknown[], from: number): object {
  const members: Record<string, unknown> = {};
  for (let index = 0; index < keys.length; index++) members[keys[index]!] = stack[from + index];
  return members;
}

/** Keeps a scoped instance in its slot. The resolver takes over where futures or a start are about. */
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
