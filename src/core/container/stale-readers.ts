// Warns when a scope or container binds a token that one of its instances has already read.
import { NONE, remember } from '../../shared/collections.js';
import { reach, reachable, trail } from '../../shared/search.js';
import { afterThisCall } from '../../shared/timers.js';
import { warn } from '../../shared/warn.js';
import { innermost, type Binding } from '../bind/binding.js';
import { nameOf, tokenOptions } from '../declare/token.js';
import { queryOf } from '../link/edges.js';
import type { Graph, GraphNode } from '../link/graph.js';
import { holdsOf, isShared, isSingleton } from '../link/walk.js';
import type { Store } from '../store/store.js';

/** By token, with the number of edges that there were when it was worked out. */
type Known = Map<unknown, { edges: number; nodes: GraphNode[] }>;

const knownReaders = new WeakMap<object, Known>();

/** `scope` is about to put `value` in `slot`, which is that of `token`. */
export function warnIfRead(scope: Store, token: unknown, slot: number, value: unknown): void {
  const readers = readersOf(scope.graph, token);
  if (!readers.length) return;
  const holder = scope.scopeWith(slot);
  if (value === (holder ? holder.slots[slot] : tokenOptions.get(token)!.default)) return;
  for (const { binding, slot } of readers) {
    if (slot in scope.slots) warnOf(binding, token, 'scope', 'nested scope');
  }
}

function warnOf(holder: Binding, token: unknown, place: string, inner: string): void {
  const [reader, name] = [nameOf(holder.token), nameOf(token)];
  const message = `${name} was bound after ${reader} was built in this ${place}, so ${reader} keeps the earlier value. Bind it first, bind it in a ${inner}, or inject current(${name}).`;
  warn({ code: 'BOUND_TOO_LATE', message, oncePer: holder });
}

/** The scoped providers whose instances are given the token's value, or hold a transient that is. */
function readersOf({ edges }: Graph, token: unknown): GraphNode[] {
  const known = remember(knownReaders, edges, (): Known => new Map());
  if (known.get(token)?.edges !== edges.from.length) {
    const isReader = ({ slot, binding }: GraphNode) => slot >= 0 && binding.token !== token;
    const holdersOf = (node: GraphNode) =>
      isReader(node) ? NONE : edges.usersOf(node).filter(({ deferred }) => deferred !== node);
    const nodes = reachable(edges.usersOf(token), holdersOf).filter(isReader);
    known.set(token, { edges: edges.from.length, nodes });
  }
  return known.get(token)!.nodes;
}

/** By root: the tokens that its providers have looked up. Each change discards the edges that tell. */
const lookedUp = new WeakMap<Graph, Set<unknown>>();

/** Is called before each change of a container, so that {@link warnIfKept} need not search for new tokens. */
export function noteLookUps(graph: Graph): void {
  if (graph.parent) return;
  const known = remember(lookedUp, graph, () => new Set());
  for (const token of graph.edges.tokens) known.add(token);
}

/**
 * The container of `store` has got the binding `added`. With `mayRenew`, the instances are judged only
 * once the running code is done, since a run of registrations may go on to replace or clear them.
 */
export function warnIfKept(store: Store, added: Binding, mayRenew: boolean): void {
  const { graph } = store;
  if (!graph.nodes.size || lookedUp.get(graph)?.has(added.token) === false) return;
  // A child rebuilds what it has only inherited, so the parent's instances are not at fault.
  const isKept = (node: GraphNode) =>
    (isSingleton(node) ? node.built && !node.inherited : node.slot in store.slots) &&
    !isReplaced(graph, innermost(node.binding));
  const held = reach([...graph.nodes.values()].filter(isKept), (node) =>
    holdsOf(node).filter((used) => used.graph === graph || !isShared(used)),
  );
  for (const node of held.keys()) {
    if (node.inherited || !readsOther(node, added)) continue;
    const holder = trail(held, node)[0]!;
    const judge = () => {
      if (isKept(holder)) warnOf(holder.binding, added.token, 'container', 'new child');
    };
    if (mayRenew) afterThisCall(judge);
    else judge();
  }
}

function isReplaced({ table }: Graph, binding: Binding): boolean {
  return (table.onContainers(binding.token)?.at(-1) ?? binding) !== binding;
}

/** Whether `node` was given the token of `added`, from another value, class or function than that has. */
function readsOther({ binding, deps }: GraphNode, added: Binding): boolean {
  const sourceOf = (each: Binding) => each.target ?? each.deps[0];
  const namesToken = (dep: unknown) => {
    const query = queryOf(dep) as { query: string; token?: unknown } | undefined;
    return (query && /one|all|keyed/.test(query.query) ? query.token : dep) === added.token;
  };
  const isSame = ({ binding: given }: GraphNode) =>
    given.token === added.token && Object.is(sourceOf(given), sourceOf(added));
  return binding.deps.some(namesToken) && !deps.some(isSame);
}
