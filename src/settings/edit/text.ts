// Edits to a text, made so that every character outside them stays as it was.

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** New text, whose lines end in `\n`, or a span of the old text to copy. */
export type Piece = string | Span;

/** Puts pieces in the place of a span. */
export interface Edit extends Span {
  readonly pieces: readonly Piece[];
}

export function replace({ start, end }: Span, text: string): Edit {
  return { start, end, pieces: [text] };
}

export function insert(at: number, text: string): Edit {
  return { start: at, end: at, pieces: [text] };
}

/** The pieces that a span turns into. Insertions at one place keep their order. */
export function piecesOf(span: Span, edits: readonly Edit[]): Piece[] {
  const pieces: Piece[] = [];
  let from = span.start;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start > from) pieces.push({ start: from, end: edit.start });
    for (const piece of edit.pieces) pieces.push(piece);
    from = Math.max(from, edit.end);
  }
  if (span.end > from) pieces.push({ start: from, end: span.end });
  return pieces;
}

/** New lines end as the first line of `text` does. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  return piecesOf({ start: 0, end: text.length }, edits)
    .map((piece) =>
      typeof piece === 'string'
        ? piece.replaceAll('\n', lineEnd)
        : text.slice(piece.start, piece.end),
    )
    .join('');
}

/** Adds whole lines at the start of a line or the end of the text, which ends as it did before. */
export function insertLines(text: string, at: number, lines: string): Edit {
  return insert(at, at && text[at - 1] !== '\n' ? `\n${lines}` : `${lines}\n`);
}

/** Indents all lines but the first, which follows other text. */
export function indented(lines: string, indent: string): string {
  return lines.replaceAll('\n', `\n${indent}`);
}
