import { Lifecycle } from '../declare/lifecycle.js';
import { CONSUMER, CONTAINER } from '../declare/built-in-tokens.js';
import { isWant, type Transformer, type Want } from '../declare/dependency.js';
import { isToken, type AbstractClass } from '../declare/token.js';
import { isDelayed } from '../declare/tsyringe-internals.js';
import { ABSENT, binding, isClassAlias, NONE, remember, type Binding } from './binding.js';
import { invalid, nameOf, unknownParameter } from './faults.js';
import { find, findAll, holderOf, type Need } from './look-up.js';
import { createNode, type GraphNode, type Variant } from './node.js';

/** The target of an `ask` for what a `factory` builds: anew each time, whatever its lifecycle. */
const ANEW = {};

/** Gives `node` its edges. Each kind of dependency becomes a plain edge to a node, hidden or not. */
export function connect(node: GraphNode): void {
  const { graph, binding: own } = node;
  if (own.kind === 'list') return connectList(node, own.target as Want & { token: unknown });
  // Hidden nodes are made anew with their owner, and these were given their edges then.
  if (node.later || (own.kind === 'call' && !own.deps.length)) return;

  const deps: GraphNode[] = [];
  if (own.inner) deps.push(graph.edge(node, undefined, nodeBeneath(node, own.inner)));
  if (isClassAlias(own)) {
    const holder = holderOf(graph.table, own.target, own.module);
    deps.push(graph.edge(node, own.target, nodeBeneath(node, holder)));
  }
  const { deps: wanted, module } = own;
  const shortcuts = node.variant === undefined ? graph.shortcuts : undefined;
  for (let index = 0; index < wanted.length; index++) {
    const dep = wanted[index];
    const known = shortcuts?.get(dep);
    if (known !== undefined && (known.binding.module === module || known.binding.exported)) {
      graph.dependents.log.push(node, dep, known);
      deps.push(known);
    } else deps.push(edgeTo(dep, node, index));
  }
  node.deps = deps;
}

function edgeTo(dep: unknown, from: GraphNode, index: number): GraphNode {
  if (isToken(dep)) return tokenEdge(dep, from, 'required');
  if (isDelayed(dep)) {
    const target = evaluate(() => dep.wrap());
    // As in tsyringe, the class need not be defined until the proxy is used.
    return target === undefined
      ? hiddenEdge(from, 'delay', NONE, dep)
      : deferredEdge(from, 'delay', dep, target, from.variant);
  }
  if (!isWant(dep)) return badEdge(dep, from, index);
  switch (dep.want) {
    case 'lazy': {
      const target = evaluate(dep.get);
      return target == null
        ? badEdge(target, from, index)
        : deferredEdge(from, 'lazy', dep, target, from.variant);
    }
    case 'transform':
      return hiddenEdge(from, 'call', [dep.by, dep.of], (by: Transformer, value: unknown) =>
        by.transform(value, ...dep.args),
      );
    case 'each':
      return hiddenEdge(from, 'call', dep.deps, Array.of);
    case 'parameter':
      return parameterEdge(dep, from);
    default:
  }
  if (isDelayed(dep.token) && dep.want !== 'factory') {
    const proxy = dep.want === 'all' || dep.want === 'list' ? Array.of : (value: unknown) => value;
    return hiddenEdge(from, 'call', [dep.token], proxy);
  }
  const tokens = dep.want === 'factory' ? [dep.token].concat(dep.args) : [dep.token];
  const bad = tokens.findIndex((token) => !isToken(token));
  if (bad >= 0) return badEdge(tokens[bad], from, index);
  if (dep.want === 'factory') {
    const variant = from.graph.variantOf([...(from.variant?.tokens ?? NONE), ...dep.args]);
    return deferredEdge(from, 'maker', dep.args, dep.token, variant);
  }
  if (dep.want === 'optional' || dep.want === 'maybe') return tokenEdge(dep.token, from, dep.want);
  return intercepted(dep.token, from, 'All', (asker) => hiddenEdge(asker, 'list', NONE, dep));
}

function tokenEdge(token: unknown, from: GraphNode, need: Need): GraphNode {
  if (token === CONTAINER) return hiddenEdge(from, 'container');
  if (token === CONSUMER) return hiddenEdge(from, 'consumer');
  if (!from.graph.table.interceptors.has(token)) return lookUp(token, from, need);
  return intercepted(token, from, 'Single', (asker) => lookUp(token, asker, need));
}

