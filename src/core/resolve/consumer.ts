// Who counts as the consumer of a dependency, which is what the CONSUMER token tells.
import { makesInstance } from '../bind/binding.js';
import type { Consumer } from '../declare/built-in-tokens.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { askerOf, isNamed } from '../link/walk.js';

/**
 * The consumer of the node's dependency number `index`. That is the node itself, except where the
 * node only passes the value on to its own consumer, or is asking who that is. The node of named
 * `deps` acts for its holder, and so it is given the holder's consumer.
 */
export function consumerOf(
  node: GraphNode,
  index: number,
  consumerOfNode: GraphNode | undefined,
): GraphNode | undefined {
  const asker = askerOf(node);
  const passesOn = !makesInstance(asker.binding) || (node.binding.kind === 'wrap' && index === 0);
  const { kind } = node.deps[index]!.binding;
  return passesOn || kind === 'consumer' || kind === 'named' ? consumerOfNode : asker;
}

export function describeConsumer(consumer: GraphNode | undefined): Consumer | undefined {
  if (!consumer || !isNamed(consumer)) return undefined;
  const { kind, token, target, module } = consumer.binding;
  return { name: nameOf(kind === 'class' ? target : token), module: module?.name };
}
