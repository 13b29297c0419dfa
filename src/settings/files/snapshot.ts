// Loads and parses a settings file.
import { stat } from 'node:fs/promises';
import type { Budget } from '../formats/budget.js';
import type { Parsed } from '../formats/format.js';
import { PARSERS } from '../formats/parsers.js';
import { problemOf, Refusal, SettingsError } from '../settings-error.js';
import { readBytes, requireSize } from './bytes.js';
import { decode, UTF_8, type Encoding } from './encoding.js';
import type { Location } from './location.js';

/** A file as it was at one moment. */
export interface Snapshot {
  readonly file: Location;
  /** `undefined` for an optional file that is missing. */
  readonly bytes: Buffer | undefined;
  readonly text: string;
  readonly encoding: Encoding;
  readonly parsed: Parsed;
}

/** @throws {@link SettingsError} if the file cannot be read or parsed. */
export async function load(file: Location, budget: Budget): Promise<Snapshot> {
  const bytes = await readBytes(file.path).catch(async (error: unknown) => {
    // A folder named .env is usually a Python environment.
    if (file.optional && file.format === 'env' && (await isFolder(file.path))) return undefined;
    throw new SettingsError([problemOf(error, file.name)]);
  });
  if (!bytes && !file.optional) {
    const message = `does not exist${file.name === file.path ? '' : ` (looked for ${file.path})`}.`;
    throw new SettingsError([{ code: 'MISSING_FILE', source: file.name, message }]);
  }
  return snapshotOf(file, bytes, budget);
}

function isFolder(path: string): Promise<boolean> {
  return stat(path).then(
    (stats) => stats.isDirectory(),
    () => false,
  );
}

export function snapshotOf(file: Location, bytes: Buffer | undefined, budget: Budget): Snapshot {
  let decoded = { text: '', encoding: UTF_8 };
  try {
    requireSize(bytes?.length ?? 0);
    if (bytes) decoded = decode(bytes);
    // The text, its copy below, and the strings that are made from them.
    budget.spend(decoded.text.length * 3, decoded.text.length * 3);
    const parsed = PARSERS[file.format](withoutLoneReturns(decoded.text), budget);
    return { file, bytes, ...decoded, parsed };
  } catch (error) {
    const isSyntax = error instanceof Refusal && error.code === 'INVALID_FILE';
    const cause = (isSyntax && leftoverIn(decoded.text)) || error;
    const { offset } = cause as Refusal;
    const source = offset === undefined ? file.name : sourcesIn(file, decoded.text)(offset);
    throw new SettingsError([problemOf(cause, source)]);
  }
}

/** A lone CR becomes LF, which leaves every offset as it was. */
function withoutLoneReturns(text: string): string {
  if (!/\r(?!\n)/.test(text)) return text;
  // String.replace takes far more memory where there are millions of them.
  const units = Buffer.from(text, 'utf16le');
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\r' && text[at + 1] !== '\n') units[at * 2] = 0x0a;
  }
  return units.toString('utf16le');
}

const LEFTOVERS: [RegExp, string][] = [
  [/^(```|~~~)[\w.]*[ \t]*$/m, 'has a Markdown code fence. Remove it, and any text outside it.'],
  [/^<{7} /m, 'has the markers of a merge conflict. Resolve it.'],
];

/** What copying or merging left in a file that does not parse. A parser would miss that cause. */
function leftoverIn(text: string): Refusal | undefined {
  for (const [pattern, reason] of LEFTOVERS) {
    const offset = text.search(pattern);
    if (offset >= 0) return new Refusal('INVALID_FILE', reason, offset);
  }
  return undefined;
}

/** Turns offsets into `file:line`. It passes over the text once, however often it is asked. */
export function sourcesIn(file: Location, text: string): (offset: number) => string {
  const BLOCK = 256;
  const endsLine = (i: number) => text[i] === '\n' || (text[i] === '\r' && text[i + 1] !== '\n');
  const countLines = (from: number, to: number) => {
    let count = 0;
    for (let at = from; at < to; at++) if (endsLine(at)) count++;
    return count;
  };
  /** The line on which each block of characters begins. */
  const lines = [1];
  return (offset) => {
    const block = Math.floor(offset / BLOCK);
    for (let known = lines.length - 1; known < block; known++) {
      lines.push(lines[known]! + countLines(known * BLOCK, (known + 1) * BLOCK));
    }
    return `${file.name}:${lines[block]! + countLines(block * BLOCK, offset)}`;
  };
}