function lookUp(token: unknown, from: GraphNode, need: Need): GraphNode {
  const { graph, variant } = from;
  if (variant?.tokens.includes(token)) return createNode(graph, binding('argument', token));
  const found = find(graph.table, token, from.binding.module, need);
  if (!found.module) graph.table.outside.watch(token);
  const handsOn = from.binding.kind === 'alias' || from.binding.kind === 'ask';
  return graph.edge(from, token, handsOn ? nodeBeneath(from, found) : graph.nodeOf(found, variant));
}

/** The node of what `from` hands on or wraps. What a `factory` builds is new all the way down to its maker. */
function nodeBeneath(from: GraphNode, of: Binding): GraphNode {
  const { graph, variant, binding: own } = from;
  const anew = variant && (own.target === ANEW || variant.products.get(own) === from);
  if (!anew || of.fixed || of.kind === 'fault') return graph.nodeOf(of, variant);
  return remember(variant.products, of, () => createNode(graph, of, variant, Lifecycle.Transient));
}

function intercepted(
  token: unknown,
  from: GraphNode,
  type: string,
  edge: (from: GraphNode) => GraphNode,
): GraphNode {
  const { interceptors } = from.graph.table;
  const target = edge(from);
  if (!interceptors.has(token) || target.binding === ABSENT) return target;
  const before = hiddenEdge(from, 'call', NONE, () => interceptors.fire(false, token, type));
  const after = hiddenEdge(from, 'call', NONE, (_: unknown, value: unknown) => {
    interceptors.fire(true, token, value, type);
    return value;
  });
  after.deps = [before, from.graph.edge(after, undefined, target)];
  return after;
}

function connectList(node: GraphNode, dep: Want & { token: unknown }): void {
  const { graph, variant } = node;
  const { token } = dep;
  const found = findAll(graph.table, token, node.binding.module);
  graph.edge(node, token, node);
  graph.table.outside.watch(token);
  if (variant?.tokens.includes(token) || (!found.length && dep.want === 'list')) {
    const single = lookUp(token, node, dep.want === 'list' && dep.optional ? 'maybe' : 'required');
    node.deps = single.binding === ABSENT ? NONE : [single];
  } else {
    node.deps = found.map((each) => graph.edge(node, undefined, graph.nodeOf(each, variant)));
  }
}

/** A built-in type such as `Date` counts as a token only where something binds it. */
function parameterEdge(dep: Want & { want: 'parameter' }, from: GraphNode): GraphNode {
  const { token, owner, index, defaulted } = dep;
  const bound = token === undefined ? undefined : lookUp(token, from, 'optional');
  if (bound && bound.binding !== ABSENT) return bound;
  return createNode(from.graph, defaulted ? ABSENT : unknownParameter(owner, index, token));
}

function badEdge(value: unknown, from: GraphNode, index: number): GraphNode {
  const { token, kind, target } = from.binding;
  const owner = kind === 'class' ? (target as AbstractClass) : token;
  const where =
    owner === undefined
      ? 'The dependency asked for'
      : `Dependency ${index + 1} of ${nameOf(owner)}`;
  return createNode(from.graph, invalid(where, value, 'a token'));
}

function hiddenEdge(
  from: GraphNode,
  kind: Binding['kind'],
  deps: readonly unknown[] = NONE,
  target?: unknown,
): GraphNode {
  const { graph, variant } = from;
  const made = binding(kind, undefined, target, from.binding.module, graph.table.depth, deps);
  return graph.edge(from, undefined, createNode(graph, made, variant));
}

function deferredEdge(
  from: GraphNode,
  kind: Binding['kind'],
  target: unknown,
  dep: unknown,
  variant: Variant | undefined,
): GraphNode {
  const node = hiddenEdge(from, kind, NONE, target);
  const ask = binding(
    'ask',
    undefined,
    kind === 'maker' ? ANEW : undefined,
    from.binding.module,
    0,
    [dep],
  );
  from.graph.hasDeferredEdges = true;
  node.later = from.graph.edge(node, undefined, createNode(from.graph, ask, variant));
  return node;
}

/** A thunk that runs before its class is defined throws; that is reported like any `undefined`. */
export function evaluate(thunk: () => unknown): unknown {
  try {
    return thunk();
  } catch {
    return undefined;
  }
}
