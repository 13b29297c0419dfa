import type { Want } from '../declare/dependency.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { NONE, type Binding, type Fault } from './binding.js';
import { check, toError } from './check.js';
import { nameOf } from './faults.js';
import type { Graph } from './graph.js';
import { link } from './link.js';
import { findAll, wrapped } from './look-up.js';
import { isVisible, type GraphNode } from './node.js';

/** A wiring fault, and the node that it lies at, if it lies at one. */
export interface Problem {
  readonly error: UnthreadError;
  readonly node?: GraphNode;
}

/** Suggestions cost a search each, and nobody reads past this many faults. */
const SUGGESTIONS = 50;

/** Links what a container declares and, for a child, what it rebuilds. */
export function declaredNodes(graph: Graph): GraphNode[] {
  graph.catchUp();
  if (graph.declared) return graph.declared;
  const { table } = graph;
  let bindings = table.modules.providers.concat([...table.registered.values()].flat());
  if (graph.parent) bindings = [...new Set([...bindings, ...rebuilt(graph)])];
  const nodes: GraphNode[] = [];
  for (let index = 0; index < bindings.length; index++) {
    const own = bindings[index]!;
    const known = graph.shortcuts?.get(own.token);
    if (own.kind === 'fault' || (!known && isReplaced(graph, own))) continue;
    nodes.push(known ?? nodeHere(graph, own));
  }
  link(graph, [...nodes]);
  const promises = [
    ...[...table.wraps.values()].flat(),
    ...Array.from(table.modules.promised, ([token, { module }]) => ({ token, module })),
  ];
  for (const { token, module } of promises) {
    nodes.push(graph.ask({ want: 'list', token } satisfies Want, module));
  }
  return (graph.declared = nodes);
}

/** The declared nodes of a container and of its ancestors, all as that container links them. */
export function allNodes(graph: Graph): GraphNode[] {
  const own = declaredNodes(graph);
  if (!graph.parent) return own;
  const inherited = allNodes(graph.parent).flatMap(({ binding }) => {
    if (binding.kind === 'ask') return [graph.ask(binding.deps[0], binding.module)];
    return isReplaced(graph, binding) ? NONE : [graph.linked(nodeHere(graph, binding))];
  });
  return [...new Set([...inherited, ...own])];
}

/** Every fault among `nodes`, and those in the declarations that no path leads to. */
export function problemsOf(graph: Graph, nodes: readonly GraphNode[]): Problem[] {
  const findings = check(graph.variants.size ? nodes.map(asBuilt) : nodes);
  const located = new Set(findings.map(({ fault }) => fault));
  const loose = graph.table.modules.faults.filter(
    ({ fault }) => !located.has(fault.target as Fault),
  );
  return [
    ...loose.map(({ fault: { target, token }, module }) => {
      const { code, summary, fix } = target as Fault;
      const path = token === undefined ? [] : [nameOf(token)];
      return { error: new UnthreadError(code, summary, { path, module: module?.name, fix }) };
    }),
    ...findings.map((finding, index) => ({
      error: toError(graph, finding, NONE, index < SUGGESTIONS),
      // A fault without a token, such as an unknown parameter, lies at whatever has it.
      node: isVisible(finding.node) ? finding.node : finding.path.findLast(isVisible),
    })),
  ];
}

/** A provider that a `factory` builds may rely on the call's arguments, so it is judged there. */
export function asBuilt(node: GraphNode): GraphNode {
  if (node.sound) return node;
  const { graph, binding } = node;
  const widestFirst = [...graph.variants.values()].sort(
    (a, b) => b.tokens.length - a.tokens.length,
  );
  const [built] = widestFirst.flatMap(
    ({ products, nodes }) => products.get(binding) ?? nodes.get(binding) ?? NONE,
  );
  return built ? graph.linked(built) : node;
}

/** The node of a binding, beneath the wraps that this container has for it. */
function nodeHere(graph: Graph, own: Binding): GraphNode {
  let inner = own;
  while (inner.kind === 'wrap') inner = inner.inner!;
  return graph.nodeOf(wrapped(graph.table, inner, own.module));
}

function rebuilt(graph: Graph): Binding[] {
  const parent = graph.parent!;
  for (let above: Graph | undefined = parent; above; above = above.parent) declaredNodes(above);
  const affected = graph.allFresh ? allNodes(parent) : [...graph.staleness.nodes];
  // What is faulty in the parent is not the child's fault; it is reported if it is ever resolved.
  const usable = (node: GraphNode) => node.sound || !check([node]).length;
  return affected
    .filter((node) => isVisible(node) && !node.variant && usable(node))
    .map(({ binding }) => binding);
}

/** A binding that a container's own has replaced is neither checked nor started. */
function isReplaced({ table }: Graph, own: Binding): boolean {
  const registered = table.onContainers(own.token);
  if (!registered || registered.includes(own)) return false;
  return !findAll(table, own.token, own.module).some((found) => bare(found) === bare(own));
}

function bare(of: Binding): Binding {
  return of.inner ? bare(of.inner) : of;
}
