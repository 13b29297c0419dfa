// The functions that `lazy` and `factory` inject. They resolve in the container or scope that owns
// their holder, whoever calls them.
import { NONE } from '../../shared/collections.js';
import { warnIfClosed } from '../closing/already-closed.js';
import { recordGiven } from '../closing/owners.js';
import { currentContext } from '../context/ambient.js';
import { constructionOf } from '../context/context.js';
import { GraphNode } from '../link/graph.js';
import { checked } from '../link/report.js';
import { addRuntimeDep, requestNode } from '../link/requests.js';
import { DISPOSED, failure } from '../store/errors.js';
import { firstFrame, pathTo, type Frame } from '../store/frame.js';
import { pendingOwnerOf } from './children/pending-owner.js';
import { cellsOf } from './instances.js';
import { refuseRunaway } from './runaway.js';

export function injectedFunction(
  node: GraphNode,
  origin: Frame,
  holder: GraphNode | undefined,
  enter: (frame: Frame) => unknown,
): (...values: unknown[]) => unknown {
  const { binding, variant } = node;
  const { args: outerArgs } = origin;
  const pending = pendingOwnerOf(origin);
  const keepsResolution = binding.kind === 'lazy' && binding.target.postponed && !pending;
  const cells = keepsResolution ? cellsOf(origin) : undefined;
  let { store } = origin;
  let target = node.deferred;
  // If the holder goes to a child, so does what its function resolves.
  pending?.afterwards((home) => {
    const { graph } = (store = home);
    if (!target || graph === node.graph) return;
    const inChild = target.variant && graph.variantOf(target.variant.tokens);
    target = new GraphNode(graph, target.binding, inChild);
  });

  return (...values) => {
    const outer = constructionOf(currentContext());
    if (store.isClosed) throw failure(DISPOSED, outer);
    let args = outerArgs;
    if (binding.kind === 'factoryFunction') {
      const given = binding.target.map((token, i) => [token, values[i]] as const);
      for (const [, value] of given) recordGiven(value);
      args = new Map([...(outerArgs ?? NONE), ...given]);
    } else if (binding.kind === 'lazy') {
      // It has no target yet if its class was not defined when it was linked.
      target ??= requestNode(store.graph, binding.target.get(), binding.module, variant?.tokens);
    }
    if (outer?.node?.graph === store.graph) addRuntimeDep(outer.node, target!);
    const entry = checked(target!, () => pathTo(outer)).deps[0]!;
    if (!store.isOpen) warnIfClosed(store, entry);
    const frame = { ...firstFrame(store, entry, outer), args, consumer: holder };
    if (cells) frame.resolution.cells = new Map([[store, cells]]);
    return enter(refuseRunaway(frame));
  };
}
