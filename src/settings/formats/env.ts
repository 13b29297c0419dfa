// Parses and edits .env files. dotenv reads the values, but it gives no positions and skips bad
// lines, so the statements are found here.
import { parse } from 'dotenv';
import { insertLines, replace, type Edit } from '../edit/text.js';
import { Refusal } from '../settings-error.js';
import { countOf, type Budget } from './budget.js';
import type { Assignment, Entry, Node, Parsed } from './format.js';

/** The bytes of heap for a statement, and for an escape or a line end within a value. */
const COST = { statement: 460, escape: 70 };

const IGNORED = /\s+|#[^\n]*|export[ \t]+[\w.-]+[ \t]*(?=\r?\n|$)/y;
const ASSIGNMENT = /(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:(?=\s))[^\S\r\n]*/y;
const LINE_END = /[^\S\n]*(?:#|\n|$)/y;
const NEW_STATEMENT = /\s*(?:#|$|(?:export[ \t]+)?[\w.-]+[ \t]*(?:=|:\s))/y;
const UNQUOTED = /[^#\n]*/y;
const REST_OF_LINE = /[^\n]*/y;

const UNCLOSED = new Refusal('INVALID_VALUE', 'has no closing quote, or has text after it.');
const BARE_HASH = new Refusal(
  'AMBIGUOUS',
  'holds a #, which may start a comment. Put the value in quotes.',
);
const QUOTE_AND_HASH = new Refusal(
  'AMBIGUOUS',
  'holds a quote and a #, which may end it. Put the value in quotes of another kind.',
);

export function parseEnv(text: string, budget: Budget): Parsed {
  budget.spend(0, (countOf('\\', text) + countOf('\r', text)) * COST.escape);
  const entries: Entry[] = [];
  for (let offset = 0; offset < text.length;) {
    const ignored = matchAt(IGNORED, text, offset);
    if (ignored) offset += ignored[0].length;
    else {
      budget.spend(COST.statement);
      entries.push(statementAt(text, offset));
      offset = entries.at(-1)!.raw.end;
    }
  }
  return { entries, edit: (assignment) => editsFor(text, entries, assignment) };
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function statementAt(text: string, offset: number): Entry {
  const head = matchAt(ASSIGNMENT, text, offset);
  if (!head) throw new Refusal('INVALID_FILE', 'has a line that is not KEY=value.', offset);
  const start = offset + head[0].length;
  const quote = /["'`]/.exec(text[start] ?? '')?.[0];
  const closed = quote ? closingQuote(text, start) : undefined;
  const end = closed ?? start + matchAt(UNQUOTED, text, start)![0].trimEnd().length;
  let refusal: Refusal | undefined;
  if (quote && !closed) refusal = UNCLOSED;
  else if (text[end] === '#' && !/\s/.test(text[end - 1]!)) {
    if (!quote) refusal = BARE_HASH;
    else if (matchAt(REST_OF_LINE, text, end)![0].trimEnd().endsWith(quote)) {
      refusal = QUOTE_AND_HASH;
    }
  }
  return { name: head[1]!, offset, raw: nodeOf(text, start, end, refusal) };
}

/**
 * The end of a quoted value. As in dotenv, `\"` closes it only if no later quote does, as in
 * `"C:\data\"`. Unlike there, the search for a later quote stops at the next statement.
 */
function closingQuote(text: string, start: number): number | undefined {
  let end: number | undefined;
  let pastFirstLine = false;
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '\n') {
      if (end && matchAt(NEW_STATEMENT, text, at)) break;
      if (end) while (/\s/.test(text[at + 1] ?? '')) at++;
      pastFirstLine = true;
    } else if (text[at] === text[start]) {
      if (matchAt(LINE_END, text, at + 1)) end = at + 1;
      // On the first line a quote may be part of the value, as in "{"a": 1}".
      if (text[at - 1] !== '\\' && (end || pastFirstLine)) break;
    }
  }
  return end;
}

function nodeOf(source: string, start: number, end: number, refusal: Refusal | undefined): Node {
  const written = source.slice(start, end);
  let text = parse(`KEY=${written}`, { fast: true }).KEY ?? '';
  // In double quotes dotenv reads \n and \r as line ends, which would break C:\new.
  const literal = written.startsWith('"') ? written.slice(1, -1) : undefined;
  if (literal && /^([a-z]:|\\)\\/i.test(literal)) text = literal;
  const verbatim = written.startsWith("'");
  return { data: text, text, literal, untyped: true, verbatim, refusal, start, end };
}

/** The value of the assignment is text, or `undefined`. */
function editsFor(text: string, entries: readonly Entry[], assignment: Assignment): Edit[] {
  const { found, missing, lens } = assignment;
  const value = assignment.value as string | undefined;
  const old = found[0]?.raw;
  if (value === undefined) {
    const all = entries.filter(({ name }) => name === found[0]?.name);
    return all.map(({ offset, raw }) => replace({ start: offset, end: raw.end }, ''));
  }
  const spelling = quoted(value, lens.write(value, old), old && text.slice(old.start, old.end));
  if (!old) {
    const exported =
      entries.length && entries.every(({ offset }) => text.startsWith('export ', offset));
    const line = `${exported ? 'export ' : ''}${missing[0]}=${spelling}`;
    return [insertLines(text, text.length, line)];
  }
  let span = { start: old.start, end: old.end };
  let gap = '';
  if (old.start === old.end) {
    // A shell would run what follows `KEY= ` as a command, so the value goes before those spaces.
    let at = old.start;
    while (/\s/.test(text[at - 1]!)) at--;
    span = { start: at, end: at };
    if (text[at - 1] === ':') gap = ' ';
  }
  return [replace(span, gap + spelling + (text[span.end] === '#' ? ' ' : ''))];
}

/**
 * The plainest spelling that reads back right, in the quotes of the `old` one if they will do.
 * Single quotes hold `value` itself. Any other spelling is expanded, and so holds its `template`.
 */
function quoted(value: string, template: string, old = ''): string {
  const escaped = `"${template.replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"`;
  const hasReference = template !== value && /(?<!\$)\$\{/.test(template);
  const spellings = [...(hasReference ? [] : [`'${value}'`]), escaped, `\`${template}\``];
  const plain = hasReference ? template.replace(/\$\{\w+(:-)?|\}/g, '') : template;
  // A shell that sources the file expands $ and backticks in double quotes.
  if (/[\r\n]/.test(value) || (old.startsWith('"') && !/[$`\\]/.test(plain))) {
    spellings.unshift(escaped);
  } else if (!old.startsWith("'") && needsNoQuotes(plain, old)) {
    spellings.unshift(template);
  }
  const fits = (spelling: string) => {
    const { refusal, text, verbatim, end } = statementAt(`K=${spelling}`, 0).raw;
    return !refusal && text === (verbatim ? value : template) && end === spelling.length + 2;
  };
  // A quote of the same kind inside the value is a last resort, since a shell would end it there.
  const clean = spellings.filter((each) => each === template || !template.includes(each[0]!));
  const found = [...clean, ...spellings].find(fits);
  if (found !== undefined) return found;
  throw new Refusal(
    'INVALID_VALUE',
    'mixes quotes, backslashes or line breaks in a way that a .env file cannot hold.',
  );
}

/** Whether a shell reads the text as it is, or no worse than it read the `old` unquoted value. */
function needsNoQuotes(text: string, old: string): boolean {
  const tolerated = /^["'`]/.test(old) ? [] : [...'{}[]"'].filter((each) => old.includes(each));
  const special = /[^\p{L}\p{N}_.,:/@+=-]/gu;
  for (const [character] of text.matchAll(special)) {
    if (!tolerated.includes(character)) return false;
  }
  return true;
}
