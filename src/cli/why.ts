// The command `why`: says what needs a token.
import type { GraphDescription, NodeDescription } from 'unthread/core';
import { printable } from '../shared/printable.js';
import { CommandError } from './command-error.js';
import { GraphIndex, type Edge } from './graph-index.js';
import { countPathsTo, pathsTo } from './paths.js';
import { didYouMean } from '../shared/did-you-mean.js';
import type { Entry, Reader, Report } from './report.js';
import { count, entryText, placeText, traitsOf } from './wording.js';

/**
 * For each binding whose token, variable or class has this name: its provider, and up to `limit`
 * paths to it. With `--calls`, also the functions that read the token.
 */
export function why(report: Report, name: string, limit: number): string {
  const { graph, variables, calls } = report;
  const index = new GraphIndex(graph);
  const namesOf = (node: NodeDescription) => [
    node.name,
    node.className ?? node.name,
    ...(variables[node.token] ?? []),
  ];
  const found = graph.nodes.filter((node) => namesOf(node).includes(name));
  const notInGraph = calls?.readers.filter(({ tokenId }) => tokenId === undefined) ?? [];
  const onlyRead = notInGraph.filter(({ token, variable }) => token === name || variable === name);
  if (!found.length && !onlyRead.length) {
    const hint = didYouMean(name, [
      ...graph.nodes.flatMap(namesOf),
      ...notInGraph.flatMap(({ token, variable = token }) => [token, variable]),
    ]);
    throw new CommandError(`Nothing in the graph is named ${name}.${hint}`);
  }

  const entriesAt = (id: number, entries: readonly Entry[], isWarning: boolean) =>
    entries
      .filter(({ node }) => node === id)
      .map((entry) => entryText(entry, isWarning).replace(/^/gm, '  '));
  const sections = found.map((node) => [
    `${printable(node.name)} (${traitsOf(node)})`,
    `  ${providerOf(node)}${choiceOf(graph, node)}`,
    ...entriesAt(node.id, report.problems, false),
    ...entriesAt(node.id, report.warnings, true),
    ...needsOf(index, node.id, limit),
    ...(calls ? readBy(calls.readers.filter(({ tokenId }) => tokenId === node.token)) : []),
  ]);
  if (onlyRead.length) {
    sections.push([`${printable(onlyRead[0]!.token)} (not in the graph)`, ...readBy(onlyRead)]);
  }
  if (calls?.unchecked.length || calls?.unread.length) {
    sections.push([
      'Some calls could not be checked, and may read it too. See unthread check --calls.',
    ]);
  }
  return sections.map((lines) => lines.join('\n')).join('\n\n');
}

function readBy(readers: readonly Reader[]): string[] {
  if (!readers.length) return ['  No call reads it.'];
  return [
    `  Read by ${count(readers.length, 'call')}:`,
    ...readers.map(
      ({ location, chain }) => `    ${placeText(location)} ${printable(chain.join(' -> '))}`,
    ),
  ];
}

function providerOf({ kind, module }: NodeDescription): string {
  if (module !== null) return `Provided by module ${printable(module)}.`;
  switch (kind) {
    case 'fault':
      return 'It could not be linked.';
    case 'input':
      return 'Provided by the root, in values.';
    case 'default':
      return "Provided by the token's default.";
    case 'perScope':
      return 'Provided by each scope, through bind.';
    case 'argument':
      return 'Provided by each call of a factory.';
    case 'parent':
      return 'Provided by the parent container.';
    default:
      return 'Provided by the container, outside any module.';
  }
}

function choiceOf({ modules }: GraphDescription, { module }: NodeDescription): string {
  const choice = modules.find(({ name }) => name === module)?.chosenBy;
  return choice
    ? ` That is chosen when ${printable(choice.selector)} is ${printable(choice.key)}.`
    : '';
}

function needsOf(index: GraphIndex, id: number, limit: number): string[] {
  const paths = pathsTo(index, id, limit + 1);
  if (!paths.length) return ['  Nothing in the graph needs it.'];

  const nameOf = (of: number) => printable(index.nodes[of]!.name);
  const step = ({ to, kind, name }: Edge) =>
    ` -> ${name === undefined ? '' : `${printable(name)}: `}${kind === 'direct' ? '' : `(${kind}) `}${nameOf(to)}`;
  const lines = paths
    .slice(0, limit)
    .map((path) => `    ${nameOf(path[0]!.from)}${path.map(step).join('')}`)
    .sort();
  if (paths.length <= limit) return [`  Needed through ${count(paths.length, 'path')}:`, ...lines];

  const total = countPathsTo(index, id);
  const amount = total ? count(total, 'path') : `more than ${count(limit, 'path')}`;
  return [`  Needed through ${amount}. Showing ${limit}; --limit shows more:`, ...lines];
}
