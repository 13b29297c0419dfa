// Finds the faults that linked nodes reach, each with the most telling path to it.
import { NONE, remember } from '../../shared/collections.js';
import { reach, trail } from '../../shared/search.js';
import type { Fault } from '../errors/fault.js';
import type { GraphNode } from './graph.js';
import { captive, cycle } from './messages.js';
import { askerOf, isNamed, isSingleton, needsOf, topsOf } from './walk.js';

/** A fault, and the way to it. */
export interface Finding {
  readonly fault: Fault;
  /** The node to mark in a picture of the graph. */
  readonly node: GraphNode;
  readonly path: readonly GraphNode[];
  /** Others that have the same fault. */
  readonly also: GraphNode[];
}

export function findingAt(node: GraphNode, fault: Fault, path = [node]): Finding {
  return { fault, node, path, also: [] };
}

const isSuspect = ({ faultFree }: GraphNode) => !faultFree;

/** Every fault that `roots` reach, each once. If there is none, they are marked as free of faults. */
export function check(roots: readonly GraphNode[]): Finding[] {
  const suspects = roots.filter(isSuspect);
  if (!suspects.length) return [];
  const from = pathsFrom(suspects);
  const findings: Finding[] = [];
  const known = new Map<unknown, Map<string, Finding>>();
  const harmless = new Set<GraphNode>();
  for (const node of from.keys()) {
    const { binding } = node;
    if (node.cycle) findings.push(cycleAt(node.cycle, trail(from, node)));
    else if (binding.kind === 'fault') {
      const fault = binding.target;
      const ofToken = remember(known, binding.token, () => new Map<string, Finding>());
      const first = ofToken.get(fault.summary);
      if (first) first.also.push(askerOf(from.get(node) ?? node));
      else {
        const finding = findingAt(node, fault, trail(from, node));
        ofToken.set(fault.summary, finding);
        findings.push(finding);
      }
    } else if (isSingleton(node) && !node.graph.rules.allowCaptive) {
      for (const way of waysToScoped(node, harmless)) {
        const fault = captive(binding.token, way.at(-1)!.binding.token);
        findings.push(findingAt(node, fault, [...trail(from, node), ...way.slice(1)]));
      }
    }
  }
  if (!findings.length) for (const node of from.keys()) node.faultFree = true;
  return findings;
}

/** The ways from `start` to what is per-scope, through no singleton. `harmless` nodes have none. */
export function waysToScoped(start: GraphNode, harmless = new Set<GraphNode>()): GraphNode[][] {
  const from = reach([start], (node) =>
    node.slot >= 0 || node.binding.kind === 'current'
      ? NONE
      : needsOf(node).filter((to) => !isSingleton(to) && !harmless.has(to)),
  );
  const found = [...from.keys()].filter(({ slot }) => slot >= 0);
  if (!found.length) for (const node of from.keys()) harmless.add(node);
  return found.map((scoped) => trail(from, scoped));
}

/** A path tells most if it starts at a named node that nothing else needs, so those go first. */
function pathsFrom(suspects: GraphNode[]): Map<GraphNode, GraphNode | undefined> {
  const next = (node: GraphNode) => needsOf(node).filter(isSuspect);
  const fromTops = reach(topsOf(suspects, next), next);
  return reach(suspects, next, reach(suspects.filter(isNamed), next, fromTops));
}

/** The path follows `way` up to the cycle, and then goes once round it. */
function cycleAt(loop: readonly GraphNode[], way: GraphNode[]): Finding {
  const inLoop = new Set(loop.filter(isNamed));
  const entry = way.findIndex((node) => inLoop.has(node));
  const first = loop.indexOf(way[entry]!);
  const node = loop[first]!;
  const path = [...way.slice(0, entry), ...loop.slice(first), ...loop.slice(0, first + 1)];
  return findingAt(node, cycle(node.binding.token), path);
}
