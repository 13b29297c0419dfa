// Adds, removes and moves the children of a list or an object. Each child that stays is copied from
// the old text together with its comments.
import type { Node } from '../formats/format.js';
import type { Source } from './source.js';
import { indented, insert, piecesOf, replace, type Edit, type Piece, type Span } from './text.js';

/** An old child by its index, with the edits inside it, or the text of a new child. */
export type Child = { readonly index: number; readonly edits: readonly Edit[] } | string;

/** The text of an old child: its code, the comments above it and beside it, and its comma. */
interface Chunk extends Span {
  /** Where the chunk before it ends. Only white space lies between. */
  readonly after: number;
  readonly code: Span;
  readonly comma?: number;
}

export interface Rebuilt {
  readonly edit: Edit;
  /** The comments of the children that are gone. */
  readonly orphans: readonly Span[];
}

/** Gives a container that has children these others instead, of which there is at least one. */
export function rebuild(source: Source, container: Node, children: readonly Child[]): Rebuilt {
  const nodes = container.items ?? (container.written ?? container.entries!).map(({ raw }) => raw);
  const inBrackets = container.layout === 'brackets';
  const chunks = (inBrackets ? chunksInBrackets : chunksOnLines)(source, container, nodes);
  const pieces = (inBrackets ? joinInBrackets : joinOnLines)(source, container, chunks, children);
  const kept = new Set(children.map((child) => typeof child !== 'string' && child.index));
  return {
    edit: { start: chunks[0]!.after, end: chunks.at(-1)!.end, pieces },
    orphans: chunks.flatMap((chunk, index) => (kept.has(index) ? [] : source.commentsIn(chunk))),
  };
}

/** The white space before a chunk. */
function gapOf({ after, start }: Chunk): Span {
  return { start: after, end: start };
}

function chunksInBrackets(source: Source, container: Node, nodes: readonly Node[]): Chunk[] {
  /** Past the comments that end the line. Those with code after them belong to that code. */
  const pastRemarks = (from: number) => {
    let end = from;
    for (let comment; (comment = source.commentAt(source.skipSpaces(end)));) end = comment.end;
    const next = source.skipSpaces(end);
    if (source.endsLine(next)) return next;
    return next === container.end - 1 ? end : from;
  };
  let after = pastRemarks(container.start + 1);
  return nodes.map(({ end }) => {
    const next = source.skipToCode(end);
    const comma = source.text[next] === ',' ? next : undefined;
    const chunk = {
      after,
      start: source.skipWhiteSpace(after),
      code: { start: source.skipToCode(after), end },
      comma,
      end: pastRemarks(comma === undefined ? end : comma + 1),
    };
    after = chunk.end;
    return chunk;
  });
}

function joinInBrackets(
  source: Source,
  container: Node,
  chunks: readonly Chunk[],
  children: readonly Child[],
): Piece[] {
  const last = chunks.at(-1)!;
  const indent = source.indentAt(last.code.start);
  const onOwnLines = source.spansLines({ start: last.after, end: last.code.start });
  const newLine = `\n${source.spansLines({ start: container.start, end: last.code.start }) ? indent : `${indent}  `}`;
  const usualGap = onOwnLines ? newLine : chunks.length > 1 ? source.slice(gapOf(last)) : ' ';
  const pieces: Piece[] = [];
  let inComment = false;
  for (const [position, child] of children.entries()) {
    const chunk = typeof child === 'string' ? undefined : chunks[child.index]!;
    let gap: Piece = chunk && chunk !== chunks[0] ? gapOf(chunk) : usualGap;
    if (!position) gap = gapOf(chunks[0]!);
    // A comment to the end of a line must neither swallow this child nor pass to the one before.
    const needsLine =
      inComment || (chunk && source.spansLines({ start: chunk.start, end: chunk.code.start }));
    const hasLine = (typeof gap === 'string' ? gap : source.slice(gap)).includes('\n');
    pieces.push(needsLine && !hasLine ? newLine : gap);

    const hasComma = position < children.length - 1 || last.comma !== undefined;
    if (typeof child === 'string') pieces.push(indented(child, indent) + (hasComma ? ',' : ''));
    else {
      const edits = [...child.edits, ...commaEdits(chunk!, hasComma)];
      for (const piece of piecesOf(chunk!, edits)) pieces.push(piece);
    }
    inComment = !!chunk && source.endsInLineComment({ start: chunk.code.end, end: chunk.end });
  }
  if (inComment && !source.endsLine(last.end)) pieces.push(newLine);
  return pieces;
}

function commaEdits({ code, comma }: Chunk, wanted: boolean): Edit[] {
  if (comma === undefined) return wanted ? [insert(code.end, ',')] : [];
  return wanted ? [] : [replace({ start: comma, end: comma + 1 }, '')];
}

/** These chunks are whole lines, except for a first one that follows a dash, as in `- name: a`. */
function chunksOnLines(source: Source, container: Node, nodes: readonly Node[]): Chunk[] {
  const column = container.start - source.lineStart(container.start);
  const top = source.startsLine(container.start)
    ? source.commentsAbove(container.start)
    : container.start;
  let after = top;
  return nodes.map(({ end }, index) => {
    const chunk = {
      after,
      start: index ? source.lineStart(source.skipWhiteSpace(after)) : top,
      code: { start: source.skipToCode(after), end },
      end: pastCommentsBelow(source, end, column, index < nodes.length - 1),
    };
    after = chunk.end;
    return chunk;
  });
}

/** Comment lines belong to the child above if they are indented under it, or apart from the next. */
function pastCommentsBelow(source: Source, at: number, column: number, hasNext: boolean): number {
  let own = source.lineEnd(at);
  for (let end = own; end < source.text.length;) {
    const line = source.nextLine(end);
    const first = source.skipSpaces(line);
    if (!source.commentAt(first)) return hasNext && source.endsLine(first) ? end : own;
    if (own === end && first - line > column) own = source.lineEnd(first);
    end = source.lineEnd(first);
  }
  return own;
}

function joinOnLines(
  source: Source,
  container: Node,
  chunks: readonly Chunk[],
  children: readonly Child[],
): Piece[] {
  const followsDash = !source.startsLine(container.start);
  const indent = followsDash
    ? ' '.repeat(container.start - source.lineStart(container.start))
    : source.indentAt(container.start);
  // Items that are set apart by blank lines stay so, as TOML's tables are by custom.
  let usualGap: Piece = container.items?.[0]?.layout === 'statements' ? '\n\n' : '\n';
  if (container.items && chunks.length > 1) usualGap = gapOf(chunks.at(-1)!);
  const pieces: Piece[] = [];
  for (const [position, child] of children.entries()) {
    const margin = followsDash && !position ? '' : indent;
    if (typeof child === 'string') {
      pieces.push(position ? usualGap : '', margin + indented(child, indent));
      continue;
    }
    const chunk = chunks[child.index]!;
    if (position) pieces.push(child.index ? gapOf(chunk) : usualGap);
    const needsMargin = followsDash && (!position || !child.index);
    if (needsMargin) pieces.push(margin);
    const start = needsMargin ? source.skipSpaces(chunk.start) : chunk.start;
    for (const piece of piecesOf({ start, end: chunk.end }, child.edits)) pieces.push(piece);
  }
  return pieces;
}
