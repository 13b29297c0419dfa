// Stops a run-time request that would come back to one of those who are asking, or go too deep.
// A singleton knows when it is being built, so this is for all the others.
import { NONE, remember } from '../../shared/collections.js';
import { reach } from '../../shared/search.js';
import type { GraphNode } from '../link/graph.js';
import { MAX_DEPTH, TOO_DEEP } from '../link/messages.js';
import { isNamed, isSingleton } from '../link/walk.js';
import { cycleFailure, failure } from '../store/errors.js';
import { pathTo, type Frame } from '../store/frame.js';

/** By a node's `deps`, which are a new list each time that it is linked. */
const knownReach = new WeakMap<readonly GraphNode[], ReadonlyMap<GraphNode, unknown>>();

/** Gives `frame` back if it may be entered. */
export function refuseRunaway(frame: Frame): Frame {
  const { entry, caller } = frame;
  if (!caller || entry.built) return frame;
  if (caller.depth + entry.height > MAX_DEPTH) throw failure(TOO_DEEP, frame);

  const find = () => reach([entry], (node) => (isSingleton(node) ? NONE : node.deps));
  const builtAnew = entry.deps.length ? remember(knownReach, entry.deps, find) : find();
  // Beneath a `factory()` call the arguments differ, so recursion there may well end.
  for (let at = frame; at.caller && at.args === at.caller.frame.args; at = at.caller.frame) {
    const { frame: outer, node, asked } = at.caller;
    const isAsking = asked && node && !outer.finished && outer.store === frame.store;
    if (isAsking && builtAnew.has(node) && isNamed(node) && !isSingleton(node)) {
      throw cycleFailure(pathTo(frame, node), node);
    }
  }
  return frame;
}
