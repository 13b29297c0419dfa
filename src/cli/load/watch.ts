// Watches the app's file through the core's observer: where it declares things, and which graph is described.
import 'unthread/core';
import type { Graph, GraphNode, Observer } from '../../core/seams.js';

/** The linked graph behind a description. */
export interface Linked {
  /** The first is the container's own. The others have other branches of a `choose`. */
  readonly graphs: readonly Graph[];
  /** The node for each `id` in the description. */
  readonly nodes: readonly GraphNode[];
}

export interface Watched {
  /** The stack on which each token, provider, module, class, table and late binding was declared. */
  readonly stacks: Map<unknown, readonly NodeJS.CallSite[]>;
  /** What was described last. An older copy of the package does not tell. */
  linked?: Linked;
}

/** Enough to get past a decorator's helpers, or a function that wraps `provide`. */
const FRAMES = 12;

/** Every copy of the package in the process reports to the one observer. */
export function watch(): Watched {
  const host = globalThis as unknown as Record<symbol, { observer: Observer<Graph, GraphNode> }>;
  const { observer } = host[Symbol.for('unthread')]!;
  const watched: Watched = { stacks: new Map() };
  observer.onDeclared = (thing) => watched.stacks.set(thing, currentStack());
  observer.onDescribed = (graphs, nodes) => (watched.linked = { graphs, nodes });
  return watched;
}

function currentStack(): NodeJS.CallSite[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  try {
    Error.stackTraceLimit = FRAMES;
    Error.prepareStackTrace = (_, sites) => sites;
    Error.captureStackTrace(holder, currentStack);
    return Array.isArray(holder.stack) ? (holder.stack as NodeJS.CallSite[]) : [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
