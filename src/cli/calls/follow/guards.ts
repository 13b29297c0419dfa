// Keeps track of whether the code at hand is certain to run, and its failure certain to matter.
import type { AnyNode } from 'acorn';
import type { Frame, Guard, Value } from './model.js';

/**
 * The guard beneath a condition. One that tests data is no guard, since some call will pass it. One
 * that tests a setting, a constant or what the container gives may never be passed in this app.
 */
export function guardBeneath(test: Value, outer: Guard | undefined): Guard | undefined {
  if (test.kind === 'data') return outer;
  const asked = test.kind === 'fixed' && test.asked !== undefined ? [test.asked] : [];
  return { why: outer?.why ?? 'condition', asked: [...(outer?.asked ?? []), ...asked] };
}

export function guarded<T>(frame: Frame, test: Value, follow: () => T): T {
  return withGuard(frame, guardBeneath(test, frame.guard), follow);
}

export function caught<T>(frame: Frame, follow: () => T): T {
  return withGuard(frame, { why: 'catch', asked: frame.guard?.asked ?? [] }, follow);
}

function withGuard<T>(frame: Frame, guard: Guard | undefined, follow: () => T): T {
  const before = frame.guard;
  frame.guard = guard;
  const result = follow();
  frame.guard = before;
  return result;
}

/** Whether a statement may skip those after it. A `throw` does not count, as the call fails either way. */
export function mayLeave(node: AnyNode | null | undefined): boolean {
  switch (node?.type) {
    case 'ReturnStatement':
    case 'ContinueStatement':
    case 'BreakStatement':
      return true;
    case 'BlockStatement':
      return node.body.some(mayLeave);
    case 'IfStatement':
      return mayLeave(node.consequent) || mayLeave(node.alternate);
    case 'TryStatement':
      return mayLeave(node.block) || mayLeave(node.handler?.body);
    default:
      return false;
  }
}
