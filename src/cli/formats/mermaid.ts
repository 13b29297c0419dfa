// Writes a graph for Mermaid.
import type { GraphDescription, NodeDescription } from 'unthread/core';
import { printable } from '../../shared/printable.js';
import { GraphIndex, type Edge } from '../graph-index.js';
import { edgeLabel } from '../wording.js';
import { INK, lookOf } from './diagram.js';

/** A Mermaid flowchart. Names appear in labels only, never as identifiers. */
export function toMermaid(graph: GraphDescription): string {
  const index = new GraphIndex(graph);
  const styles = new Map<string, string[]>();
  const declare = (node: NodeDescription) => {
    const { lines, fill, stroke, isRoot, isFaulty } = lookOf(index, node);
    const style = `fill:${fill},stroke:${stroke},color:${INK}${isFaulty ? ',stroke-width:3px' : ''}`;
    if (!styles.get(style)?.push(`n${node.id}`)) styles.set(style, [`n${node.id}`]);
    const label = `"${lines.map(escape).join('<br>')}"`;
    return `  n${node.id}${isRoot ? `([${label}])` : `[${label}]`}`;
  };

  return [
    'flowchart LR',
    ...[...index.groups].flatMap(([module, nodes], at) =>
      module === null
        ? nodes.map(declare)
        : [
            `  subgraph m${at}["${escape(printable(module))}"]`,
            ...nodes.map((node) => `  ${declare(node)}`),
            '  end',
          ],
    ),
    ...index.edges.map((edge) => `  n${edge.from} ${arrowOf(edge)} n${edge.to}`),
    ...[...styles].flatMap(([style, ids], at) => [
      `  classDef c${at} ${style}`,
      `  class ${ids.join(',')} c${at}`,
    ]),
  ].join('\n');
}

function arrowOf(edge: Edge): string {
  const label = edge.name === undefined ? edgeLabel(edge) : `"${escape(edgeLabel(edge))}"`;
  return `${edge.kind === 'direct' ? '-->' : '-.->'}${label && `|${label}|`}`;
}

/** Even in quotes, Mermaid reads HTML, Markdown and keywords, so all but words become codes. */
function escape(text: string): string {
  const encode = (part: string) =>
    part.replace(/[^\p{L}\p{N} ,]|^ | $|(?<=direction) /gu, (found) => `#${found.codePointAt(0)};`);
  // It finds maths ($$), icons (fa:fa-) and line breaks (\n) after decoding; a tag splits them.
  return text
    .split(/(?<=\$)(?=\$)|(?<=:)(?=fa-)|(?<=\\)(?=n)/)
    .map(encode)
    .join('<wbr>');
}
