import type { GraphDescription } from 'unthread/core';
import { count, printableLines, toJson } from './wording.js';

/** Every fault, however many there are, and then one line that sums up. */
export function checkAsText({ modules, nodes, problems }: GraphDescription): string {
  const bindings = nodes.filter(({ kind }) => kind !== 'fault').length;
  const verdict = problems.length ? count(problems.length, 'fault') : 'No faults';
  return [
    ...problems.map(({ code, message }) => printableLines(`[${code}] ${message}`)),
    `${verdict} in ${count(bindings, 'binding')} and ${count(modules.length, 'module')}.`,
  ].join('\n\n');
}

/** The same for tools. A node's id means nothing without the graph, so it is left out. */
export function checkAsJson({ problems }: GraphDescription): string {
  return toJson({
    ok: !problems.length,
    problems: problems.map(({ code, message, path, module }) => ({ code, message, path, module })),
  });
}
