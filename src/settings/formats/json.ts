// Parses JSON, with comments and trailing commas.
import { printParseErrorCode, visit, type JSONVisitor, type ParseErrorCode } from 'jsonc-parser';
import { Source } from '../edit/source.js';
import { applyEdits, insert, type Span } from '../edit/text.js';
import { Refusal } from '../settings-error.js';
import { exactNumber } from '../values/data.js';
import { listOf, mapOf, MAX_DEPTH, tooDeep } from '../values/raw.js';
import { Budget, countOf } from './budget.js';
import type { Entry, Node, Parsed } from './format.js';
import { JsonEditor } from './json-edit.js';

/** The bytes of heap that each part of the tree takes, as measured and rounded up. */
const COST = { scalar: 130, container: 750, key: 200, comment: 60, escape: 70 };

const BACKSLASH = 'a backslash starts an escape. Write \\\\ or / in a Windows path';
const BY_CODE: Record<string, string> = {
  InvalidEscapeCharacter: BACKSLASH,
  InvalidUnicode: BACKSLASH,
  InvalidSymbol: 'unexpected text. Keys and strings need straight double quotes',
  PropertyNameExpected: 'a key in double quotes is expected. Decimals take a point, not a comma',
  UnexpectedEndOfString: 'a string has no closing quote',
};
/** What other languages allow, by the text at which the parser stopped. */
const BY_TEXT: [RegExp, string][] = [
  [/^[+-]?(NaN|Infinity)\b/, 'it has no NaN or Infinity. Write a number, or null'],
  [/^(True|False|TRUE|FALSE)\b/, 'true and false are written in lower case'],
  [/^(None|NULL|Null|nil|undefined)\b/, 'write null for no value'],
  [/^#/, 'a comment starts with //, not #'],
  [/^\$\{/, 'a ${NAME} needs double quotes around it'],
  [/^\xa0/, 'a no-break space stands where a space is needed'],
];

export function parseJson(text: string, budget: Budget): Parsed {
  const { root, source } = parse(text, budget);
  if (root && !root.entries) {
    throw new Refusal('INVALID_FILE', 'must hold an object, as in { "key": 1 }.', root.start);
  }
  return {
    entries: root?.entries ?? [],
    edit(assignment) {
      const editor = new JsonEditor(source, assignment.lens);
      if (root) return editor.assign(root, assignment);
      const gap = text && !text.endsWith('\n') ? '\n' : '';
      return [insert(text.length, `${gap}${editor.document(assignment)}\n`)];
    },
  };
}

/** Parses any JSON value that a flag, a variable or a string holds. */
export function parseJsonValue(text: string): Node | undefined {
  return parse(text, budgetForValue()).root;
}

/** The JSON `text` changed to hold `value`, with the parts that are the same left as they are. */
export function editJsonValue(text: string, value: unknown): string | undefined {
  const { root, source } = parse(text, budgetForValue());
  const lens = { read: ({ data }: { data: unknown }) => data, write: (string: string) => string };
  const assignment = { found: [], missing: [], value, lens };
  return root && applyEdits(text, new JsonEditor(source, lens, true).assign(root, assignment));
}

/** The file that holds the value is in memory too, so the value gets a share of the heap. */
const budgetForValue = () => new Budget(4);

function parse(text: string, budget: Budget): { root: Node | undefined; source: Source } {
  const comments: Span[] = [];
  const open: { start: number; children: (Node | Entry)[]; key?: Omit<Entry, 'raw'> }[] = [];
  let root: Node | undefined;
  const add = (node: Node) => {
    const parent = open.at(-1);
    if (!parent) root = node;
    else if (!parent.key) parent.children.push(node);
    else parent.children.push({ name: parent.key.name, offset: parent.key.offset, raw: node });
  };
  // The parser recurses, so this stops it before the stack can overflow.
  const begin = (start: number) => {
    budget.spend(COST.container);
    if (open.push({ start, children: [] }) > MAX_DEPTH) throw tooDeep(start);
  };
  const visitor: JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectProperty(name, offset) {
      budget.spend(COST.key);
      open.at(-1)!.key = { name, offset };
    },
    onObjectEnd(offset) {
      const { start, children } = open.pop()!;
      const { data, entries, refusal } = mapOf(children as Entry[]);
      add({ data, entries, refusal, start, end: offset + 1, layout: 'brackets' });
    },
    onArrayEnd(offset) {
      const { start, children } = open.pop()!;
      const { data, items, refusal } = listOf(children as Node[]);
      add({ data, items, refusal, start, end: offset + 1, layout: 'brackets' });
    },
    onLiteralValue(value: unknown, start, length) {
      budget.spend(COST.scalar);
      add(scalarOf(value, text, start, start + length));
    },
    onComment(start, length) {
      budget.spend(COST.comment);
      comments.push({ start, end: start + length });
    },
    onError(code, offset) {
      throw new Refusal(
        'INVALID_FILE',
        `is not valid JSON: ${reasonFor(code, text, offset)}.`,
        offset,
      );
    },
  };
  budget.spend(countOf('\\', text) * COST.escape);
  visit(text, visitor, { allowTrailingComma: true, allowEmptyContent: true });
  return { root, source: new Source(text, comments) };
}

function scalarOf(value: unknown, source: string, start: number, end: number): Node {
  if (typeof value === 'string') return { data: value, text: value, start, end };
  const text = source.slice(start, end);
  return { data: typeof value === 'number' ? exactNumber(value, text) : value, text, start, end };
}

function reasonFor(code: ParseErrorCode, text: string, offset: number): string {
  const name = printParseErrorCode(code);
  const ahead = text.slice(offset, offset + 20);
  return (
    BY_TEXT.find(([pattern]) => pattern.test(ahead))?.[1] ??
    BY_CODE[name] ??
    name.replace(/\B(?=[A-Z])/g, ' ').toLowerCase()
  );
}
