// The resolver: from a checked node to its value. Three other concerns each come in at one line,
// marked "Seam". To follow a plain singleton or transient, read past them.
import { makesInstance } from '../bind/binding.js';
import { ambient, isInOtherStore, runInStore } from '../context/ambient.js';
import { Lifecycle } from '../declare/lifecycle.js';
import type { GraphNode } from '../link/graph.js';
import { isPlainAlias } from '../link/walk.js';
import { cycleFailure, explain } from '../store/errors.js';
import { innerFrame, pathTo, type Frame, type Step } from '../store/frame.js';
import { involvesChild, parentsFrame, share, usesParentsScoped } from './children/share.js';
import { fastLane } from './compile/fast-lane.js';
import { consumerOf } from './consumer.js';
import { factoryOf } from './factories.js';
import { warnOfHiddenClass } from './hidden-class.js';
import { initialise } from './initialise.js';
import { cellOf, keep } from './instances.js';
import { supply } from './supply.js';
import { creatorThatWaits, mayHaveToWait } from './waiting/create-or-wait.js';

/** Runs a frame: makes it the current context, takes `step` at its entry, and explains any error. */
export function enter(frame: Frame, step?: Step): unknown {
  step ??= firstStep(frame);
  if (isInOtherStore(frame.store) && !isPartOfCaller(frame)) {
    return runInStore(frame.store, enter, frame, step);
  }
  const before = ambient.context;
  ambient.context = frame;
  try {
    return step(frame.entry, frame, frame.consumer);
  } catch (error) {
    throw explain(error, frame);
  } finally {
    ambient.context = before;
    frame.finished = true;
  }
}

/** Apart from `enter`, which has to stay short for V8 to inline it into a request. */
function firstStep(frame: Frame): Step {
  // Seam, compilation: a node that is resolved often gets a function of its own.
  return fastLane(frame, valueOf) ?? valueOf;
}

/** The value of `node`: the one that its lifecycle keeps, or else a new one. */
function valueOf(node: GraphNode, frame: Frame, consumer: GraphNode | undefined): unknown {
  while (isPlainAlias(node)) node = node.deps[0]!;
  if (node.built) return node.value;
  // Seam, waiting: what is asynchronous, or may need something that is, can give a future for now.
  const make = mayHaveToWait(node, frame) ? createOrWait : create;

  switch (node.lifecycle) {
    case Lifecycle.Singleton:
      // Seam, children: a child may use its parent's instance, or have to build its own.
      if (involvesChild(node, frame)) return share(node, frame, singleton, createOrWait);
      return singleton(node, innerFrame(frame, node, frame.store.containerOf(node.graph)), make);
    case Lifecycle.ContainerScoped:
      if (node.slot in frame.store.slots) return frame.store.slots[node.slot];
      if (usesParentsScoped(node, frame)) return enter(parentsFrame(node, frame), valueOf);
      if (frame.owner === frame.store) return make(node, frame, undefined);
      return enter(innerFrame(frame, node, frame.store), make);
    case Lifecycle.ResolutionScoped:
      return cellOf(node, frame).built ? cellOf(node, frame).value : make(node, frame, undefined);
    case Lifecycle.Transient:
      if (makesInstance(node.binding)) return make(node, frame, consumer);
      return supply(node, frame, consumer, { valueOf, make, enter });
  }
}

/**
 * Builds a singleton in a frame of its own container, whichever scope asked for it. This runs the
 * frame as `enter` does. Calling that would shorten the longest chain that fits on the stack.
 */
function singleton(node: GraphNode, frame: Frame, make: Step): unknown {
  if (node.constructing) throw cycleFailure(pathTo(frame, node), node);
  if (isInOtherStore(frame.store)) return runInStore(frame.store, singleton, node, frame, make);
  const before = ambient.context;
  ambient.context = frame;
  node.constructing = true;
  try {
    return make(node, frame, undefined);
  } catch (error) {
    throw explain(error, frame);
  } finally {
    node.constructing = false;
    ambient.context = before;
    frame.finished = true;
  }
}

/** Makes a new value from those of the node's dependencies, and keeps it as its lifecycle says. */
function create(
  node: GraphNode,
  frame: Frame,
  consumer: GraphNode | undefined,
  args = argumentsOf(node, frame, consumer),
): unknown {
  const { binding } = node;
  frame.node = node;
  frame.consumer = consumer;
  const isPlainClass = binding.kind === 'class' && !binding.options.fields;
  const value = isPlainClass ? new binding.target(...args) : factoryOf(node, frame)(...args);
  if (isPlainClass && !args.length) warnOfHiddenClass(node, binding.target, value);
  if (makesInstance(binding)) initialise(frame, node, value, args);
  keep(node, frame, value);
  return value;
}

function argumentsOf(node: GraphNode, frame: Frame, consumer: GraphNode | undefined): unknown[] {
  const { deps } = node;
  const args = new Array<unknown>(deps.length);
  for (let index = 0; index < deps.length; index++) {
    const dep = deps[index]!;
    args[index] = dep.built ? dep.value : valueOf(dep, frame, consumerOf(node, index, consumer));
  }
  return args;
}

const createOrWait = creatorThatWaits(argumentsOf, create);

/** What a constructor asks for at run time belongs to that construction, and keeps its context. */
function isPartOfCaller({ caller, resolution }: Frame): boolean {
  return !!caller?.asked && caller.frame.resolution === resolution;
}
