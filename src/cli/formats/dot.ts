// Writes a graph for Graphviz.
import type { GraphDescription, NodeDescription } from 'unthread/core';
import { printable } from '../../shared/printable.js';
import { GraphIndex, type Edge } from '../graph-index.js';
import { edgeLabel } from '../wording.js';
import { INK, lookOf } from './diagram.js';

/** A Graphviz digraph. Names appear in labels only, never as identifiers. */
export function toDot(graph: GraphDescription): string {
  const index = new GraphIndex(graph);
  const declare = (node: NodeDescription) => {
    const { lines, fill, stroke, isRoot, isFaulty } = lookOf(index, node);
    const marks = (isRoot ? ', shape=ellipse' : '') + (isFaulty ? ', penwidth=3' : '');
    return `  n${node.id} [label=${quote(lines)}, fillcolor="${fill}", color="${stroke}"${marks}];`;
  };

  return [
    'digraph unthread {',
    '  graph [rankdir=LR, fontname=Helvetica, style=rounded, color="#94a3b8", labeljust=l];',
    `  node [shape=box, style="rounded,filled", fontname=Helvetica, fontcolor="${INK}"];`,
    '  edge [fontname=Helvetica, fontsize=11, color="#64748b"];',
    ...[...index.groups].flatMap(([module, nodes], at) =>
      module === null
        ? nodes.map(declare)
        : [
            `  subgraph cluster_${at} {`,
            `    label=${quote([printable(module)])};`,
            ...nodes.map((node) => `  ${declare(node)}`),
            '  }',
          ],
    ),
    ...index.edges.map((edge) => `  n${edge.from} -> n${edge.to}${attributesOf(edge)};`),
    '}',
  ].join('\n');
}

function attributesOf(edge: Edge): string {
  const label = edge.name === undefined ? edgeLabel(edge) : quote([edgeLabel(edge)]);
  return label && ` [${edge.kind === 'direct' ? '' : 'style=dashed, '}label=${label}]`;
}

/** Graphviz expands backslash sequences and HTML entities in a label. */
function quote(lines: string[]): string {
  const escape = (line: string) => line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
  return `"${lines.map(escape).join('\\n')}"`;
}
