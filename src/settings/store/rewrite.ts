import { isDeepStrictEqual } from 'node:util';
import type { Declared } from '../catalogue.js';
import { convert } from '../convert.js';
import { decode, encode } from '../encoding.js';
import { nameIn, readingOf, snapshotOf, type Snapshot } from '../file.js';
import type { Edit } from '../formats/format.js';
import type { Given } from '../given.js';
import { fold } from '../names.js';
import { Refusal, SettingsError } from '../settings-error.js';

/**
 * The file with one value changed, and that value as it reads back. The result is parsed again, and
 * refused unless it holds the new value and every other one as before.
 */
export function rewrite(
  before: Snapshot,
  setting: Declared,
  value: unknown,
): { after: Snapshot; given?: Given } {
  const { file, text, encoding, parsed } = before;
  const old = givenIn(before, setting);
  if (holds(old, setting, value)) return { after: before, given: old };

  const wanted = nameIn(file, setting);
  const isOurs = ({ name }: { name: string }) => fold(name) === fold(wanted);
  const written = file.format === 'env' && setting.kind === 'json' ? JSON.stringify(value) : value;
  const edited = apply(text, parsed.edit(parsed.entries.find(isOurs)?.name ?? wanted, written));
  const bytes = encode(edited, encoding);
  if (unlessRefused(() => decode(bytes).text) !== edited) {
    const reason = `holds a character that this file's encoding, ${encoding.name}, cannot store.`;
    throw new Refusal('INVALID_VALUE', reason);
  }

  const after = unlessRefused(() => snapshotOf(file, bytes));
  const given = after && givenIn(after, setting);
  if (!after || !holds(given, setting, value)) {
    throw new Refusal(
      'INVALID_VALUE',
      'cannot be written to this file so that it reads back the same.',
    );
  }
  const others = ({ parsed }: Snapshot) =>
    parsed.entries.filter((entry) => !isOurs(entry)).map(({ name, raw }) => [name, raw.data]);
  if (!isDeepStrictEqual(others(before), others(after))) {
    const reason =
      'cannot change alone, because another key refers to it. Replace the YAML alias with a value.';
    throw new Refusal('AMBIGUOUS', reason);
  }
  return { after, given };
}

function givenIn(snapshot: Snapshot, setting: Declared): Given | undefined {
  const { given, problems } = readingOf(snapshot, new Map([[setting.key, setting]]), false);
  if (problems.length) throw new SettingsError(problems);
  return given[0];
}

/** Whether the file says `value`. A path is compared as written, not as resolved. */
function holds(given: Given | undefined, { kind }: Declared, value: unknown): boolean {
  if (!given) return value === undefined;
  const read = unlessRefused(() => ({ value: convert(given) }));
  if (!read) return false;
  if (kind !== 'path' || read.value === undefined) return isDeepStrictEqual(read.value, value);
  return (given.raw.literal ?? given.raw.text) === value;
}

function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Refusal || error instanceof SettingsError) return undefined;
    throw error;
  }
}

/** Applies edits that are in order and do not overlap, with the line ends of the text. */
function apply(text: string, edits: readonly Edit[]): string {
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  return edits.reduceRight(
    (result, edit) =>
      result.slice(0, edit.start) + edit.text.replaceAll('\n', lineEnd) + result.slice(edit.end),
    text,
  );
}
