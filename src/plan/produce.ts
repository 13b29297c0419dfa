import { Lifecycle } from '../declare/lifecycle.js';
import type { Consumer } from '../declare/built-in-tokens.js';
import { spare } from '../declare/owned.js';
import type { Class } from '../declare/token.js';
import { isAsync } from '../link/binding.js';
import { nameOf } from '../link/faults.js';
import { faultOf, isPlainAlias, isVisible, type GraphNode } from '../link/node.js';
import { ambient, during, masked, needsMask } from './ambient.js';
import { compile, isCompilable } from './compile.js';
import { constructLater, factoryOf, makes } from './construct.js';
import { deferred } from './deferred.js';
import { explain, failure, notStarted, unbound } from './failures.js';
import { topFrame, type Frame, type Resolver } from './frame.js';
import { HOT } from './hot.js';
import { Job } from './job.js';
import { track } from './ownership.js';
import { refuseRunaway } from './runaway.js';
import { perResolution, perScope } from './scoped.js';
import { beginBuild, buildInPlace, canBuildInPlace, runBuild, share } from './singletons.js';
import type { Store } from './store.js';

/** Resolves the entry of a new frame. Every resolution, and every run-time request, passes here. */
export function enter(frame: Frame): unknown {
  if (frame.top === undefined && needsMask(frame.store)) return masked(frame.store, enter, frame);
  const node = frame.entry!;
  const { consumer } = frame;
  const before = ambient.frame;
  ambient.frame = frame;
  try {
    if (frame.outer !== undefined) refuseRunaway(frame);
    if (node.lifecycle !== Lifecycle.Singleton && !frame.wait && frame.requester === undefined) {
      // Until a node is compiled, `plan` counts how often it was entered.
      const { plan = 0 } = node;
      if (typeof plan === 'function') return (plan as Resolver)(frame, consumer);
      node.plan = (plan as number) + 1;
      if (plan === HOT && isCompilable(node)) return compile(node, produce)(frame, consumer);
    }
    return produce(node, frame, consumer);
  } catch (error) {
    throw explain(error, frame);
  } finally {
    ambient.frame = before;
    frame.live = false;
  }
}

/** The value of `node` as its lifecycle has it. In a frame that may wait, that can be a job. */
function produce(node: GraphNode, frame: Frame, consumer: GraphNode | undefined): unknown {
  while (isPlainAlias(node)) node = node.deps[0]!;
  if (node.built) return node.value;
  switch (node.lifecycle) {
    case Lifecycle.Singleton:
      if (node.source ?? node.build ?? frame.requester) return share(node, frame, create);
      if (canBuildInPlace(frame)) return buildInPlace(node, frame, create);
      return runBuild(beginBuild(node, frame), node, frame, create);
    case Lifecycle.ContainerScoped:
      return perScope(node, frame, create);
    case Lifecycle.ResolutionScoped:
      return perResolution(node, frame, create);
    default:
      return makes(node) ? create(node, frame, consumer) : supply(node, frame, consumer);
  }
}

/** Gathers the dependencies of `node` and makes a new value from them. */
function create(node: GraphNode, frame: Frame, consumer: GraphNode | undefined): unknown {
  const { deps } = node;
  let waits = isAsync(node.binding);
  // Within a job the dependencies go first, as one of them may turn out to close a cycle.
  if (waits && !frame.wait && !frame.job) throw notStarted(frame, node);
  const count = deps.length;
  const args = new Array<unknown>(count);
  for (let index = 0; index < count; index++) {
    const dep = deps[index]!;
    if (dep.built) args[index] = dep.value;
    else {
      args[index] = produce(dep, frame, handsOn(node, index) ? consumer : node);
      waits ||= frame.wait && Job.is(args[index]);
    }
  }
  if (waits) {
    if (frame.wait) return constructLater(node, frame, consumer, args);
    throw notStarted(frame, node);
  }
  frame.node = node;
  frame.consumer = consumer;
  const value =
    node.binding.kind === 'class'
      ? new (node.binding.target as Class)(...args)
      : factoryOf(node, frame)(...args);
  if (makes(node)) track(frame, node, value);
  return value;
}

/** Whether, for dependency `index`, the consumer is not `node` but whoever needed `node`. */
function handsOn(node: GraphNode, index: number): boolean {
  const { kind } = node.binding;
  return (
    !makes(node) ||
    node.deps[index]!.binding.kind === 'consumer' ||
    (kind === 'wrap' && index === 0)
  );
}

/** The value of a node that is not a provider of its own. */
function supply(node: GraphNode, frame: Frame, consumer: GraphNode | undefined): unknown {
  const { kind, token, target } = node.binding;
  switch (kind) {
    case 'perScope':
      for (let store: Store | undefined = frame.store; store?.isScope; store = store.parent) {
        if (node.slot in store.slots) return store.slots[node.slot];
      }
      return produce(node.deps[0]!, frame, consumer);
    case 'argument':
      return frame.args!.get(token);
    case 'container':
      frame.store.exposed = true;
      return frame.store.front;
    case 'consumer':
      return consumer && describeConsumer(consumer);
    case 'lazy':
    case 'delay':
    case 'maker':
      return deferred(node, frame, consumer, enter);
    case 'parent':
      return spare(fromParent(node, frame));
    case 'parents':
      return (fromParent(node, frame) as unknown[]).map(spare);
    case 'list':
      return (target as { isolated?: boolean }).isolated
        ? inOwnResolution(node, frame, consumer)
        : create(node, frame, consumer);
    case 'unbound':
      throw unbound(frame, node);
    case 'fault':
      throw failure(faultOf(node)!, frame, node);
    default:
      return create(node, frame, consumer);
  }
}

/** The tsyringe parent's instances are shared by all, so `use` in them sees the root and no child or scope. */
function fromParent(node: GraphNode, frame: Frame): unknown {
  frame.node = node;
  const { root } = frame.store;
  return masked(
    root,
    during,
    topFrame(root, undefined, frame),
    node.binding.target as () => unknown,
  );
}

function inOwnResolution(node: GraphNode, frame: Frame, consumer: GraphNode | undefined): unknown {
  const top = frame.top ?? frame;
  const { resolution } = top;
  top.resolution = undefined;
  try {
    return create(node, frame, consumer);
  } finally {
    top.resolution = resolution;
  }
}

function describeConsumer(consumer: GraphNode): Consumer | undefined {
  const { kind, token, target, module } = consumer.binding;
  if (!isVisible(consumer)) return undefined;
  return { name: nameOf(kind === 'class' ? target : token), module: module?.name };
}
