// The warnings that no option turns into a fault: something left out, listed twice or guessed.
import { NONE } from '../../shared/collections.js';
import { reach, reachable, trail } from '../../shared/search.js';
import { listOf } from '../../shared/text.js';
import { warn } from '../../shared/warn.js';
import { isAsync, type Binding } from '../bind/binding.js';
import { havingKey, keyOf, withKeyed } from '../bind/keys.js';
import { followAliases } from '../bind/look-up.js';
import { overridesIn } from '../bind/overrides.js';
import type { Table } from '../bind/table.js';
import { isClass, isDecorated } from '../declare/class-record.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { inheritedLength, noToken, tooFewDeps } from '../declare/parameters.js';
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';
import { findingAt, type Finding } from './check.js';
import type { GraphNode } from './graph.js';
import { listedTwiceAmong } from './listed-twice.js';
import { isSingleton, namesOf, usersAmong, usesOf } from './walk.js';

/** The advice on `nodes` and all that they use. */
export function adviceAmong(nodes: readonly GraphNode[]): Finding[] {
  const onEach = reachable(nodes, usesOf).flatMap((node) => {
    const faults = [node.binding.options.guess, replacesSingleton(node), lacksArgument(node)];
    return faults.flatMap((fault) => (fault ? findingAt(node, fault) : NONE));
  });
  return [...onEach, ...wholeGraphAdvice(nodes)];
}

function wholeGraphAdvice(nodes: readonly GraphNode[]): Finding[] {
  return [...builtTwiceAmong(reachable(nodes, usesOf)), ...listedTwiceAmong(nodes)];
}

/**
 * For a node that is being linked. A guess is always printed. So is an override in a child, as
 * nobody runs a check on a test's container.
 */
export function printAdviceOn(node: GraphNode): void {
  const { graph, binding } = node;
  const { strict } = graph.rules;
  print(binding.options.guess, node);
  if (strict || binding.depth > 0) print(replacesSingleton(node), node);
  if (strict) print(lacksArgument(node), node);
}

/** The rest of what a `strict` container prints, which takes the whole graph to tell. */
export function printWholeGraphAdvice(nodes: readonly GraphNode[]): void {
  for (const { fault, node } of wholeGraphAdvice(nodes)) print(fault, node);
}

/** It prints once for each root. Children come and go, as with each test, and repeat their overrides. */
function print(fault: Fault | undefined, { graph }: GraphNode): void {
  if (!fault) return;
  const { code, summary, fix } = fault;
  warn({ code, message: `${summary} ${fix}`, oncePer: graph.rules, topic: summary });
}

/** Whether it is transient only because its provider has not said anything else. */
export function statesNoLifecycle({ kind, options }: Binding): boolean {
  return (
    (kind === 'class' || kind === 'factory') && options.lifecycle === undefined && !options.fixed
  );
}

function replacesSingleton({ graph: { table }, binding }: GraphNode): Fault | undefined {
  const isUnstated = statesNoLifecycle(binding) || binding.kind === 'alias';
  if (!isUnstated || binding.options.lifecycle !== undefined) return undefined;
  const isSingletonIn = (at: Table) => (each: Binding) =>
    followAliases(at, each).lifecycle === Lifecycle.Singleton;
  const home = table.chain[binding.depth]!;
  if (!replacedBy(home, binding).some(isSingletonIn(home.parent ?? home))) return undefined;
  if (!statesNoLifecycle(followAliases(table, binding))) return undefined;
  const name = nameOf(binding.token);
  return noLifecycle(
    `The provider of ${name} replaces a singleton but states no lifecycle, so each consumer gets a new ${name}.`,
  );
}

/** The bindings that the token would have in `table`, were it not for `binding`. */
function replacedBy(table: Table, binding: Binding): readonly Binding[] {
  const { token, module } = binding;
  const { parent, modules } = table;
  const key = keyOf(binding);
  const sameKey = (list: readonly Binding[]) =>
    havingKey(list, key).filter((each) => keyOf(each) === key);
  if (module) {
    if (binding.options.override) return overridesIn(modules)?.losers.get(binding) ?? NONE;
    const before = parent?.modules.bindingsOf(token) ?? NONE;
    return sameKey(before).filter((each) => each.module && !modules.has(each.module));
  }
  const isKeyed = key !== undefined;
  const own = (isKeyed ? table.keyed : table.own).get(token) ?? NONE;
  if (!havingKey(own, key).includes(binding)) return NONE;
  const declared = parent?.onContainers(token) ?? modules.bindingsOf(token);
  if (isKeyed) {
    return sameKey(parent ? withKeyed(parent, token, havingKey(declared, key), 0, key) : declared);
  }
  if (declared.length) return declared;
  if (isClass(token) && isDecorated(token)) return [table.implicit.ofClass(token)];
  return table.registry?.registered?.(table, token) ?? NONE;
}

/**
 * A function, or an inherited constructor, has more parameters than there are `deps`. It is no
 * fault, because a parameter that TypeScript calls optional counts in `length` too.
 */
function lacksArgument({ binding }: GraphNode): Fault | undefined {
  const { kind, target, token, deps, options } = binding;
  if (kind === 'class') {
    const given = deps.length - (options.fields?.length ?? 0);
    if (inheritedLength(target) <= given) return undefined;
    return noToken(target, given, undefined, tooFewDeps(deps));
  }
  if (kind !== 'factory' && kind !== 'wrap') return undefined;
  const given = deps.length + (kind === 'wrap' ? 1 : 0);
  if (target.length <= given) return undefined;
  return noToken(`the ${kind} for ${nameOf(token)}`, given, undefined, tooFewDeps(deps));
}

/** What is costly or has to be closed, and is built once for each of several singletons. */
function builtTwiceAmong(nodes: readonly GraphNode[]): Finding[] {
  const candidates = nodes.filter(({ binding, variant }) => {
    const hasHook = isAsync(binding) || !!binding.options.onDispose;
    return hasHook && !variant && statesNoLifecycle(binding);
  });
  if (!candidates.length) return [];
  const usersOf = usersAmong(nodes, usesOf);
  return candidates.flatMap((node) => {
    const next = (each: GraphNode) =>
      each.lifecycle === Lifecycle.Transient ? usersOf(each) : NONE;
    const from = reach([node], next);
    const singletons = [...from.keys()].filter(isSingleton);
    if (new Set(singletons.map(({ binding }) => binding)).size < 2) return NONE;
    const name = nameOf(node.binding.token);
    const summary = `The provider of ${name} states no lifecycle, so it is built once for each of the singletons ${listOf(namesOf(singletons))}.`;
    return findingAt(node, noLifecycle(summary), trail(from, singletons[0]!).reverse());
  });
}

function noLifecycle(summary: string): Fault {
  const fix =
    'Give its provider lifecycle: Lifecycle.Singleton, or Lifecycle.Transient if that is what you mean.';
  return { code: 'NO_LIFECYCLE', summary, fix };
}
