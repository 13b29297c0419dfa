// Gathers TOML's statements, which may define one table in several places, into a tree. The library's
// own conversion gives no positions, and its time grows with a table's name for each key in it.
import type { Span } from '../edit/text.js';
import { Refusal } from '../settings-error.js';
import { exactNumber } from '../values/data.js';
import { listOf, mapOf, MAX_DEPTH, tooDeep } from '../values/raw.js';
import type { Entry, Node } from './format.js';
import { requireKey, requireScalar } from './toml-checks.js';
import { parseScalar } from './toml-library.js';
import type { Block, KeyValue, Located, Position, Table, Value } from './toml-library.js';

/** How a table came to be: by its own `[header]`, one further down, a dotted key, or braces. */
type Origin = 'header' | 'implied' | 'dotted' | 'braces';

/** A table that statements make. Its span runs from the first of them to the last. */
export interface TableNode extends Node {
  readonly entries: readonly Entry[];
  readonly origin: Origin;
  readonly header?: Span;
  /** The end of the last `key = value` that adds to it, or else of its header. */
  readonly lastKeyEnd?: number;
  /** Statements of other tables lie within its span. */
  readonly scattered: boolean;
}

/** A table that later statements may add to. */
class OpenTable {
  readonly members = new Map<string, { offset: number; value: Node | OpenTable | OpenTable[] }>();
  header: Span | undefined;
  lastKeyEnd: number | undefined;
  scattered = false;
  end: number | undefined;

  constructor(
    public origin: Origin,
    readonly start: number,
    readonly parent: OpenTable | undefined,
    readonly depth: number,
  ) {
    if (depth > MAX_DEPTH) throw tooDeep(start);
  }
}

export class TomlTree {
  readonly comments: Span[] = [];
  readonly #lineStarts = [0];
  /** The end of the statement before the present one. */
  #previousEnd: number | undefined;

  constructor(private readonly text: string) {
    for (let at = 0; (at = text.indexOf('\n', at) + 1);) this.#lineStarts.push(at);
  }

