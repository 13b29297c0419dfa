import { Lifecycle } from '../declare/lifecycle.js';
import { processWide } from '../declare/process-wide.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { messageOf } from '../shared/text.js';
import type { Fault } from '../link/binding.js';
import { namesOf } from '../link/check.js';
import { cycle, nameOf, TOO_DEEP } from '../link/faults.js';
import { isVisible, type GraphNode } from '../link/node.js';
import { pathTo, type Frame } from './frame.js';

/** Errors that already carry the whole path, and so pass through constructors as they are. */
const located = processWide('located', new WeakSet<object>());

export function locate(error: UnthreadError): UnthreadError {
  located.add(error);
  return error;
}

export function failure(
  { code, summary, fix }: Fault,
  frame: Frame | undefined,
  node = frame?.node,
  beyond: readonly GraphNode[] = [],
): UnthreadError {
  const path = [...pathTo(frame, node), ...namesOf(beyond)];
  return locate(
    new UnthreadError(code, summary, { path, module: node?.binding.module?.name, fix }),
  );
}

/** What to throw for something that was thrown beneath `frame`. */
export function explain(cause: unknown, frame: Frame): unknown {
  if (located.has(cause as object)) return cause;
  const node = frame.node ?? frame.entry!;
  // No regular expression here: compiling one on a full stack ends the process.
  const text = cause instanceof RangeError ? cause.message : messageOf(cause);
  const overflow = text.includes('call stack') || text.includes('too much recursion');
  const path = pathTo(frame);
  // On a short path, an overflow is the constructor's own.
  if (overflow && path.length > 100) return failure(TOO_DEEP, frame);
  const subject = isVisible(node) ? nameOf(node.binding.token) : 'An interceptor or transform';
  const summary = `${subject} failed: ${text}`;
  const fix = "See this error's cause. The failure is not cached, so a later call tries again.";
  const module = node.binding.module?.name;
  return locate(new UnthreadError('CONSTRUCTION_FAILED', summary, { path, module, fix, cause }));
}

/** The path goes to `node` and then along `beyond`, and is cut where it first meets itself. */
export function cycleFailure(
  frame: Frame,
  node: GraphNode | undefined,
  beyond: readonly GraphNode[] = [],
): UnthreadError {
  const names = [...pathTo(frame, node), ...namesOf(beyond)];
  const end = names.findIndex((name, index) => names.indexOf(name) < index);
  const path = end < 0 ? names : names.slice(0, end + 1);
  const { code, summary, fix } = cycle(path.at(-1));
  return locate(
    new UnthreadError(code, summary, { path, module: node?.binding.module?.name, fix }),
  );
}

export function notStarted(frame: Frame, node: GraphNode): UnthreadError {
  const summary = `${nameOf(node.binding.token)} is asynchronous, or waits for something that is, and is not ready.`;
  let fix = 'Use resolveAsync(), or give it Lifecycle.Singleton and await start().';
  if (frame.depth) fix = 'List it in deps, or await resolveAsync() for it.';
  if (node.variant) {
    fix = 'factory() cannot wait. Do the asynchronous part in a singleton that it depends on.';
  }
  if (node.lifecycle === Lifecycle.Singleton && !frame.depth) {
    const shared = frame.requester ? 'the parent container, which owns it' : 'the container';
    fix = `Await start() on ${shared} first, or use resolveAsync().`;
  }
  return failure({ code: 'NOT_STARTED', summary, fix }, frame, node);
}

export function unbound(frame: Frame, node: GraphNode): UnthreadError {
  const name = nameOf(node.binding.target);
  const summary = `${name} is per-scope, and has no value here.`;
  const fix = `Resolve it from a scope that binds it: createScope().bind(${name}, value).`;
  return failure({ code: 'MISSING', summary, fix }, frame, node);
}

export const DISPOSED: Fault = {
  code: 'DISPOSED',
  summary: 'This container or scope, or one that it was made from, is disposed.',
  fix: 'Finish the work that uses it before you call dispose().',
};
