// Finds the settings that are needed but are no module's input, and so only ever have their default.
import { UnthreadError, type GraphDescription } from 'unthread/core';
import { GraphIndex } from '../graph-index.js';
import type { Entry } from '../report.js';
import type { Linked } from './watch.js';

/** Whether `token` was declared with `setting`, by any copy of the package, and no module names it. */
export function isUndeclaredSetting(token: unknown, { graphs }: Linked): boolean {
  const host = globalThis as { [key: symbol]: ReadonlyMap<unknown, unknown> | undefined };
  if (!host[Symbol.for('unthread.settings')]?.has(token)) return false;
  return !graphs.some(({ table }) => table.chain.some(({ inputs }) => inputs.tokens.has(token)));
}

export function undeclaredSetting(name: string) {
  return {
    code: 'UNDECLARED_SETTING',
    summary: `The setting ${name} is in no module's inputs, so it always has its default: no flag, variable or file can set it.`,
    fix: 'Add it to the inputs of the module that needs it. If nobody is to set it, declare it with token().',
  };
}

export function undeclaredSettings(
  graph: GraphDescription,
  linked: Linked,
): Omit<Entry, 'location'>[] {
  const found = graph.nodes.filter(
    ({ id, kind }) =>
      kind === 'default' && isUndeclaredSetting(linked.nodes[id]!.binding.token, linked),
  );
  const index = found.length ? new GraphIndex(graph) : undefined;
  return found.map(({ id, name }) => adviceAt(index!, id, undeclaredSetting(name)));
}

/** Advice on a node, with the path from the first provider that needs it. */
export function adviceAt(
  { nodes, incoming }: GraphIndex,
  node: number,
  { code, summary, fix }: { code: string; summary: string; fix: string },
): Omit<Entry, 'location'> {
  const asker = nodes[incoming[node]![0]?.from ?? -1];
  const path = [...(asker ? [asker.name] : []), nodes[node]!.name];
  const module = asker?.module ?? null;
  const { message } = new UnthreadError(code, summary, { path, module: module ?? undefined, fix });
  return { code, message, path, module, node, advice: true };
}
