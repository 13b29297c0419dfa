// Notes suspicious wiring as it is linked, and lists it as warnings.
import { append, remember } from '../../shared/collections.js';
import { reach, reachable, trail } from '../../shared/search.js';
import { innermost, isAlias } from '../bind/binding.js';
import { hasNoKey } from '../bind/keys.js';
import { faulty } from '../bind/messages.js';
import { neverStarted, sameName, type Suspicion } from '../bind/warnings.js';
import { nameOf } from '../declare/token.js';
import { statesNoLifecycle } from './advice.js';
import { findingAt, type Finding } from './check.js';
import { GraphNode, type Graph, type Suspected } from './graph.js';
import { askerOf, isNamed, isSingleton, topsOf, usesOf } from './walk.js';

/** The node that `asker` gets in the place of `node`. Under `strict`, a suspicion makes that a fault. */
export function vetted(
  asker: GraphNode | undefined,
  node: GraphNode,
  token: unknown,
  suspicion: Suspicion | undefined,
): GraphNode {
  if (!suspicion) return node;
  const { graph } = node;
  if (graph.rules.strict) return new GraphNode(graph, faulty(suspicion(), token));
  append((graph.suspicions ??= new Map<GraphNode, Suspected[]>()), node, { asker, suspicion });
  return node;
}

/** The suspicions that `nodes` reach, each once, with the most telling path to it. */
export function suspicionsAmong(nodes: readonly GraphNode[]): Finding[] {
  const from = reach(nodes, usesOf, reach(topsOf(nodes, usesOf), usesOf));
  const found = new Map<string, Finding>();
  for (const node of from.keys()) {
    const noted = node.graph.suspicions?.get(node)?.find(({ asker }) => !asker || from.has(asker));
    if (!noted) continue;
    const path = [...(noted.asker ? trail(from, noted.asker) : []), node];
    // A list has no name of its own, so the path goes on to its entry.
    if (!isNamed(node)) path.push(...node.deps.slice(0, 1));
    const fault = noted.suspicion();
    remember(found, fault.summary, () => findingAt(path.at(-1)!, fault, path));
  }
  return [...found.values()];
}

/** The warnings that only the whole graph can tell. */
export function wholeGraphWarnings(graph: Graph, nodes: readonly GraphNode[]): Finding[] {
  return [...neverStartedAmong(graph, nodes), ...(graph.parent ? [] : listsWithTwins(graph))];
}

/** The lists that miss what modules export, to no one, under another token of the same name. */
function listsWithTwins({ edges, table: { modules } }: Graph): Finding[] {
  const lists = new Map<string, GraphNode>();
  for (const node of edges.from) {
    if (node.binding.kind === 'list') lists.set(nameOf(node.binding.target.token), node);
  }
  if (!lists.size) return [];
  return [...new Set(modules.tokens(true))].flatMap((token) => {
    const list = lists.get(nameOf(token));
    const entries = list && !edges.usersOf(token).length ? modules.exportsOf(token) : [];
    // What has a key is likely to be asked for by that key, at run time.
    if (!list || !entries.length || !modules.bindingsOf(token).every(hasNoKey)) return [];
    const asker = askerOf(edges.usersOf(list).find((user) => user !== list) ?? list);
    return findingAt(asker, sameName(token, entries));
  });
}

/** Those of the declared `nodes` whose `onStart` was likely meant for `start`, which will not run it. */
function neverStartedAmong(graph: Graph, nodes: readonly GraphNode[]): Finding[] {
  const candidates = reachable(nodes, ({ binding, deps }) =>
    binding.inner ? deps.slice(0, 1) : [],
  ).filter((node) => node.binding.options.onStart && statesNoLifecycle(innermost(node.binding)));
  if (!candidates.length) return [];
  // What a node only passes on counts as used only if that node is.
  const passesOn = ({ binding }: GraphNode) =>
    isAlias(binding) || binding.kind === 'wrap' || !binding.token;
  const users = nodes.filter((node) => isSingleton(node) || !passesOn(node));
  const starts = [...users.flatMap(usesOf), ...graph.entries.values()];
  const used = new Set(reachable(starts, usesOf).map(({ binding }) => binding));
  return candidates
    .filter(({ binding }) => !used.has(binding))
    .map((node) => findingAt(node, neverStarted(node.binding)));
}
