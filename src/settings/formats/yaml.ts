import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, Parser } from 'yaml';
import type { CST, Document, ErrorCode, ParsedNode, YAMLMap } from 'yaml';
import { Refusal } from '../settings-error.js';
import type { Span } from './comments.js';
import { listOf, mapOf, MAX_DEPTH, tooDeep, type Entry, type Parsed, type Raw } from './format.js';
import { editYaml } from './yaml-edit.js';

/** The most values that aliases may add to a file. Every 100 characters of text count as one more. */
const MAX_ALIASED = 100_000;

// The parser's own messages quote the file, which may hold secrets.
const REASONS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE:
    'a backslash in double quotes starts an escape. Put a Windows path in single quotes',
  BAD_INDENT: 'the indentation is wrong, or a bracket is not closed',
  BAD_SCALAR_START: 'a value that starts with this character needs quotes',
  BLOCK_AS_IMPLICIT_KEY: 'a line is indented wrongly, or a value that holds ": " needs quotes',
  MISSING_CHAR: 'a closing quote, a bracket, a comma or a colon is missing',
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and a space after it',
  TAB_AS_INDENT: 'indent with spaces, not tabs',
};

export function parseYaml(text: string): Parsed {
  const comments: Span[] = [];
  const root = compose(text, comments)?.contents ?? null;
  const empty = root === null || (isScalar(root) && root.value === null && !root.source);
  if (!empty && !isMap(root)) {
    throw new Refusal('INVALID_FILE', 'must hold lines of the form "key: value".', root.range[0]);
  }
  const map = isMap(root) ? root : undefined;
  return {
    entries: map ? new Walk(text).entriesOf(map, 1) : [],
    edit: (name, value = null) => editYaml(text, root, comments, name, value),
  };
}

function compose(text: string, comments: Span[]): Document.Parsed | undefined {
  // Its check for repeated keys is quadratic, so that is left to the caller.
  const composer = new Composer({ schema: 'core', uniqueKeys: false, resolveKnownTags: false });
  const [first, ...others] = composer.compose(tokensOf(text, comments));
  const error = first?.errors[0];
  if (error) {
    const pasted = /^[^\n]*[:-]\xa0/.test(text.slice(error.pos[0]));
    const reason = pasted
      ? 'a no-break space stands where a space is needed'
      : (REASONS[error.code] ?? error.code.replaceAll('_', ' ').toLowerCase());
    throw new Refusal('INVALID_FILE', `is not valid YAML: ${reason}.`, error.pos[0]);
  }
  const second = others.find(({ contents }) => !isScalar(contents) || contents.source);
  if (second) {
    throw new Refusal('AMBIGUOUS', 'holds a second YAML document. Keep one.', second.range[0]);
  }
  return first;
}

/** Feeds the parser by hand, to stop at deep nesting before anything recurses over it. */
function* tokensOf(text: string, comments: Span[]): Generator<CST.Token> {
  const parser = new Parser();
  let previous = '';
  for (const lexeme of new Lexer().lex(text)) {
    // The lexer sends this control character ahead of a scalar's text.
    if (lexeme.startsWith('#') && previous !== '\x1f') {
      comments.push({ start: parser.offset, end: parser.offset + lexeme.trimEnd().length });
    }
    previous = lexeme;
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(parser.offset);
  }
  yield* parser.end();
}

/** Turns nodes into values, keeping each scalar's text and counting what aliases expand to. */
class Walk {
  readonly #anchors = new Map<string, ParsedNode>();
  readonly #targets = new Map<ParsedNode, ParsedNode | undefined>();
  #aliased = 0;
  /** The outermost alias that is being expanded. */
  #alias: ParsedNode | undefined;

  constructor(private readonly text: string) {}

  entriesOf(map: YAMLMap.Parsed, depth: number): Entry[] {
    const own: Entry[] = [];
    const merged = new Map<string, Entry>();
    for (const { key, value } of map.items) {
      const offset = (key ?? map).range[0];
      const name = this.#rawOf(key, depth).text;
      if (name === undefined) {
        throw new Refusal('INVALID_FILE', 'has a key that is not text.', offset);
      }
      const raw = this.#rawOf(value, depth);
      if (!isScalar(key) || key.type !== 'PLAIN' || name !== '<<') own.push({ name, offset, raw });
      else {
        for (const { entries } of raw.items ?? [raw]) {
          if (!entries) throw new Refusal('INVALID_FILE', 'can merge only maps with <<.', offset);
          for (const entry of entries) if (!merged.has(entry.name)) merged.set(entry.name, entry);
        }
      }
    }
    for (const { name } of own) merged.delete(name);
    return [...merged.values(), ...own];
  }

  #rawOf(node: ParsedNode | null, depth: number): Raw {
    if (!node) return { data: null, text: '' };
    const offset = (this.#alias ?? node).range[0];
    if (this.#alias) {
      this.#aliased += 1 + (isScalar(node) ? Math.floor(node.source.length / 100) : 0);
    }
    if (this.#aliased > MAX_ALIASED) {
      throw new Refusal('TOO_LARGE', 'has aliases that expand to too much data.', offset);
    }
    if (isAlias(node)) return this.#expand(node, node.source, depth);
    if (node.anchor && !this.#alias) this.#anchors.set(node.anchor, node);
    if (!isScalar(node) && depth >= MAX_DEPTH) throw tooDeep(offset);

    let raw: Raw;
    if (isScalar(node)) {
      const quoted =
        node.type === 'QUOTE_DOUBLE' ? this.text.slice(node.range[0], node.range[1]) : '';
      const suspect = /\\(_|x[2-7])/.test(quoted.replaceAll('\\\\', ''));
      raw = { data: node.value, text: node.source, suspect };
    } else if (isSeq(node)) raw = listOf(node.items.map((item) => this.#rawOf(item, depth + 1)));
    else raw = mapOf(this.entriesOf(node, depth + 1));
    if (!node.tag || /^tag:yaml.org,2002:(str|int|float|bool|null|seq|map)$/.test(node.tag)) {
      return raw;
    }
    const reason = 'starts with !, which YAML reads as a tag. Put the value in quotes.';
    return { ...raw, refusal: new Refusal('INVALID_VALUE', reason) };
  }

  #expand(alias: ParsedNode, anchor: string, depth: number): Raw {
    // An anchor may be defined again further down, so an alias keeps the target that it first had.
    if (!this.#targets.has(alias)) this.#targets.set(alias, this.#anchors.get(anchor));
    const target = this.#targets.get(alias);
    if (!target) {
      const reason = 'has an alias with no anchor. A value that starts with * needs quotes.';
      throw new Refusal('INVALID_FILE', reason, alias.range[0]);
    }
    const outer = this.#alias;
    this.#alias ??= alias;
    const raw = this.#rawOf(target, depth);
    this.#alias = outer;
    return raw;
  }
}
