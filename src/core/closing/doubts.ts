// The warnings for a result whose owner is in doubt.
import { NONE } from '../../shared/collections.js';
import { warn } from '../../shared/warn.js';
import { makesInstance, type Binding } from '../bind/binding.js';
import { nameOf } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { dependenciesOf, openDisposals, type Result } from './dependencies.js';
import { disposerOf } from './disposer.js';
import { areOfOneClass, closesAsItsClass, looksLike, mayBeView } from './views.js';

/** For each node: the class of its result, and how much it had asked for, when it was last examined. */
const examined = new WeakMap<GraphNode, { type: unknown; asked: number | undefined }>();

/**
 * Libraries hand out objects that close what they were built on, as Kysely's `withSchema` does.
 * Nothing tells such an object from a client of its own, so it is closed, with a warning.
 */
export function warnIfUnclear(result: Result, key: PropertyKey): void {
  const { frame, node, instance } = result;
  const [type, asked] = [Reflect.getPrototypeOf(instance), node.runtimeDeps?.size];
  const last = examined.get(node);
  if (last && last.type === type && last.asked === asked) return;
  examined.set(node, { type, asked });

  // Two deep finds the client inside a repository. To go through all would slow a large app's start.
  const deps = [...dependenciesOf(result, 2)];
  const find = (test: (dep: unknown, binding: Binding) => unknown) =>
    deps.find(([dep, binding]) => test(dep, binding))?.[1];
  const base =
    node.binding.kind !== 'class' &&
    closesAsItsClass(instance, key) &&
    // A child or scope closes only what is its own.
    !areOfOneClass(instance, frame.store.container) &&
    (find((dep) => areOfOneClass(instance, dep)) ?? (node.graph.rules.strict && find(getsClosed)));
  if (base) return warnOf(node, 'builtOn', base);

  // A closure may hold an instance that the provider has never asked for.
  const above = mayBeView(instance) ? openDisposals(frame.store.parent) : NONE;
  for (const { instance, node } of above) deps.push([instance, node.binding]);
  const original = find((dep) => looksLike(instance, dep, key));
  if (original) warnOf(node, 'possibleView', original);
}

/** Whether a container will close `value`, which `binding` gave. */
function getsClosed(value: unknown, binding: Binding): unknown {
  if (value === undefined || !makesInstance(binding)) return false;
  return binding.options.onDispose ?? disposerOf(Object(value) as object);
}

const DOUBTS = {
  lent: () => 'an object that other code has bound or passed to a factory() function',
  likelyView: (dep: string) => `an object that looks like a view of ${dep}`,
  possibleView: (dep: string) => `an object whose disposer may be that of ${dep}`,
  builtOn: (dep: string) => `an instance of a class that may be built on ${dep}`,
};

export function warnOf(node: GraphNode, doubt: keyof typeof DOUBTS, dep = node.binding): void {
  const { kind, token } = node.binding;
  const isLeftOpen = doubt === 'lent' || doubt === 'likelyView';
  const effect = isLeftOpen ? 'it is left open' : 'closing it may close that too';
  const message = `The ${kind === 'wrap' ? kind : 'provider'} of ${nameOf(token)} gave ${DOUBTS[doubt](nameOf(dep.token))}, so ${effect}. Give it onDispose: false to leave it open, or onDispose: true if it is its own to close.`;
  // Once for each root, so that a thousand children print one mistake once.
  warn({ code: 'UNCLEAR_OWNER', message, oncePer: node.graph.rules, topic: message });
}
