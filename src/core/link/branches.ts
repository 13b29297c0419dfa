// Graphs in which a `choose` takes each of its other branches, so that those can be checked too.
import { NONE, remember } from '../../shared/collections.js';
import { ANY_VALUES } from '../bind/inputs.js';
import { Table } from '../bind/table.js';
import { Graph } from './graph.js';
import { ChildInheritance } from './inheritance.js';

/** Each differs from `graph` in one selector, or also in one that only that branch meets. */
export function otherBranches(graph: Graph): Graph[] {
  const graphs: Graph[] = [];
  const tried = new Map<object, Set<unknown>>();
  const explore = (from: Graph, assumed: ReadonlyMap<unknown, string>) => {
    const open = from.table.modules.decisions
      .map(([each]) => each)
      .filter(({ isFixed }) => !isFixed);
    const fresh = open.filter(({ choice }) => !tried.has(choice));
    for (const { choice, outcome } of open) {
      remember(tried, choice, () => new Set()).add(outcome);
    }
    for (const { choice } of fresh) {
      for (const key of choice.branches.keys()) {
        if (tried.get(choice)!.has(key)) continue;
        const next = new Map([...assumed, [choice.selector, key]]);
        const table = new Table(graph.table, { assumed: next, values: ANY_VALUES });
        const branch = new Graph(graph, table, graph.rules, undefined);
        branch.inheritance = new ChildInheritance(branch, NONE);
        graphs.push(branch);
        explore(branch, next);
      }
    }
  };
  explore(graph, new Map());
  return graphs;
}
