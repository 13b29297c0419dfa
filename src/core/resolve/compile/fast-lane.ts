// Gives each node beneath a much-used token a function of its own, which calls its dependencies'
// functions and then its constructor. The results are those of the resolver, which does the rest.
import { isAsync } from '../../bind/binding.js';
import { TAKES_CONTAINER } from '../../bind/specs.js';
import { Lifecycle } from '../../declare/lifecycle.js';
import type { GraphNode } from '../../link/graph.js';
import { isPlainAlias } from '../../link/walk.js';
import type { Frame, Step } from '../../store/frame.js';
import { composedSlot, listedCall } from './closures.js';
import { canGenerate, generatedCall, generatedSlot } from './generate.js';
import { HOT } from './hot.js';

/** The compiled step for the frame's entry, if it is hot. It can neither wait nor serve a child. */
export function fastLane(frame: Frame, valueOf: Step): Step | undefined {
  const { entry } = frame;
  if (frame.waiting.canWait || frame.owner !== frame.store) return undefined;
  if (entry.compiled) return entry.compiled;
  return entry.uses++ === HOT && isCompilable(entry) ? compile(entry, valueOf) : undefined;
}

function compile(node: GraphNode, valueOf: Step): Step {
  if (node.compiled) return node.compiled;
  if (!isCompilable(node)) return (_, frame, consumer) => valueOf(node, frame, consumer);
  if (isPlainAlias(node)) return (node.compiled = compile(node.deps[0]!, valueOf));

  const stepOf = (dep: GraphNode) => compile(dep, valueOf);
  const isListed = (dep: GraphNode) => dep.lifecycle === Lifecycle.Transient && isCompilable(dep);
  let step = canGenerate()
    ? generatedCall(node, node.deps.map(stepOf))
    : listedCall(node, (dep) => (isListed(dep) ? undefined : stepOf(dep)));
  if (node.lifecycle === Lifecycle.ContainerScoped) {
    step = (canGenerate() ? generatedSlot : composedSlot)(node, step, valueOf);
  }
  return (node.compiled = step);
}

function isCompilable(node: GraphNode): boolean {
  if (isPlainAlias(node)) return true;
  const { binding, lifecycle, deps } = node;
  const isPlainFactory =
    binding.kind === 'factory' && binding.deps !== TAKES_CONTAINER && !binding.options.promise;
  return (
    (binding.kind === 'class' || binding.kind === 'named' || isPlainFactory) &&
    (lifecycle === Lifecycle.Transient ||
      (lifecycle === Lifecycle.ContainerScoped && !node.graph.scopedFrom)) &&
    !isAsync(binding) &&
    !deps.some((dep) => dep.binding.kind === 'consumer' || (dep.holder && !isCompilable(dep)))
  );
}
