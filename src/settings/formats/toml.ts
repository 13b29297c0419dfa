// Parses TOML 1.1, and so also 1.0.
import { Source } from '../edit/source.js';
import { Refusal } from '../settings-error.js';
import { tooDeep } from '../values/raw.js';
import { countOf, type Budget } from './budget.js';
import type { Parsed } from './format.js';
import { TomlEditor } from './toml-edit.js';
import { parseDocument, type Block } from './toml-library.js';
import { TomlTree, type TableNode } from './toml-tree.js';

/**
 * The bytes of heap that each character may bring about, as measured and rounded up: those that
 * stay, and those needed only while parsing. The library has no way to be stopped part-way.
 */
const COSTS: Record<string, [kept: number, passing: number]> = {
  '=': [350, 900],
  ',': [130, 480],
  '[': [750, 900],
  '{': [750, 600],
  '.': [750, 400],
  '#': [60, 260],
  '\\': [40, 40],
  '\n': [0, 30],
};

// The library's own messages quote the file, which may hold secrets.
const REASONS: [RegExp, string][] = [
  [
    /escape|backslash/i,
    'a backslash in double quotes starts an escape. Put a Windows path in single quotes',
  ],
  [/^(Expected close|Unterminated|Newline|Carriage)/, 'a string has no closing quote'],
  [
    /Expected "\]"|Expected "\}"|table (name|header|key)|closing/i,
    'a bracket is missing or out of place',
  ],
  [/^Expected value|^Value must/, 'a key has no value. Write "" for empty text'],
  [/"="|'='|bare key/, 'a line must have the form key = value, with quotes around an unusual key'],
  [/^Leading zero/, 'a number cannot begin with 0. Put it in quotes if it is text'],
  [/"Comma"/, 'a comma stands outside brackets. Decimals take a point, and a list needs [ ]'],
  [/comma/i, 'a comma is missing or out of place'],
  [/separated by a newline/, 'there is more text after a value. Put quotes around all of it'],
  [/control char|not allowed in/i, 'it holds a control character'],
  [/^("\d|Offset)/, 'a date or a time is not valid'],
];
/** By the text at which the parser stopped. These are tried first. */
const BY_TEXT: [RegExp, string][] = [
  [/^(True|False|TRUE|FALSE)\b/, 'true and false are written in lower case'],
  [/^(null|None|nil)\b/, 'it has no null. Leave the key out'],
  [/^\$\{/, 'a ${NAME} needs quotes around it'],
  [/^(\/\/|;)/, 'a comment starts with #'],
  [/^[“”‘’]/, 'text needs straight quotes'],
  [/^\S*\xa0/, 'a no-break space stands where a space is needed'],
];

export function parseToml(text: string, budget: Budget): Parsed {
  for (const [character, [kept, passing]] of Object.entries(COSTS)) {
    const count = countOf(character, text);
    budget.spend(count * kept, count * passing);
  }
  const tree = new TomlTree(text);
  const root = tree.build(blocksOf(text, tree));
  return parsedOf(new Source(text, tree.comments), root);
}

function parsedOf(source: Source, root: TableNode): Parsed {
  return {
    entries: root.entries,
    edit: (assignment) => new TomlEditor(source, assignment.lens).assign(root, assignment),
  };
}

function blocksOf(text: string, tree: TomlTree): Block[] {
  try {
    // The library would drop a second byte-order mark, and so shift every position.
    return parseDocument(text.replace(/^\ufeff/, ' ')).cst;
  } catch (error) {
    // It recurses into brackets, and so runs out of stack long before it runs out of heap.
    if ((error as Error).name === 'RangeError') throw tooDeep();
    const { message, line, column = 0 } = error as Error & { line?: number; column?: number };
    const offset = line === undefined ? undefined : tree.offsetOf({ line, column });
    const ahead = offset === undefined ? '' : text.slice(offset, offset + 40);
    // The last line is the cause. What it quotes of an invalid value must not choose the reason.
    const cause = message.slice(message.lastIndexOf('\n') + 1).replace(/^(Invalid \w+) ".*/, '$1');
    const [, reason] = BY_TEXT.find(([pattern]) => pattern.test(ahead)) ??
      REASONS.find(([pattern]) => pattern.test(cause)) ?? [
        undefined,
        'there is text that is no number, date, true or false. Put quotes around it',
      ];
    throw new Refusal('INVALID_FILE', `is not valid TOML: ${reason}.`, offset);
  }
}
