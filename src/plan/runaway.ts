import { Lifecycle } from '../declare/lifecycle.js';
import { NONE } from '../link/binding.js';
import { MAX_DEPTH, TOO_DEEP } from '../link/faults.js';
import { isVisible, reach, type GraphNode } from '../link/node.js';
import { cycleFailure, failure } from './failures.js';
import type { Frame } from './frame.js';

const closures = new WeakMap<readonly GraphNode[], ReadonlyMap<GraphNode, unknown>>();

/** Stops a run-time request that would come back to one of those who are asking, or go too deep. */
export function refuseRunaway(frame: Frame): void {
  const entry = frame.entry!;
  if (entry.built) return;
  if (frame.depth + entry.height > MAX_DEPTH) throw failure(TOO_DEEP, frame);
  // Singletons know when they are being built; this is for all the others.
  let rebuilt = entry.deps.length ? closures.get(entry.deps) : undefined;
  if (!rebuilt) {
    rebuilt = reach([entry], (node) => (node.lifecycle === Lifecycle.Singleton ? NONE : node.deps));
    if (entry.deps.length) closures.set(entry.deps, rebuilt);
  }
  // Beneath a `factory` call the arguments differ, so recursion there may well end.
  for (let at = frame; at.outer && at.args === at.outer.args; at = at.outer) {
    const { via, outer, asked } = at;
    const again = asked && via && outer.live && outer.store === frame.store && rebuilt.has(via);
    if (again && isVisible(via) && via.lifecycle !== Lifecycle.Singleton) {
      throw cycleFailure(frame, via);
    }
  }
}
