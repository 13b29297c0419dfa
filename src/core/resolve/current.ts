// The function that `current` or `currentAsync` injects. It resolves in the scope of the call, for
// the holder's module.
import { NONE } from '../../shared/collections.js';
import { reachable } from '../../shared/search.js';
import { isAsync, isConstant } from '../bind/binding.js';
import { ambient, currentContext } from '../context/ambient.js';
import { constructionOf } from '../context/context.js';
import { tokenIn, type CurrentQuery } from '../declare/query.js';
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { waysToScoped } from '../link/check.js';
import type { GraphNode } from '../link/graph.js';
import { linked } from '../link/link.js';
import { isSingleton } from '../link/walk.js';
import { failure, failureAt } from '../store/errors.js';
import { firstFrame, type Frame } from '../store/frame.js';
import { askingChildOf, pendingOwnerOf } from './children/pending-owner.js';
import { enterAsync } from './enter-async.js';
import { request } from './request.js';

export function currentFunction(
  node: GraphNode,
  query: CurrentQuery,
  origin: Frame,
  enter: (frame: Frame) => unknown,
): () => unknown {
  const token = tokenIn(query);
  let owner = origin.store;
  pendingOwnerOf(origin)?.afterwards((home) => (owner = home));
  const ownScope = owner.isScope ? owner.handle : undefined;
  const targetOf = () => linked(node.deferred!).deps[0]!;
  if (hasFallback(targetOf())) node.graph.lasting.add(token);

  const get = () => {
    const context = currentContext() ?? ambient.fallback;
    const isBuilding = context?.kind === 'frame' && !context.finished;
    // A singleton that is being built is outside any scope, even if a request set it off.
    if (isBuilding && context.singleton && hasFallback(targetOf())) {
      return enter(firstFrame(owner, targetOf(), context));
    }
    let at =
      context?.kind === 'frame'
        ? (askingChildOf(context) ?? context.store).handle
        : context?.handle;
    // What belongs to a scope never sees another, even if code from there calls it.
    const own = ownScope ?? owner.handle;
    if (!at?.isUnder(own)) {
      if (!ownScope && needsScope(linked(node.deferred!))) {
        throw failure(outsideScope(query), constructionOf(context));
      }
      at = own;
    }
    if (!at.store.isOpen && hasFallback(targetOf())) {
      for (; at && !at.store.isOpen; at = at.parent) {
        const values = at.lastValues ?? at.store.lastingValues();
        if (values.has(token)) return values.get(token);
      }
      if (!at) return targetOf().deps[0]!.value;
    }
    if (query.isAsync) return enterAsync(enter, at.store, query.token, context, node.binding);
    const frame = request(at.store, query.token, context, node.binding);
    try {
      return enter(frame);
    } catch (error) {
      throw withRemedy(error, frame.entry, node, token);
    }
  };
  return query.isAsync ? () => new Promise((resolve) => resolve(get())) : get;
}

/** No `start` makes ready what is asynchronous in each scope, so only `currentAsync` can help there. */
function withRemedy(error: unknown, entry: GraphNode, node: GraphNode, token: unknown): unknown {
  if (!(error instanceof UnthreadError) || error.code !== 'NOT_STARTED') return error;
  const beneath = reachable([entry], (each) => (isSingleton(each) ? NONE : each.deps));
  if (!beneath.some((each) => isAsync(each.binding) && !isSingleton(each))) return error;
  const name = nameOf(token);
  const summary = `${error.path.at(-1)} is not ready yet, and the function from current(${name}) cannot wait for it.`;
  const fix = `Inject currentAsync(${name}) in its place, and await each call.`;
  return failureAt({ code: 'NOT_STARTED', summary, fix }, node, { path: error.path });
}

function needsScope(target: GraphNode): boolean {
  return waysToScoped(target).some((way) => !hasFallback(way.at(-1)!));
}

/** Whether it is a `perScope` token with a default, or with a value on the container. */
function hasFallback({ binding, deps }: GraphNode): boolean {
  return binding.kind === 'perScope' && isConstant(deps[0]!.binding);
}

/** The container's own instance would otherwise serve every caller, unnoticed. */
function outsideScope(query: CurrentQuery): Fault {
  return {
    code: 'NO_CONTEXT',
    summary: `The function from current${query.isAsync ? 'Async' : ''}(${nameOf(tokenIn(query))}) was called outside any scope of its container.`,
    fix: "Call it beneath runInScope() or scope.run(). For a request, mount the framework's adapter.",
  };
}
