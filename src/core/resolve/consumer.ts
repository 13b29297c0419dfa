// Who counts as the consumer of a dependency, which is what the CONSUMER token tells.
import { makesInstance } from '../bind/binding.js';
import type { Consumer } from '../declare/built-in-tokens.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { isNamed } from '../link/walk.js';

/**
 * The consumer of the node's dependency number `index`. That is the node itself, except where the
 * node only passes the value on to its own consumer, or is asking who that is.
 */
export function consumerOf(
  node: GraphNode,
  index: number,
  consumerOfNode: GraphNode | undefined,
): GraphNode | undefined {
  const passesOn = !makesInstance(node.binding) || (node.binding.kind === 'wrap' && index === 0);
  return passesOn || node.deps[index]!.binding.kind === 'consumer' ? consumerOfNode : node;
}

export function describeConsumer(consumer: GraphNode | undefined): Consumer | undefined {
  if (!consumer || !isNamed(consumer)) return undefined;
  const { kind, token, target, module } = consumer.binding;
  return { name: nameOf(kind === 'class' ? target : token), module: module?.name };
}