  offsetOf({ line, column }: Position): number {
    return Math.min((this.#lineStarts[line - 1] ?? Infinity) + column, this.text.length);
  }

  build(blocks: readonly Block[]): TableNode {
    const root = new OpenTable('header', 0, undefined, 1);
    const add = (table: OpenTable, block: Block) => {
      if (block.type === 'Comment') this.comments.push(this.#spanOf(block));
      else if (block.type === 'KeyValue') this.#extend(this.#addKey(table, block), block);
      else {
        const opened = this.#open(root, block);
        this.#extend(opened, block.key);
        for (const item of block.items) add(opened, item);
      }
    };
    for (const block of blocks) add(root, block);
    this.comments.sort((a, b) => a.start - b.start);
    return close(root);
  }

  #spanOf({ loc }: Located): Span {
    return { start: this.offsetOf(loc.start), end: this.offsetOf(loc.end) };
  }

  /** Makes a statement part of a table and of those around it. */
  #extend(innermost: OpenTable, statement: Located): void {
    const { end } = this.#spanOf(statement);
    for (let table: OpenTable | undefined = innermost; table; table = table.parent) {
      if (table.end !== undefined && table.end !== this.#previousEnd) table.scattered = true;
      table.end = end;
    }
    this.#previousEnd = end;
  }

  #open(root: OpenTable, { type, key }: Table): OpenTable {
    const header = this.#spanOf(key);
    requireKey(this.text, header);
    const names = key.item.value;
    const parent = names
      .slice(0, -1)
      .reduce((table, name) => enter(table, name, 'implied', header.start), root);
    const name = names.at(-1)!;
    const old = parent.members.get(name)?.value;
    let table: OpenTable;
    if (type === 'Table') {
      table = enter(parent, name, 'implied', header.start);
      if (table.origin !== 'implied' || Array.isArray(old)) throw definedTwice(header.start);
      table.origin = 'header';
    } else {
      table = new OpenTable('header', header.start, parent, parent.depth + 2);
      if (Array.isArray(old)) old.push(table);
      else if (old) throw definedTwice(header.start);
      else parent.members.set(name, { offset: header.start, value: [table] });
    }
    table.header = header;
    table.lastKeyEnd = header.end;
    return table;
  }

  /** Returns the table that gets the key, which for a dotted key lies beneath `section`. */
  #addKey(section: OpenTable, statement: KeyValue): OpenTable {
    const { start, end } = this.#spanOf(statement);
    requireKey(this.text, this.#spanOf(statement.key));
    const names = statement.key.value;
    let table = section;
    table.lastKeyEnd = end;
    for (const name of names.slice(0, -1)) {
      table = enter(table, name, 'dotted', start);
      if (table.origin === 'header') throw definedTwice(start);
      if (table.origin === 'implied') table.origin = 'dotted';
      table.lastKeyEnd = end;
    }
    if (table.members.has(names.at(-1)!)) throw definedTwice(start);
    const value = this.#nodeOf(statement.value, table.depth + 1);
    table.members.set(names.at(-1)!, { offset: start, value });
    return table;
  }

  #nodeOf(value: Value, depth: number): Node {
    const { start, end } = this.#spanOf(value);
    if (value.type === 'InlineArray') {
      if (depth > MAX_DEPTH) throw tooDeep(start);
      const { data, items } = listOf(value.items.map(({ item }) => this.#nodeOf(item, depth + 1)));
      return { data, items, start, end, layout: 'brackets' };
    }
    if (value.type === 'InlineTable') {
      const table = new OpenTable('braces', start, undefined, depth);
      for (const { item } of value.items) this.#addKey(table, item);
      const node = { ...close(table), end };
      // With a dotted key among them, the members are not one to each comma.
      return value.items.some(({ item }) => item.key.value.length > 1)
        ? node
        : { ...node, layout: 'brackets' };
    }
    requireScalar(this.text, { start, end });
    const written = this.text.slice(start, end);
    if (value.type === 'String') {
      // A string of several lines is the same in a file with Windows' line ends.
      const lines = written.includes('\r\n') && parseScalar(written.replaceAll('\r\n', '\n'));
      const text = (lines === false ? value.value : lines) as string;
      const node = { data: text, text, start, end };
      return /^"(?:[^\\]|\\\\)*\\x[2-7]/.test(written.slice(0, 1000))
        ? { ...node, suspect: true }
        : node;
    }
    // JSON data has no dates, so one is its text.
    let data = value.type === 'DateTime' ? written : value.value;
    if (value.type === 'Integer') data = exactNumber(Number(written.replaceAll('_', '')), written);
    return { data, text: written, start, end };
  }
}

function definedTwice(offset: number): Refusal {
  return new Refusal('AMBIGUOUS', 'defines a key or a table twice. Remove one.', offset);
}

/** The table under `name`, made if it is new. In a list of tables that is the latest. */
function enter(parent: OpenTable, name: string, origin: Origin, offset: number): OpenTable {
  if (!parent.members.has(name)) {
    parent.members.set(name, {
      offset,
      value: new OpenTable(origin, offset, parent, parent.depth + 1),
    });
  }
  const { value } = parent.members.get(name)!;
  const table = Array.isArray(value) ? value.at(-1) : value;
  if (table instanceof OpenTable) return table;
  throw definedTwice(offset);
}

function close(table: OpenTable): TableNode {
  const { origin, header, lastKeyEnd, scattered, start, end = lastKeyEnd ?? start } = table;
  const members = Array.from(table.members, ([name, { offset, value }]): Entry => {
    if (!Array.isArray(value)) {
      return { name, offset, raw: value instanceof OpenTable ? close(value) : value };
    }
    const { data, items } = listOf(value.map(close));
    return {
      name,
      offset,
      raw: { data, items, start: offset, end: items.at(-1)!.end, layout: 'lines' },
    };
  });
  table.members.clear();
  const { data, entries } = mapOf(members);
  return { data, entries, start, end, layout: 'statements', origin, header, lastKeyEnd, scattered };
}
