// Turns what the check finds into errors, with paths, suggestions and remedies.
import { keysOf, NONE } from '../../shared/collections.js';
import { didYouMeanToken } from '../../shared/did-you-mean.js';
import { reachable } from '../../shared/search.js';
import { listOf } from '../../shared/text.js';
import { nameOf } from '../declare/token.js';
import { errorOf } from '../errors/fault.js';
import type { UnthreadError } from '../errors/unthread-error.js';
import { adviceAmong } from './advice.js';
import { check, type Finding } from './check.js';
import { asBuilt } from './declared.js';
import type { Graph, GraphNode } from './graph.js';
import { linked } from './link.js';
import { asLoadedTwice } from './loaded-twice.js';
import { isNamed, isShared, keyAt, namesOf } from './walk.js';
import { suspicionsAmong, wholeGraphWarnings } from './warnings.js';

/** A wiring fault, and the node that it lies at, if it lies at one. */
export interface Problem {
  readonly error: UnthreadError;
  readonly node?: GraphNode;
  readonly isAdvice?: boolean;
}

/** Suggestions cost a search each, and nobody reads past this many faults. */
const SUGGESTIONS = 50;

/** Links `node` and throws its first fault, if it has one. `before` gives the path that led to it. */
export function checked(node: GraphNode, before?: () => string[]): GraphNode {
  if (linked(node).faultFree) return node;
  const [finding] = check([node]);
  if (!finding) return node;
  // What is missing may have been registered since it was linked.
  if (node.binding.kind !== 'fault' && node.graph.refresh()) return checked(node, before);
  throw toError(node.graph, finding, before?.());
}

/** Every fault among `nodes`, and those in the declarations that no path leads to. */
export function problemsOf(graph: Graph, nodes: readonly GraphNode[]): Problem[] {
  const findings = check(graph.variants.size ? nodes.map(asBuilt) : nodes);
  if (graph.rules.strict) findings.push(...wholeGraphWarnings(graph, nodes));
  const located = new Set(findings.map(({ fault }) => fault));
  const others = graph.table.faults.found.filter(({ fault }) => !located.has(fault));
  return [
    ...others.map(({ fault, token, module }) => {
      const path = token === undefined ? [] : [nameOf(token)];
      return { error: errorOf(fault, { path, module: module?.name }) };
    }),
    ...findings.map((finding, index) => toProblem(graph, finding, index)),
  ];
}

/** What would be a fault under `strict`, and the advice, which never is. */
export function warningsOf(graph: Graph, nodes: readonly GraphNode[]): Problem[] {
  const all = [...nodes, ...graph.entries.values()];
  const found = graph.rules.strict
    ? []
    : [...suspicionsAmong(all), ...wholeGraphWarnings(graph, nodes)];
  return [
    ...found.map((finding, index) => toProblem(graph, finding, index)),
    ...adviceAmong(all).map((finding) => ({ ...toProblem(graph, finding, 0), isAdvice: true })),
  ];
}

function toProblem(graph: Graph, finding: Finding, index: number): Problem {
  return {
    error: toError(graph, finding, NONE, index < SUGGESTIONS),
    // A fault without a token, such as an unknown parameter, lies at whatever has it.
    node: isNamed(finding.node) ? finding.node : finding.path.findLast(isNamed),
  };
}

export function toError(
  graph: Graph,
  { fault, node, path, also }: Finding,
  before: readonly string[] = NONE,
  suggest = true,
): UnthreadError {
  const { kind, token } = node.binding;
  const isNotFound = suggest && (fault.code === 'MISSING' || fault.code === 'UNLISTED');
  const twice = isNotFound ? asLoadedTwice(fault, token, listedTokens(graph)) : undefined;
  let { summary, fix } = twice ?? fault;
  if (suggest && fault.code === 'MISSING') {
    const shared = path.findLast(isShared);
    const holder = shared && nameOf(shared.binding.token);
    if (holder) fix += unsharing(node, path);
    if (path.some((step) => step.inherited && isShared(step))) {
      summary += ` ${holder} is shared, so it does not see what a child binds.`;
    } else if (!twice) summary += didYouMeanToken(nameOf(token), boundNames(graph, token));
  }
  summary += keysOn(path, node);
  const others = namesOf(also);
  if (others.length && fault.code !== 'TOO_DEEP') {
    summary += ` This also affects ${listOf(others)}.`;
  }
  const liesInAsker = kind === 'fault' || fault.code === 'UNLISTED' || fault.code === 'HIDES_LIST';
  const asker = liesInAsker ? path.at(-2) : node;
  const details = { path: [...before, ...namesOf(path)], module: asker?.binding.module?.name };
  return errorOf({ ...fault, summary, fix }, details);
}

/** No shared singleton above a missing token can see a child's binding, so all are named at once. */
function unsharing(
  { graph: { edges, rules }, binding }: GraphNode,
  path: readonly GraphNode[],
): string {
  const lacksIt = ({ deps }: GraphNode) =>
    deps.some(({ binding: { kind, token } }) => kind === 'fault' && token === binding.token);
  const askers = [...path, ...edges.usersOf(binding.token).filter(lacksIt)];
  const holders = reachable(askers, (each) => edges.usersOf(each)).filter(isShared);
  const fix = ` If only a child provides it, give ${[...new Set(namesOf(holders))].join(', ')} shared: false.`;
  if (!rules.shareSingletons) return fix;
  return `${fix} If most singletons need what children bind, leave out shareSingletons, and give the rest shared: true.`;
}

/** Names the keys of named `deps` on the last step of `path`, or on all from `node` if it goes on. */
function keysOn(path: readonly GraphNode[], node: GraphNode): string {
  const lastAsker = path.slice(0, -1).findLastIndex(isNamed);
  const steps = path.slice(Math.max(0, Math.min(lastAsker, path.indexOf(node))));
  const keys = steps.flatMap((step, index) => {
    const next = steps[index + 1];
    // An invalid dependency has no token, and its fault names the key itself.
    if (!step.holder || !next || !steps.slice(index).some(isNamed)) return NONE;
    const position = step.deps.findIndex((dep) => dep === next || dep.cycle?.[0] === next);
    const owners = namesOf([step.holder]).map((name) => ` of ${name}`);
    return JSON.stringify(keyAt(step, position)) + owners.join();
  });
  return keys.length ? ` See the key${keys[1] ? 's' : ''} ${listOf(keys)}.` : '';
}

function listedTokens({ table }: Graph): unknown[] {
  const onContainers = table.chain.flatMap(({ own, inputs }) => keysOf([own, inputs.bound]));
  const inModules = table.modules.all.flatMap(({ providers }) =>
    providers.map(({ token }) => token),
  );
  return [...onContainers, ...inModules];
}

function boundNames(graph: Graph, except: unknown): string[] {
  const all = [...listedTokens(graph), ...(graph.table.registry?.tokens?.() ?? NONE)];
  return all.filter((token) => token !== except).map(nameOf);
}
