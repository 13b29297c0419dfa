import { spare } from '../declare/owned.js';
import type { Delayed } from '../declare/tsyringe-internals.js';
import { NONE } from '../link/binding.js';
import type { GraphNode } from '../link/node.js';
import { ready } from '../link/ready.js';
import { currentFrame } from './ambient.js';
import { DISPOSED, failure } from './failures.js';
import { constructionOf, pathTo, topFrame, type Frame } from './frame.js';
import { resolutionOf } from './scoped.js';

/** What `lazy`, `factory` or `delay` injects. It resolves in the holder's owner, whoever calls it. */
export function deferred(
  node: GraphNode,
  origin: Frame,
  holder: GraphNode | undefined,
  enter: (frame: Frame) => unknown,
): unknown {
  const { store, args: inherited } = origin;
  const { kind, target } = node.binding;
  // As in tsyringe, a delayed dependency belongs to the resolution that injected it.
  const instances = kind === 'delay' ? resolutionOf(origin) : undefined;
  const shared = origin.requester ? undefined : instances;
  const tokens = kind === 'maker' ? (target as readonly unknown[]) : NONE;

  const resolve = (...values: unknown[]) => {
    const outer = constructionOf(currentFrame());
    if (store.within('closed')) throw failure(DISPOSED, outer);
    const frame = topFrame(
      store,
      ready(node.later ?? lateTarget(node), () => pathTo(outer)).deps[0],
      outer,
    );
    frame.args = inherited;
    if (kind === 'maker') {
      frame.args = new Map([
        ...(inherited ?? NONE),
        ...tokens.map((token, i) => [token, spare(values[i])] as const),
      ]);
    }
    if (shared) frame.resolution = new Map([[store, shared]]);
    frame.consumer = holder;
    return enter(frame);
  };
  return kind === 'delay' ? spare((target as Delayed).createProxy(resolve)) : resolve;
}

/** For a `delay` whose class was not yet defined when it was linked. */
function lateTarget({ graph, binding, variant }: GraphNode): GraphNode {
  return graph.ask((binding.target as Delayed).wrap(), binding.module, variant?.tokens);
}
