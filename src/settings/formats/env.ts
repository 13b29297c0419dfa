import { parse } from 'dotenv';
import { Refusal } from '../settings-error.js';
import { untyped, type Edit, type Entry, type Parsed, type Raw } from './format.js';

interface Statement extends Entry {
  /** The range of the value, quotes included. */
  readonly start: number;
  readonly end: number;
}

const IGNORED = /\s+|#[^\n]*|export[ \t]+[\w.-]+[ \t]*(?=\r?\n|$)/y;
const ASSIGNMENT = /(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:(?=\s))[^\S\r\n]*/y;
const LINE_END = /[^\S\n]*(?:#|\n|$)/y;
const UNQUOTED = /[^#\n]*/y;

/** dotenv reads the values. It gives no positions and skips bad lines, so statements are found here. */
export function parseEnv(text: string): Parsed {
  const statements: Statement[] = [];
  for (let offset = 0; offset < text.length;) {
    const ignored = matchAt(IGNORED, text, offset);
    const statement = ignored ? undefined : statementAt(text, offset);
    if (statement) statements.push(statement);
    offset = statement?.end ?? offset + ignored![0].length;
  }
  // As in a shell, the last assignment to a name counts.
  const latest = new Map(statements.map((statement) => [statement.name, statement]));
  return {
    entries: [...latest.values()],
    edit(name, value): Edit[] {
      if (value === undefined) {
        const all = statements.filter((statement) => statement.name === name);
        return all.map(({ offset, end }) => ({ start: offset, end, text: '' }));
      }
      const old = latest.get(name);
      if (old) {
        const { start, end } = old;
        const gap = text[end] === '#' ? ' ' : '';
        return [{ start, end, text: quote(value, start < end ? text[start] : '') + gap }];
      }
      const exported =
        statements.length && statements.every((s) => text.startsWith('export ', s.offset));
      const line = `${exported ? 'export ' : ''}${name}=${quote(value)}`;
      const ended = !text || text.endsWith('\n');
      return [{ start: text.length, end: text.length, text: ended ? `${line}\n` : `\n${line}` }];
    },
  };
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function statementAt(text: string, offset: number): Statement {
  const head = matchAt(ASSIGNMENT, text, offset);
  if (!head) throw new Refusal('INVALID_FILE', 'has a line that is not KEY=value.', offset);
  const start = offset + head[0].length;
  const quoted = /["'`]/.test(text[start] ?? '');
  const closed = quoted ? closingQuote(text, start) : undefined;
  const end = closed ?? start + matchAt(UNQUOTED, text, start)![0].trimEnd().length;
  let refusal: Refusal | undefined;
  if (quoted && !closed) {
    refusal = new Refusal('INVALID_VALUE', 'has no closing quote, or has text after it.');
  } else if (!quoted && text[end] === '#' && !/\s/.test(text[end - 1]!)) {
    refusal = new Refusal(
      'AMBIGUOUS',
      'holds a #, which may start a comment. Put the value in quotes.',
    );
  }
  const raw = { ...rawOf(text.slice(start, end)), refusal };
  return { name: head[1]!, offset, start, end, raw };
}

/** The end of a quoted value. `\"` closes it only at the end of a line, as in `"C:\data\"`. */
function closingQuote(text: string, start: number): number | undefined {
  const lineEnd = text.indexOf('\n', start);
  for (let at = start; (at = text.indexOf(text[start]!, at + 1)) > 0;) {
    if (matchAt(LINE_END, text, at + 1)) return at + 1;
    if (text[at - 1] !== '\\' && lineEnd >= 0 && at > lineEnd) break;
  }
  return undefined;
}

function rawOf(written: string): Raw {
  const text = parse(`KEY=${written}`, { fast: true }).KEY ?? '';
  if (!written.startsWith('"')) return untyped(text);
  // In double quotes dotenv reads \n and \r as line ends, which would break C:\new.
  const literal = written.slice(1, -1);
  return { ...untyped(/^([a-z]:|\\)\\/i.test(literal) ? literal : text), literal };
}

/** The plainest spelling that reads back as `value`, in the old value's quotes if they will do. */
function quote(value: unknown, preferred = ''): string {
  const text = textOf(value);
  const escaped = `"${text.replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"`;
  const spellings = [`'${text}'`, escaped, `\`${text}\``];
  // A shell that sources the file expands $ and backticks in double quotes.
  if (/[\r\n]/.test(text) || (preferred === '"' && !/[$`\\]/.test(text))) {
    spellings.unshift(escaped);
  } else if (preferred !== "'" && /^[\p{L}\p{N}_.,:/@+=-]*$/u.test(text)) spellings.unshift(text);
  const fits = (spelling: string) => {
    const { raw, end } = statementAt(`K=${spelling}`, 0);
    return !raw.refusal && raw.text === text && end === spelling.length + 2;
  };
  // A quote of the same kind inside the value is a last resort, since a shell would end it there.
  const clean = spellings.filter((spelling) => spelling === text || !text.includes(spelling[0]!));
  const found = [...clean, ...spellings].find(fits);
  if (found !== undefined) return found;
  throw new Refusal(
    'INVALID_VALUE',
    'mixes quotes, backslashes or line breaks in a way that a .env file cannot hold.',
  );
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  const plain = (item: unknown) =>
    typeof item === 'string' && /^[^\s,[]([^,\r\n]*[^\s,])?$/.test(item);
  return Array.isArray(value) && value.every(plain) ? value.join(',') : JSON.stringify(value);
}
