// The warnings for a result whose owner is in doubt.
import { NONE, remember } from '../../shared/collections.js';
import { warn } from '../../shared/warn.js';
import { makesInstance, type Binding } from '../bind/binding.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import type { Frame } from '../store/frame.js';
import { dependenciesOf, disposalsFrom } from './dependencies.js';
import { disposerOf } from './disposer.js';
import { classOf, isCopyOf, looksLike, mayBeView, replacesDisposer } from './views.js';

/** For each node: the class of its result, and how much it had asked for, when it was last examined. */
const examined = new WeakMap<GraphNode, { type: unknown; asked: number | undefined }>();

/** For a result that is closed by its disposer `key`, though that may close something else too. */
export function warnIfUnclear(
  frame: Frame,
  node: GraphNode,
  instance: object,
  key: PropertyKey,
  args: readonly unknown[],
): void {
  const type: unknown = Object.getPrototypeOf(instance);
  const asked = node.runtimeDeps?.size;
  const last = examined.get(node);
  if (last && last.type === type && last.asked === asked) return;
  examined.set(node, { type, asked });
  // Two deep finds the client inside a repository. To go through all would slow a large app's start.
  examine(frame, node, instance, key, dependenciesOf(frame, node, args, 2));
}

function examine(
  { store }: Frame,
  node: GraphNode,
  instance: object,
  key: PropertyKey,
  deps: Map<unknown, Binding>,
): void {
  const find = (test: (dep: unknown, binding: Binding) => unknown) =>
    [...deps].find(([dep, binding]) => test(dep, binding))?.[1];
  // A closure may hold an instance that the provider has never asked for.
  const above = mayBeView(instance) ? disposalsFrom(store.parent) : NONE;
  const original =
    find((dep) => isCopyOf(instance, dep, key)) ??
    above.find(({ instance: other }) => !deps.has(other) && looksLike(instance, other, key))?.node
      .binding;
  if (original) return warnOf(node, 'possibleView', original);

  // Libraries hand out objects that close what they were built on, as Kysely's `withSchema` does.
  // Nothing tells such an object from a client of its own.
  const type = node.binding.kind !== 'class' && classOf(instance);
  if (!type || replacesDisposer(instance, key)) return;
  const isOfOneClass = (dep: unknown) => {
    const other = classOf(dep);
    return other && (isA(type, other) || isA(other, type));
  };
  const base = find(isOfOneClass) ?? (node.graph.rules.strict && find(isClosedByContainer));
  if (base) warnOf(node, 'builtOn', base);
}

function isA(prototype: object, base: object): boolean {
  return prototype === base || Object.prototype.isPrototypeOf.call(base, prototype);
}

function isClosedByContainer(value: unknown, binding: Binding): unknown {
  if (value === undefined || !makesInstance(binding)) return false;
  return binding.options.onDispose ?? disposerOf(Object(value) as object);
}

const DOUBTS = {
  lent: () =>
    'an object that other code has bound or passed to a factory() function, so it is left open',
  likelyView: (dep: string) => `an object that looks like a view of ${dep}, so it is left open`,
  possibleView: (dep: string) =>
    `an object whose disposer may be that of ${dep}, so closing it may close that too`,
  builtOn: (dep: string) =>
    `an instance of a class that may be built on ${dep}, so closing it may close that too`,
};

/** What each root container has printed, so that a thousand children print one mistake once. */
const printed = new WeakMap<object, Set<string>>();

export function warnOf(
  { binding, graph }: GraphNode,
  doubt: keyof typeof DOUBTS,
  dep = binding,
): void {
  const subject = `The ${binding.kind === 'wrap' ? 'wrap' : 'provider'} of ${nameOf(binding.token)}`;
  const message = `${subject} gave ${DOUBTS[doubt](nameOf(dep.token))}. Give it onDispose: false to leave it open, or onDispose: true if it is its own to close.`;
  const known = remember(printed, graph.rules, () => new Set<string>());
  if (!known.has(message)) warn({ code: 'UNCLEAR_OWNER', message });
  known.add(message);
}
