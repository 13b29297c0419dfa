import { remember } from '../link/binding.js';
import type { GraphNode } from '../link/node.js';
import { explain } from './failures.js';
import { ambient } from './ambient.js';
import { innerFrame, type Create, type Frame, type Resolution } from './frame.js';
import { Job, joined } from './job.js';

/** One instance for each scope, and one for the container itself. */
export function perScope(node: GraphNode, frame: Frame, create: Create): unknown {
  const { store } = frame;
  const { slot } = node;
  if (store.slots[slot] !== undefined || slot in store.slots) return store.slots[slot];
  const underWay = store.pending?.get(node);
  if (underWay) return joined(underWay, node, frame);
  if (frame.requester) return withoutOverrides(node, frame, create);

  const { attempt } = frame;
  const keep = (value: unknown) => {
    store.record(node, attempt);
    return (store.slots[slot] = value);
  };
  const value = create(node, frame, undefined);
  if (!frame.wait || !Job.is(value)) return keep(value);
  (store.pending ??= new Map()).set(node, value);
  return value.onSettled((succeeded) => {
    store.pending!.delete(node);
    if (succeeded) keep(value.value);
  });
}

/** With `allowCaptive`, a parent's scoped instance may be built while a child waits for a singleton. */
function withoutOverrides(node: GraphNode, outer: Frame, create: Create): unknown {
  const frame = innerFrame(outer, node, outer.store, node);
  frame.requester = undefined;
  const before = ambient.frame;
  ambient.frame = frame;
  try {
    return perScope(node, frame, create);
  } catch (error) {
    throw explain(error, frame);
  } finally {
    ambient.frame = before;
  }
}

/** One instance for each call of `resolve`. */
export function perResolution(node: GraphNode, frame: Frame, create: Create): unknown {
  const instances = resolutionOf(frame);
  if (instances.has(node)) {
    const known = instances.get(node);
    return Job.is(known) ? joined(known, node, frame) : known;
  }
  const value = create(node, frame, undefined);
  instances.set(node, value);
  if (!Job.is(value)) return value;
  return value.onSettled((succeeded) =>
    succeeded ? instances.set(node, value.value) : instances.delete(node),
  );
}

/** Kept apart by owner, so that nothing made for a scope or child goes into a parent's singleton. */
export function resolutionOf(frame: Frame): Map<GraphNode, unknown> {
  const resolution = ((frame.top ?? frame).resolution ??= new Map() as Resolution);
  return remember(
    resolution,
    frame.requester ? frame.build! : frame.store,
    () => new Map<GraphNode, unknown>(),
  );
}
