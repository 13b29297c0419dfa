import { spare } from '../declare/owned.js';
import type { Delayed } from '../declare/tsyringe-internals.js';
import { NONE } from '../link/binding.js';
import { createNode, type GraphNode } from '../link/node.js';
import { ready } from '../link/ready.js';
import { currentFrame } from './ambient.js';
import { DISPOSED, failure } from './failures.js';
import { constructionOf, pathTo, topFrame, type Frame } from './frame.js';
import { resolutionOf } from './scoped.js';
import { whenOwned } from './sharing.js';

/** What `lazy`, `factory` or `delay` injects. It resolves in the holder's owner, whoever calls it. */
export function deferred(
  node: GraphNode,
  origin: Frame,
  holder: GraphNode | undefined,
  enter: (frame: Frame) => unknown,
): unknown {
  let { store } = origin;
  let target = node.later;
  const { args: inherited, build, requester } = origin;
  const { kind, module, target: made } = node.binding;
  // As in tsyringe, a delayed dependency belongs to the resolution that injected it.
  const shared = kind === 'delay' && !requester ? resolutionOf(origin) : undefined;
  const tokens = kind === 'maker' ? (made as readonly unknown[]) : NONE;
  if (requester) {
    whenOwned(origin, () => {
      const { graph } = (store = build!.home);
      if (!target || graph === node.graph) return;
      target = createNode(
        graph,
        target.binding,
        target.variant && graph.variantOf(target.variant.tokens),
      );
    });
  }

  const resolve = (...values: unknown[]) => {
    const outer = constructionOf(currentFrame());
    if (store.within('closed')) throw failure(DISPOSED, outer);
    // A `delay` has no target yet if its class was not defined when it was linked.
    target ??= store.graph.ask((made as Delayed).wrap(), module, node.variant?.tokens);
    if (outer?.node?.graph === store.graph) store.graph.learn(outer.node, target);
    const frame = topFrame(store, ready(target, () => pathTo(outer)).deps[0], outer);
    const given = tokens.map((token, i) => [token, spare(values[i])] as const);
    frame.args = kind === 'maker' ? new Map([...(inherited ?? NONE), ...given]) : inherited;
    if (shared) frame.resolution = new Map([[store, shared]]);
    frame.consumer = holder;
    return enter(frame);
  };
  return kind === 'delay' ? spare((made as Delayed).createProxy(resolve)) : resolve;
}
