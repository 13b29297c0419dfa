// Gives one node its edges. Every kind of dependency becomes a plain edge to a node, hidden or not.
import { attempt } from '../../shared/attempt.js';
import { isObject, NONE, remember } from '../../shared/collections.js';
import { ABSENT, createBinding, type Binding, type Targets } from '../bind/binding.js';
import { classBindingOf, find, findAll, findKeyed } from '../bind/look-up.js';
import { faulty } from '../bind/messages.js';
import { hidesList, unlisted } from '../bind/warnings.js';
import { BUILT_IN } from '../declare/built-in-tokens.js';
import {
  isQuery,
  type AllQuery,
  type KeyedQuery,
  type Need,
  type Query,
} from '../declare/query.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { installed } from '../declare/reader.js';
import { isToken, nameOf } from '../declare/token.js';
import { invalidInput, notInCore, wrongType, type Fault } from '../errors/fault.js';
import { GraphNode, type Variant } from './graph.js';
import { askerOf, isSingleton, keyAt } from './walk.js';
import { vetted } from './warnings.js';

export function connect(node: GraphNode): void {
  const { graph, binding } = node;
  if (binding.kind === 'list' || binding.kind === 'keyed') return connectList(node, binding.target);

  const inner = innerEdge(node);
  const deps = new Array<GraphNode>(binding.deps.length);
  for (let index = 0; index < deps.length; index++) {
    const dep = binding.deps[index];
    const known = node.variant ? undefined : graph.shortcuts?.get(dep);
    deps[index] = known ? graph.edges.add(node, known, dep) : edgeTo(dep, node, index);
  }
  node.deps = inner ? [inner, ...deps] : deps;
}

/** The edge to what a wrap decorates, a per-scope token falls back on, or a class alias stands for. */
function innerEdge(node: GraphNode): GraphNode | undefined {
  const { graph, binding } = node;
  if (binding.inner) return graph.edges.add(node, innerNode(node, binding.inner));
  if (binding.kind !== 'classAlias') return undefined;
  const holder = classBindingOf(graph.table, binding.target, binding.module);
  return graph.edges.add(node, innerNode(node, holder), binding.target);
}

/** What a dependency other than a token means, or `undefined` if it is none at all. */
export function queryOf(dep: unknown): Query | undefined {
  if (!isObject(dep)) return undefined;
  return installed.reader?.queryOf(dep) ?? (isQuery(dep) ? dep : undefined);
}

/** The node that `from` needs for `dep`, which is its dependency number `index`. */
function edgeTo(dep: unknown, from: GraphNode, index: number): GraphNode {
  if (dep instanceof GraphNode) return from.graph.edges.add(from, dep);
  if (isToken(dep)) return tokenEdge(dep, from, 'required');
  const query = queryOf(dep);
  if (!query) return badEdge(dep, from, index);
  if ('token' in query && !isToken(query.token)) {
    const isNested = query.query === 'current' && queryOf(query.token);
    if (!isNested) return badEdge(query.token, from, index);
  }

  switch (query.query) {
    case 'one':
      return tokenEdge(query.token, from, query.need);
    case 'all':
      return hooked(from, query.token, listEdge(from, query), true);
    case 'keyed':
      return listEdge(from, query);
    case 'current':
      return defer(from, hiddenEdge(from, 'current', query), 'request', query.token, undefined);
    case 'named': {
      const node = hiddenEdge(from, 'named', query.keys, query.deps);
      node.holder = from;
      return node;
    }
    case 'call':
      return hiddenEdge(from, 'call', query.fn, query.deps);
    case 'apart':
      return hiddenEdge(from, 'apart', undefined, [query.dep]);
    case 'lazy': {
      // A getter that runs before its class is defined throws.
      const target = attempt(query.get);
      if (target == null && !query.postponed) return badEdge(target, from, index);
      const node = hiddenEdge(from, 'lazy', query);
      return target == null ? node : defer(from, node, 'request', target, from.variant);
    }
    case 'factory': {
      const bad = query.args.findIndex((arg) => !isToken(arg));
      if (bad >= 0) return badEdge(query.args[bad], from, index);
      const variant = from.graph.variantOf([...(from.variant?.tokens ?? NONE), ...query.args]);
      const node = hiddenEdge(from, 'factoryFunction', query.args);
      return defer(from, node, 'requestNew', query.token, variant);
    }
    case 'parameter': {
      const bound = query.type === undefined ? undefined : lookUp(query.type, from, 'optional');
      if (bound && bound.binding !== ABSENT) return bound;
      const guess = query.guess?.();
      if (guess) from.binding.options = { ...from.binding.options, guess };
      return new GraphNode(from.graph, query.fault ? faulty(query.fault) : ABSENT);
    }
  }
}

function tokenEdge(token: unknown, from: GraphNode, need: Need): GraphNode {
  const builtIn = typeof token === 'symbol' && BUILT_IN.get(token);
  if (builtIn) return hiddenEdge(from, builtIn, undefined);
  return hooked(from, token, lookUp(token, from, need), false);
}

