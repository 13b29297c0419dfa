import { Lifecycle } from '../declare/lifecycle.js';
import { globalTokens } from '../declare/tsyringe-internals.js';
import { didYouMeanToken } from '../shared/did-you-mean.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { listOf } from '../shared/text.js';
import { NONE, remember, type Binding, type Fault } from './binding.js';
import { captive, cycle, nameOf } from './faults.js';
import type { Graph } from './graph.js';
import { faultOf, isVisible, needsOf, reach, trail, type GraphNode } from './node.js';

/** A fault, and the way to it. */
export interface Finding {
  readonly fault: Fault;
  readonly token: unknown;
  /** The node to mark in a picture of the graph. */
  readonly node: GraphNode;
  readonly path: readonly GraphNode[];
  /** Others that have the same fault. */
  readonly also: GraphNode[];
}

/** Every fault that `roots` reach, each once. If there is none, they are marked as sound. */
export function check(roots: readonly GraphNode[]): Finding[] {
  const unsound = roots.filter(({ sound }) => !sound);
  if (!unsound.length) return [];
  const suspects = (node: GraphNode) => needsOf(node).filter(({ sound }) => !sound);
  const needed = new Set([...reach(unsound, suspects).keys()].flatMap(suspects));
  // A path tells most if it starts at something that nothing else needs.
  const tops = unsound.filter((root) => isVisible(root) && !needed.has(root));
  const from = reach(
    unsound,
    suspects,
    reach(unsound.filter(isVisible), suspects, reach(tops, suspects)),
  );

  const findings: Finding[] = [];
  const known = new Map<unknown, Map<string, Finding>>();
  const harmless = new Set<GraphNode>();
  for (const node of from.keys()) {
    const fault = faultOf(node);
    if (node.loop) findings.push(cycleAt(node, trail(from, node)));
    else if (fault) {
      const { token } = node.binding;
      const same = remember(known, token, () => new Map<string, Finding>());
      const first = same.get(fault.summary);
      if (first) first.also.push(from.get(node) ?? node);
      else {
        const finding = { fault, token, node, path: trail(from, node), also: [] };
        same.set(fault.summary, finding);
        findings.push(finding);
      }
    } else if (node.lifecycle === Lifecycle.Singleton && !node.graph.allowCaptive) {
      for (const way of waysToScoped(node, harmless)) {
        const { token } = way.at(-1)!.binding;
        const path = [...trail(from, node), ...way.slice(1)];
        findings.push({
          fault: captive(node.binding.token, token),
          token: node.binding.token,
          node,
          path,
          also: [],
        });
      }
    }
  }
  if (!findings.length) for (const node of from.keys()) node.sound = true;
  return findings;
}

/** The ways from `start` to what is per-scope, through no singleton. */
export function waysToScoped(start: GraphNode, harmless = new Set<GraphNode>()): GraphNode[][] {
  const from = reach([start], (node) =>
    node.slot >= 0
      ? NONE
      : needsOf(node).filter(
          (next) => next.lifecycle !== Lifecycle.Singleton && !harmless.has(next),
        ),
  );
  const found = [...from.keys()].filter(({ slot }) => slot >= 0);
  if (!found.length) for (const node of from.keys()) harmless.add(node);
  return found.map((scoped) => trail(from, scoped));
}

function cycleAt(cut: GraphNode, way: GraphNode[]): Finding {
  const loop = cut.loop!.filter(isVisible);
  const members = new Set(loop);
  const entry = way.findIndex((node) => members.has(node));
  const first = loop.indexOf(way[entry]!);
  const path = [...way.slice(0, entry), ...loop.slice(first), ...loop.slice(0, first + 1)];
  return {
    fault: cycle(loop[first]!.binding.token),
    token: undefined,
    node: loop[first]!,
    path,
    also: [],
  };
}

/** The names of the visible nodes, with a shared singleton and its source counted once. */
export function namesOf(path: readonly GraphNode[]): string[] {
  const shown = path.filter((node, index) => isVisible(node) && path[index - 1]?.source !== node);
  return shown.map(({ binding }) => nameOf(binding.token));
}

/** `before` is the path that led to where the check began. */
export function toError(
  graph: Graph,
  finding: Finding,
  before: readonly string[] = NONE,
  suggest = true,
): UnthreadError {
  const { fault, token, node, path, also } = finding;
  const asker = node.binding.kind === 'fault' ? path.at(-2) : node;
  const others = namesOf(also);
  let { summary } = fault;
  if (suggest && fault.code === 'MISSING') {
    summary += didYouMeanToken(nameOf(token), boundNames(graph, token));
  }
  if (others.length && fault.code !== 'TOO_DEEP') {
    summary += ` This also affects ${listOf(others)}.`;
  }
  return new UnthreadError(fault.code, summary, {
    path: [...before, ...namesOf(path)],
    module: asker?.binding.module?.name,
    fix: fault.fix,
  });
}

function boundNames({ table }: Graph, except: unknown): string[] {
  const declared = table.chain.flatMap(({ registered, modules }): Binding[] =>
    [...registered.values(), ...modules.values.values(), modules.providers].flat(),
  );
  const tokens = [...declared.map(({ token }) => token), ...globalTokens()];
  return tokens.filter((token) => token !== except).map(nameOf);
}
