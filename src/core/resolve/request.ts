// Turns what someone asks a container or scope for into a frame, ready to be entered.
import type { IncludedModule, Origin } from '../bind/binding.js';
import { find } from '../bind/look-up.js';
import { unlisted } from '../bind/warnings.js';
import { warnIfClosed } from '../closing/already-closed.js';
import { noteAskedElsewhere } from '../closing/dependencies.js';
import { currentContext } from '../context/ambient.js';
import { constructionOf, refuseIfDisposed, type Context } from '../context/context.js';
import { BUILT_IN } from '../declare/built-in-tokens.js';
import { tokenIn } from '../declare/query.js';
import { isToken } from '../declare/token.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { waysToScoped } from '../link/check.js';
import type { Graph, GraphNode } from '../link/graph.js';
import { captive } from '../link/messages.js';
import { checked } from '../link/report.js';
import { addRuntimeDep, requestNode } from '../link/requests.js';
import { namesOf } from '../link/walk.js';
import { vetted } from '../link/warnings.js';
import { failureAt, markLocated } from '../store/errors.js';
import { firstFrame, pathTo, type Frame } from '../store/frame.js';
import type { Store } from '../store/store.js';
import { askingChildOf, noteDependency, pendingOwnerOf } from './children/pending-owner.js';
import { refuseRunaway } from './runaway.js';

/**
 * The frame in which to resolve `dep`. Asked from within a construction in the same container,
 * `dep` is a dependency of what is being constructed, like a declared one. `seenBy` has the module
 * whose view counts, where that is not the context's.
 */
export function request(
  store: Store,
  dep: unknown,
  context = currentContext(),
  seenBy?: Origin,
): Frame {
  refuseIfDisposed(store, context);
  const outer = constructionOf(context);
  if (outer?.waiting.future?.abandoned) throw outer.waiting.future.abandoned;
  if (isAsking(context, store)) return refuseRunaway(dependencyFrame(context, store, dep, seenBy));

  const { graph } = store;
  const own = context?.kind === 'run' && context.store === store ? context : undefined;
  const module = (seenBy ?? own)?.module;
  const token = tokenIn(dep);
  if (isToken(token)) graph.refresh(token);
  if (outer?.node?.graph === graph) {
    addRuntimeDep(outer.node, requestNode(graph, dep, undefined, undefined, !outer.singleton));
  }
  const entry = entryFor(graph, dep, module, outer);
  if (outer && outer.node?.graph !== graph) noteAskedElsewhere(outer, store, entry);
  if (!store.isOpen) warnIfClosed(store, entry);
  if (!module && isToken(dep)) graph.entries.set(dep, entry);
  return refuseRunaway(firstFrame(store, entry, outer));
}

/** Whether a constructor or factory is running in `context`, and `store` is the one that it serves. */
export function isAsking(context: Context | undefined, store: Store): context is Frame {
  if (context?.kind !== 'frame' || !context.node || context.finished) return false;
  return store === context.store || store === pendingOwnerOf(context)?.child;
}

function entryFor(graph: Graph, dep: unknown, module?: IncludedModule, outer?: Frame): GraphNode {
  const isPlainToken = isToken(dep) && !BUILT_IN.has(dep) && !graph.edgeHook?.covers(dep);
  // Without a request node, asking for ever new unknown names leaves nothing behind in the graph.
  if (!isPlainToken || outer) {
    return checkedFor(outer, requestNode(graph, dep, module, undefined, true));
  }
  graph.catchUp();
  const found = find(graph.table, dep, module);
  return checked(vetted(undefined, graph.nodeOf(found), dep, unlisted(graph.table, found, module)));
}

/** The frame for what the running constructor of `outer` asks of `asked`. */
function dependencyFrame(outer: Frame, asked: Store, dep: unknown, seenBy?: Origin): Frame {
  const { store, node } = noteDependency(outer, asked, dep, seenBy);
  const entry = checkedFor(outer, node);
  if (!store.isOpen) warnIfClosed(store, entry);
  const { singleton, resolution, args } = outer;
  if (singleton && entry.reachesScoped && !store.graph.rules.allowCaptive) {
    const [way] = waysToScoped(entry);
    if (way) {
      const fault = captive(singleton.binding.token, way.at(-1)!.binding.token);
      throw failureAt(fault, outer.node, { path: [...pathTo(outer), ...namesOf(way)] });
    }
  }
  const owner = asked === askingChildOf(outer) ? outer.owner : store;
  const consumer = entry.binding.kind === 'consumer' ? outer.consumer : outer.node;
  return { ...firstFrame(store, entry, outer), owner, resolution, singleton, args, consumer };
}

/** What a request node asks for. A fault in it is thrown with the path through `outer`. */
function checkedFor(outer: Frame | undefined, node: GraphNode): GraphNode {
  try {
    return checked(node, () => pathTo(outer)).deps[0]!;
  } catch (error) {
    throw outer && error instanceof UnthreadError ? markLocated(error) : error;
  }
}
