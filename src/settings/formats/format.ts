import { Refusal } from '../settings-error.js';

/** A value as its source wrote it. The setting's kind decides which view of it counts. */
export interface Raw {
  /** What the format takes it to mean. */
  readonly data: unknown;
  /** A scalar as typed, without quotes: `1.10` where `data` is 1.1. */
  readonly text?: string;
  /** The text with its backslashes left alone, where the format would read some as escapes. */
  readonly literal?: string;
  /** The format read an escape that is more likely part of a Windows path, as in `"bin\x64"`. */
  readonly suspect?: boolean;
  /** The items of an array. */
  readonly items?: readonly Raw[];
  /** The members of an object. */
  readonly entries?: readonly Entry[];
  /** The source has only text, so a `json` setting has to parse it. */
  readonly untyped?: boolean;
  /** Why it cannot be used. That is a fault only if a setting wants it. */
  readonly refusal?: Refusal;
}

/** A key at the top of a file. */
export interface Entry {
  readonly name: string;
  readonly offset: number;
  readonly raw: Raw;
}

/** Replaces a range of a text. Lines in `text` end in `\n`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A parsed file. */
export interface Parsed {
  readonly entries: readonly Entry[];
  /** The edits that give the key `name` a value, or none for `undefined`, and touch nothing else. */
  edit(name: string, value: unknown): Edit[];
}

export const MAX_DEPTH = 100;

export function tooDeep(offset?: number): Refusal {
  return new Refusal('TOO_LARGE', `is nested more than ${MAX_DEPTH} levels deep.`, offset);
}

/** A value from a flag or a variable. */
export function untyped(text: string): Raw {
  return { data: text, text, untyped: true };
}

export function listOf(items: readonly Raw[]): Raw {
  return { data: items.map(({ data }) => data), items, refusal: firstRefusal(items) };
}

export function mapOf(entries: readonly Entry[]): Raw {
  // fromEntries defines properties, so `__proto__` is a key like any other.
  const data = Object.fromEntries(entries.map(({ name, raw }) => [name, raw.data]));
  const repeated = Object.keys(data).length < entries.length;
  return {
    data,
    entries,
    refusal: repeated
      ? new Refusal('AMBIGUOUS', 'holds the same key twice. Remove one.')
      : firstRefusal(entries.map(({ raw }) => raw)),
  };
}

function firstRefusal(values: readonly Raw[]): Refusal | undefined {
  return values.find(({ refusal }) => refusal)?.refusal;
}
