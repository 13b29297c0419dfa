// Compiles a node to closures, for where `new Function` is forbidden.
import type { Class } from '../../declare/token.js';
import type { GraphNode } from '../../link/graph.js';
import { ambient } from '../ambient.js';
import { ASYNC_DISPOSE, DISPOSE, trackDisposer } from '../disposers.js';
import type { Frame, Step } from '../frame.js';

/** Calls `deps` and then the constructor or factory. */
export function composedCall(node: GraphNode, deps: Step[]): Step {
  const { kind, target, options } = node.binding;
  const Target = target as Class;
  if (kind !== 'class' || deps.length > 2 || options.onDispose !== undefined) {
    const factory = target as (...args: unknown[]) => unknown;
    return (_, frame, consumer) => {
      const args = deps.map((dep) => dep(node, frame, node));
      frame.node = node;
      frame.consumer = consumer;
      const value = kind === 'class' ? new Target(...args) : factory(...args);
      trackDisposer(frame, node, value);
      return value;
    };
  }
  // Most classes take few arguments, and gathering those in a list would cost more than `new` does.
  const [first, second] = deps;
  return (_, frame, consumer) => {
    const a = first?.(node, frame, node);
    const b = second?.(node, frame, node);
    frame.node = node;
    frame.consumer = consumer;
    return tracked(frame, node, second ? new Target(a, b) : first ? new Target(a) : new Target());
  };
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

function tracked(frame: Frame, node: GraphNode, instance: unknown): unknown {
  const members = instance as Record<PropertyKey, unknown>;
  try {
    if (!(members.dispose || members[ASYNC_DISPOSE] || members[DISPOSE])) return instance;
  } catch {
    // `trackDisposer` knows what to make of a proxy that throws.
  }
  trackDisposer(frame, node, instance);
  return instance;
}
