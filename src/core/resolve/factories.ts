// The function that makes a node's value from those of its dependencies.
import { keyOf } from '../bind/keys.js';
import { TAKES_CONTAINER } from '../bind/recipes.js';
import type { GraphNode } from '../link/graph.js';
import { ambient, carry } from './ambient.js';
import { loanOf } from './children/loan.js';
import { standIn } from './children/stand-in.js';
import { retire, type Carrier } from './context.js';
import { pinnedFrame, type Frame } from './frame.js';

type Factory = (...args: unknown[]) => unknown;

/**
 * The caller calls the result, which keeps this function off the stack while a factory resolves
 * more. `ofJob` carries `frame` if the node is being built by a job.
 */
export function factoryOf(node: GraphNode, frame: Frame, ofJob?: Carrier): Factory {
  const { kind, target, deps, options } = node.binding;
  if (kind === 'class') return (...args) => new target(...args);
  if (kind === 'alias') return (value) => value;
  if (kind === 'list') {
    return (...values) =>
      values.flatMap((value, i) => (node.deps[i]!.binding.kind === 'spread' ? value : [value]));
  }
  if (kind === 'keyed') {
    if (target.key !== undefined) return (value) => value;
    return (...values) => new Map(values.map((value, i) => [keyOf(node.deps[i]!.binding), value]));
  }
  const factory = target as Factory;
  const loan = loanOf(frame);
  // Without AsyncLocalStorage, only its container can tell who a job's factory is after an await.
  const needsStandIn = deps === TAKES_CONTAINER && !!(loan ?? (ofJob && !ambient.storage));
  const pin = (): Carrier => ({ context: pinnedFrame(frame, node, frame.consumer) });
  const within = (carrier: Carrier): Factory =>
    needsStandIn ? () => factory(standIn(carrier)) : factory;

  if (options.promise === 'injected') {
    const carrier = pin();
    return (...args) => followPromise(carrier, () => within(carrier)(...args));
  }
  if (!needsStandIn) return factory;
  if (ofJob) return within(ofJob);
  const carrier = pin();
  loan!.afterwards(() => retire(carrier));
  return within(carrier);
}

/** The promise of a `useFactory` is injected as it is, but `use` must work after its awaits. */
function followPromise(carrier: Carrier, call: () => unknown): Promise<unknown> {
  ambient.constructing++;
  return (carry(carrier, call) as Promise<unknown>).finally(() => {
    ambient.constructing--;
    retire(carrier);
  });
}
