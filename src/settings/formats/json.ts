import { parseTree, printParseErrorCode, visit, type Node, type ParseError } from 'jsonc-parser';
import { Refusal } from '../settings-error.js';
import { indentAt, replaceValue, type Span } from './comments.js';
import { listOf, mapOf, MAX_DEPTH, tooDeep } from './format.js';
import type { Edit, Entry, Parsed, Raw } from './format.js';

const LENIENT = { allowTrailingComma: true, allowEmptyContent: true };
const BACKSLASH = 'a backslash starts an escape. Write \\\\ or / in a Windows path';
const ADVICE: Record<string, string> = {
  InvalidEscapeCharacter: BACKSLASH,
  InvalidUnicode: BACKSLASH,
  InvalidSymbol: 'unexpected text. Keys and strings need straight double quotes',
  PropertyNameExpected: 'a key in double quotes is expected. Decimals take a point, not a comma',
  UnexpectedEndOfString: 'a string has no closing quote',
};

/** Parses any JSON value, with comments and trailing commas. */
export function parseJsonValue(text: string): Raw | undefined {
  const { root } = parse(text);
  return root && rawOf(root, text);
}

export function parseJson(text: string): Parsed {
  const { root, comments } = parse(text);
  if (root && root.type !== 'object') {
    throw new Refusal('INVALID_FILE', 'must hold an object, as in { "key": 1 }.', root.offset);
  }
  return {
    entries: root ? entriesOf(root, text) : [],
    edit(name, value = null) {
      if (!root) {
        const object = `${JSON.stringify({ [name]: value }, null, 2)}\n`;
        const gap = text && !text.endsWith('\n') ? '\n' : '';
        return [{ start: text.length, end: text.length, text: gap + object }];
      }
      const [key, old] = root.children!.find((p) => p.children![0]!.value === name)?.children ?? [];
      if (!key || !old) return append(text, root, comments, name, value);
      const span = { start: old.offset, end: old.offset + old.length };
      const indent = indentAt(text, key.offset);
      const lines = text.slice(span.start, span.end).includes('\n')
        ? JSON.stringify(value, null, indent || 2).split('\n')
        : [inline(value)];
      const inside = comments.filter(({ start }) => start > span.start && start < span.end);
      return replaceValue(text, key.offset, span, inside, lines, indent);
    },
  };
}

/** JSON on one line, spaced as people write it. */
export function inline(value: unknown): string {
  return JSON.stringify(value, null, 1).replace(/(,?)\n */g, (_, comma) => (comma ? ', ' : ''));
}

function parse(text: string): { root: Node | undefined; comments: Span[] } {
  const comments: Span[] = [];
  let depth = 0;
  // The parser recurses, so a first pass stops it before the stack can overflow.
  const enter = (offset: number) => {
    if (++depth > MAX_DEPTH) throw tooDeep(offset);
  };
  const leave = () => void depth--;
  const onComment = (start: number, length: number) =>
    comments.push({ start, end: start + length });
  const onError = (code: ParseError['error'], offset: number) => {
    const name = printParseErrorCode(code);
    const reason = ADVICE[name] ?? name.replace(/\B(?=[A-Z])/g, ' ').toLowerCase();
    throw new Refusal('INVALID_FILE', `is not valid JSON: ${reason}.`, offset);
  };
  const nesting = {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
  };
  visit(text, { ...nesting, onComment, onError }, LENIENT);
  return { root: parseTree(text, [], LENIENT), comments };
}

function rawOf(node: Node, text: string): Raw {
  if (node.type === 'object') return mapOf(entriesOf(node, text));
  if (node.type === 'array') return listOf(node.children!.map((child) => rawOf(child, text)));
  const data: unknown = node.value;
  const typed =
    typeof data === 'string' ? data : text.slice(node.offset, node.offset + node.length);
  return { data, text: typed };
}

function entriesOf(object: Node, text: string): Entry[] {
  return object.children!.map(({ children, offset }) => ({
    name: children![0]!.value as string,
    offset,
    raw: rawOf(children![1]!, text),
  }));
}

/** jsonc-parser's own `modify` would take the last key's comment for the new key. */
function append(text: string, root: Node, comments: Span[], name: string, value: unknown): Edit[] {
  const insert = (at: number, addition: string) => ({ start: at, end: at, text: addition });
  const last = root.children!.at(-1);
  const from = last ? last.offset + last.length : root.offset + 1;
  const close = root.offset + root.length - 1;
  const tail = text.slice(from, close);
  const hasComma = [...tail.matchAll(/,/g)].some(
    ({ index }) => !comments.some(({ start, end }) => start <= from + index && from + index < end),
  );
  const oneLine = last && !text.slice(root.offset, close).includes('\n');
  const gap = oneLine ? ' ' : `\n${last ? indentAt(text, last.offset) : '  '}`;
  const property = `${gap}${JSON.stringify(name)}: ${inline(value)}${hasComma ? ',' : ''}`;
  const end = last || tail.includes('\n') ? '' : '\n';
  return [
    insert(from, last && !hasComma ? ',' : ''),
    insert(from + tail.trimEnd().length, property + end),
  ];
}
