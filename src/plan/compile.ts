import { Lifecycle } from '../declare/lifecycle.js';
import { sourceOf } from '../declare/constructor-source.js';
import type { Class } from '../declare/token.js';
import { isAsync } from '../link/binding.js';
import { isPlainAlias, type GraphNode } from '../link/node.js';
import { TAKES_CONTAINER } from '../link/recipes.js';
import type { Create, Frame, Resolver } from './frame.js';
import { generatedCall, generatedSlot } from './generate.js';
import { isAsyncFunction, track } from './ownership.js';
import { perScope } from './scoped.js';

/**
 * A resolver for `node` that calls its dependencies' resolvers directly. It serves frames that do
 * not wait and are not building for a child. What it cannot speed up is left to `produce`.
 */
export function compile(node: GraphNode, produce: Create): Resolver {
  if (typeof node.plan === 'function') return node.plan as Resolver;
  const { binding, lifecycle, slot } = node;
  if (binding.kind === 'perScope') {
    return (frame, consumer) => frame.store.slots[slot] ?? produce(node, frame, consumer);
  }
  if (!isCompilable(node)) {
    return (frame, consumer) => (node.built ? node.value : produce(node, frame, consumer));
  }
  const deps = node.deps.map((dep) => compile(dep, produce));
  const make = isPlainAlias(node) ? deps[0]! : (generatedCall(node, deps) ?? composed(node, deps));
  if (lifecycle === Lifecycle.Transient) return (node.plan = make);

  const create: Create = (_, frame) => make(frame, undefined);
  const general: Resolver = (frame) => frame.store.slots[slot] ?? perScope(node, frame, create);
  return (node.plan = (binding.kind === 'class' && generatedSlot(slot, make, general)) || general);
}

export function isCompilable(node: GraphNode): boolean {
  const { binding, lifecycle, deps } = node;
  const { kind, target } = binding;
  if (isPlainAlias(node)) return true;
  return (
    (kind === 'class' ||
      (kind === 'factory' && binding.deps !== TAKES_CONTAINER && !isAsyncFunction(target))) &&
    (lifecycle === Lifecycle.Transient || lifecycle === Lifecycle.ContainerScoped) &&
    !isAsync(binding) &&
    !deps.some((dep) => dep.binding.kind === 'consumer')
  );
}

/** The same as {@link generatedCall}, for where `new Function` is forbidden. */
function composed(node: GraphNode, deps: Resolver[]): Resolver {
  const { kind, target } = node.binding;
  const Target = target as Class;
  const [first, second] = deps as [Resolver, Resolver];
  // Closures share their inline caches, so looking for a disposer costs more here than `new` does.
  // It stops once an instance of a class has none, unless the source hints that others may.
  let mayNeedClosing = kind !== 'class' || mayAddDisposer(Target);
  let probing = true;
  const probe = (frame: Frame, value: unknown) => {
    probing = mayNeedClosing = track(frame, node, value) || mayNeedClosing;
    return value;
  };
  if (kind !== 'class' || deps.length > 2) {
    return (frame, consumer) => {
      const args = deps.map((dep) => dep(frame, node));
      frame.node = node;
      frame.consumer = consumer;
      const value =
        kind === 'class'
          ? new Target(...args)
          : (target as (...args: unknown[]) => unknown)(...args);
      return probing ? probe(frame, value) : value;
    };
  }
  if (deps.length === 0) {
    return (frame, consumer) => {
      frame.node = node;
      frame.consumer = consumer;
      return probing ? probe(frame, new Target()) : new Target();
    };
  }
  const unary = deps.length === 1;
  return (frame, consumer) => {
    const a = first(frame, node);
    const b = unary ? undefined : second(frame, node);
    frame.node = node;
    frame.consumer = consumer;
    const value = unary ? new Target(a) : new Target(a, b);
    return probing ? probe(frame, value) : value;
  };
}

/** Whether the source of a class or a base suggests that only some instances have a disposer. */
function mayAddDisposer(type: unknown): boolean {
  if (typeof type !== 'function') return false;
  return (
    /dispose|assign|Proxy/i.test(sourceOf(type as Class)) ||
    mayAddDisposer(Object.getPrototypeOf(type))
  );
}