function lookUp(token: unknown, from: GraphNode, need: Need): GraphNode {
  const { graph, variant, binding } = from;
  if (variant?.tokens.includes(token)) {
    return new GraphNode(graph, createBinding('argument', undefined, token));
  }
  const found = find(graph.table, token, binding.module, need);
  if (!found.module) graph.watch(token);
  const passesOn = binding.kind === 'alias' || binding.kind === 'requestNew';
  const to = passesOn ? innerNode(from, found) : graph.nodeOf(found, variant);
  const suspicion = unlisted(graph.table, found, binding.module);
  return graph.edges.add(from, vetted(from, to, token, suspicion), token);
}

/**
 * The node of a binding whose value `from` passes on or wraps. A `factory()` call must give a new
 * instance, so beneath one such a node is a transient copy, down to the one that makes the value.
 */
function innerNode(from: GraphNode, inner: Binding): GraphNode {
  const { graph, variant, binding } = from;
  const isNew =
    variant && (binding.kind === 'requestNew' || variant.products.get(binding) === from);
  if (!isNew || inner.options.fixed || inner.kind === 'fault') return graph.nodeOf(inner, variant);
  const copy = () => new GraphNode(graph, inner, variant, Lifecycle.Transient);
  return remember(variant.products, inner, copy);
}

function listEdge(from: GraphNode, query: AllQuery | KeyedQuery): GraphNode {
  const list = hiddenEdge(from, query.query === 'all' ? 'list' : 'keyed', query);
  const isWhole = query.query === 'all' ? !query.isCheck : query.key === undefined;
  return vetted(
    from,
    list,
    query.token,
    isWhole ? hidesList(from.graph.table, query.token) : undefined,
  );
}

function connectList(node: GraphNode, query: AllQuery | KeyedQuery): void {
  const { graph, variant } = node;
  const { table } = graph;
  const { token } = query;
  const { module } = node.binding;
  const isAll = query.query === 'all';
  const found = isAll ? findAll(table, token, module) : findKeyed(table, query, module);
  // An empty list, too, depends on what is bound to the token.
  graph.edges.add(node, node, token);
  graph.watch(token);
  if (isAll && (variant?.tokens.includes(token) || (!found.length && query.ifNone))) {
    const single = lookUp(token, node, query.ifNone ?? 'required');
    node.deps = single.binding === ABSENT ? NONE : [single];
  } else {
    node.deps = found.map((member) => {
      const to = vetted(
        node,
        graph.nodeOf(member, variant),
        token,
        unlisted(table, member, module),
      );
      return graph.edges.add(node, to);
    });
  }
}

function hooked(from: GraphNode, token: unknown, target: GraphNode, isList: boolean): GraphNode {
  const { edgeHook } = from.graph;
  if (!edgeHook?.covers(token) || target.binding === ABSENT) return target;
  return edgeHook.reroute(from, token, target, isList);
}

/** An edge to a new hidden node, which sees what `from` sees. Its `deps` may hold nodes. */
export function hiddenEdge<Kind extends keyof Targets>(
  from: GraphNode,
  kind: Kind,
  target: Targets[Kind],
  deps: readonly unknown[] = NONE,
): GraphNode {
  const { graph, variant } = from;
  const origin = { module: from.binding.module, depth: graph.table.depth };
  const binding = createBinding(kind, target, undefined, origin, deps);
  return graph.edges.add(from, new GraphNode(graph, binding, variant));
}

/** Gives the node of an injected function the edge that its calls follow. */
function defer(
  holder: GraphNode,
  node: GraphNode,
  kind: 'request' | 'requestNew',
  dep: unknown,
  variant: Variant | undefined,
): GraphNode {
  const { graph } = node;
  const binding = createBinding(kind, undefined, undefined, node.binding, [dep]);
  if (graph.deferring !== 'any') {
    graph.deferring = isSingleton(askerOf(holder)) ? 'singletons' : 'any';
  }
  node.deferred = graph.edges.add(node, new GraphNode(graph, binding, variant));
  return node;
}

function badEdge(value: unknown, from: GraphNode, index: number): GraphNode {
  return new GraphNode(from.graph, faulty(faultInDependency(value, from, index)));
}

function faultInDependency(value: unknown, from: GraphNode, index: number): Fault {
  const { binding } = askerOf(from);
  const owner = binding.kind === 'class' ? binding.target : binding.token;
  const field = from.binding.options.fields?.at(index - binding.deps.length);
  if (field) {
    const summary = `The field ${String(field.key)} of ${nameOf(owner)} has no usable token: @inject was given ${value == null ? value : `a value of type ${typeof value}`}.`;
    const fix =
      'Name the token, as in @inject(Mailer). If a circular import leaves it undefined, move it to a file that imports neither side, or inject lazy(() => ...).';
    return invalidInput(summary, fix);
  }
  const key = from.holder && JSON.stringify(keyAt(from, index));
  const where =
    owner === undefined
      ? `The dependency ${key ?? 'asked for'}`
      : `Dependency ${key ?? index + 1} of ${nameOf(owner)}`;
  const needsDefaultEntry = !installed.reader && isObject(value) && 'createProxy' in value;
  return needsDefaultEntry
    ? notInCore('delay()', 'Use lazy(() => ...)')
    : wrongType(where, value, 'a token');
}
