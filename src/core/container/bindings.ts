// Changing the bindings of a container or scope, and asking what it has.
import { reachable } from '../../shared/search.js';
import { warn } from '../../shared/warn.js';
import { createBinding, type Binding } from '../bind/binding.js';
import { keyFor, notBound } from '../bind/choices.js';
import { findAll } from '../bind/look-up.js';
import type { Table } from '../bind/table.js';
import { lending } from '../closing/owners.js';
import { currentContext } from '../context/ambient.js';
import { refuseIfDisposed } from '../context/context.js';
import { BUILT_IN, OUTCOME } from '../declare/built-in-tokens.js';
import { isClass, isDecorated } from '../declare/class-record.js';
import type { Container } from '../declare/container.js';
import { isPerScope } from '../declare/per-scope.js';
import type { Query } from '../declare/query.js';
import { isToken, nameOf, tokenOptions } from '../declare/token.js';
import { errorOf, wrongType } from '../errors/fault.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { allNodes } from '../link/declared.js';
import type { Graph, GraphNode } from '../link/graph.js';
import { namesOf, usesOf } from '../link/walk.js';
import { noteDependency } from '../resolve/children/pending-owner.js';
import { isAsking } from '../resolve/request.js';
import { failure } from '../store/errors.js';
import { Phase } from '../store/state.js';
import type { Store } from '../store/store.js';
import { checkOverrides } from './missed-overrides.js';
import { noteLookUps, warnIfKept, warnIfRead } from './stale-readers.js';

export type Builders = ReturnType<Container['~buildersOf']>;

/** For a test's container: what looks at each token before it is bound, and may throw. */
export const bindChecks = new WeakMap<Store, (token: never) => void>();

/**
 * Applies a change to a container's declarations, and has its graph linked anew. `registered` is the
 * binding that `apply` puts in, if the change is one of tsyringe's registrations.
 */
export function change(store: Store, apply: (table: Table) => void, registered?: Binding): void {
  refuseIfDisposed(store, currentContext());
  if (store.isScope) {
    throw new UnthreadError('INVALID_INPUT', 'A scope holds no registrations of its own.', {
      fix: 'Use bind() with a perScope token, or make a child container.',
    });
  }
  store.graph.catchUp();
  noteLookUps(store.graph);
  apply(store.graph.table);
  store.graph.invalidate();
  if (registered) warnIfKept(store, registered, true);
}

export function bindInContainer(store: Store, token: unknown, value: unknown): void {
  bindChecks.get(store)?.(token as never);
  const made = lending(() => createBinding('value', value, token, store.graph.table));
  const binding = usable(store, token, made);
  change(store, (table) => table.replace(binding));
  warnIfKept(store, binding, false);
  if (store.parent && !store.isForTest) checkOverrides(store.graph, [token]);
  const scope = currentContext()?.store;
  if (!isPerScope(token) || !scope?.isScope || scope.graph !== store.graph) return;
  const message = `${nameOf(token)} was bound on the container from within one of its scopes, so other scopes get that value too. Use scope.bind().`;
  warn({ code: 'BOUND_ON_CONTAINER', message, oncePer: store.graph });
}

export function bindInScope(store: Store, token: unknown, value: unknown): void {
  if (store.phase >= Phase.Closing) refuseIfDisposed(store, undefined);
  const { graph } = store;
  const slot = typeof token === 'symbol' ? graph.boundSlots[token] : undefined;
  const position = slot ?? firstSlotOf(graph, token);
  if (store.isUsed) warnIfRead(store, token, position, value);
  store.slots[position] = value;
  const wraps = graph.wrapSlots?.get(token);
  if (wraps) forgetWraps(store, wraps);
}

/** What was wrapped around an earlier value goes with that value. */
function forgetWraps({ slots }: Store, wraps: readonly number[]): void {
  // eslint-disable-next-line @typescript-eslint/no-array-delete -- a hole means unbuilt
  for (const slot of wraps) delete slots[slot];
}

function firstSlotOf(graph: Graph, token: unknown): number {
  refuseBuiltIn(token);
  if (isPerScope(token)) {
    return (graph.boundSlots[token] = graph.slotOf(token));
  }
  const name = nameOf(token);
  const summary = `A scope can bind only perScope tokens, and ${name} is not one.`;
  throw new UnthreadError('INVALID_INPUT', summary, {
    path: [name],
    fix: `Declare it as token('${name}', { perScope: true }), or bind it in a child container.`,
  });
}

function refuseBuiltIn(token: unknown): void {
  if (!BUILT_IN.has(token) && token !== OUTCOME) return;
  throw new UnthreadError('INVALID_INPUT', `${nameOf(token)} is built in, and cannot be bound.`);
}

/** `binding`, unless it is a fault, its token cannot be bound, or it is a choice that has no branch. */
export function usable({ graph }: Store, token: unknown, binding: Binding): Binding {
  refuseBuiltIn(token);
  if (!isToken(token)) {
    throw failure(wrongType('The token to register', token, 'a token'), undefined);
  }
  if (binding.kind === 'fault') throw failure(binding.target, undefined);
  graph.catchUp();
  for (const [{ choice }] of graph.table.modules.decisions) {
    if (choice.selector !== token) continue;
    const outcome = binding.kind === 'value' ? keyFor(choice, binding.target) : notBound(token);
    if (typeof outcome !== 'string') throw errorOf(outcome, { path: [nameOf(token)] });
  }
  return binding;
}

export function isRegistered(store: Store, token: unknown, recursive: boolean): boolean {
  const context = currentContext();
  refuseIfDisposed(store, context);
  const asking = isAsking(context, store) ? context : undefined;
  // A factory that looks before it resolves depends on the answer.
  if (asking && isToken(token)) {
    const query: Query = { query: 'one', token, need: 'optional' };
    ({ store } = noteDependency(asking, store, query));
  }
  store.graph.catchUp();
  const { table, slots } = store.graph;
  const scope = store.scopeWith(slots.get(token) ?? -1);
  if (scope && (recursive || scope === store)) return true;
  return findAll(table, token, asking?.node?.binding.module).some(
    ({ depth, kind }) => recursive || (depth === table.depth && kind !== 'spread'),
  );
}

export function declares({ graph }: Store, token: unknown): boolean {
  graph.catchUp();
  const { table } = graph;
  if (table.modules.decisions.some(([{ choice }]) => choice.selector === token)) return true;
  if (tokenOptions.has(token) || (isClass(token) && isDecorated(token))) return true;
  if (table.modules.bindingsOf(token).length || findAll(table, token, undefined).length) {
    return true;
  }
  allNodes(graph);
  for (let at: Graph | undefined = graph; at; at = at.parent) {
    if (at.edges.usersOf(token).length) return true;
  }
  return false;
}

/** The tokens whose providers build the class `type` directly, so that a provider of `type` misses them. */
export function buildersOf({ graph }: Store, type: unknown): Builders {
  const builds = ({ binding: { kind, target, token }, deps }: GraphNode) =>
    target === type &&
    token !== type &&
    (kind === 'class' ||
      (kind === 'classAlias' && deps[0]?.binding !== graph.table.onContainers(type)?.at(-1)));
  const nodes = reachable(allNodes(graph), usesOf);
  const isListed =
    !!graph.parent?.table.onContainers(type) || graph.table.modules.bindingsOf(type).length > 0;
  const isAsked = graph.edges.usersOf(type).some(({ binding }) => binding.kind !== 'classAlias');
  return { names: [...new Set(namesOf(nodes.filter(builds)))], isUsed: isAsked || isListed };
}
