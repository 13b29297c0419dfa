import type { Edit } from './format.js';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The white space that begins the line on which `offset` lies. */
export function indentAt(text: string, offset: number): string {
  const start = offset && text.lastIndexOf('\n', offset - 1) + 1;
  return /^[ \t]*/.exec(text.slice(start, offset))![0];
}

/**
 * Replaces the value at `span` with `lines`, and keeps the `comments` that lay inside it. Each stays
 * with its item or key if that is still there, and otherwise moves above the key at `keyOffset`.
 */
export function replaceValue(
  text: string,
  keyOffset: number,
  span: Span,
  comments: readonly Span[],
  lines: readonly string[],
  indent: string,
): Edit[] {
  const places = new Map<string, number[]>();
  for (let index = lines.length - 1; index >= 0; index--) {
    const subject = subjectOf(lines[index]!);
    if (!places.has(subject)) places.set(subject, []);
    places.get(subject)!.push(index);
  }
  const result = [...lines];
  const homeless: string[] = [];
  let above: string[] = [];
  for (const { code, notes } of annotatedLines(text, span, comments)) {
    if (!code.trim()) {
      above.push(...notes);
      continue;
    }
    // The last line is followed by text that a comment would swallow.
    const index = lines.length > 1 ? places.get(subjectOf(code))?.pop() : undefined;
    if (index === undefined) homeless.push(...above, ...notes);
    else {
      const beside = index < lines.length - 1 || notes[0]?.startsWith('#') ? notes : [];
      // A comment above a closing bracket lines up with the item before it.
      const model = (/^\s*[\]}]/.test(lines[index]!) && lines[index - 1]) || lines[index]!;
      const margin = indentAt(model, model.length);
      result[index] = [...above, ...(beside === notes ? [] : notes)]
        .map((note) => `${margin}${note}\n${indent}`)
        .concat([lines[index], ...beside].join(' '))
        .join('');
    }
    above = [];
  }
  const moved = [...homeless, ...above].map((note) => `${note}\n${indentAt(text, keyOffset)}`);
  return [
    { start: keyOffset, end: keyOffset, text: moved.join('') },
    { ...span, text: result.join(`\n${indent}`) },
  ];
}

function annotatedLines(text: string, span: Span, comments: readonly Span[]) {
  const lines = [{ code: '', notes: [] as string[] }];
  let from = span.start;
  for (const { start, end } of [...comments, { start: span.end, end: span.end }]) {
    const [rest, ...others] = text.slice(from, start).split('\n');
    lines.at(-1)!.code += rest;
    for (const code of others) lines.push({ code, notes: [] });
    if (end > start) lines.at(-1)!.notes.push(text.slice(start, end).replaceAll('\r', ''));
    from = end;
  }
  return lines;
}

/** What a line is about, however it is quoted: its key if it has one, or else its value. */
function subjectOf(line: string): string {
  const bare = line
    .replace(/["']/g, '')
    .trim()
    .replace(/^- +|,$/g, '');
  return bare.split(/:(?: |$)/, 1)[0]!.trim();
}
