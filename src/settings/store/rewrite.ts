// Changes one setting in a file's text, and proves the result by reading it again.
import { isDeepStrictEqual } from 'node:util';
import type { Declared } from '../catalogue.js';
import { applyEdits } from '../edit/text.js';
import { decode, encode } from '../files/encoding.js';
import type { Extent, Place } from '../formats/format.js';
import { Refusal, SettingsError, unlessRefused } from '../settings-error.js';
import type { Given } from '../sources/given.js';
import { placeFor } from '../sources/sections.js';
import { convert } from '../values/convert.js';
import { fingerprint, isObject } from '../values/data.js';
import { dataOf, type Raw } from '../values/raw.js';
import { parseContents, type Contents } from './contents.js';
import { lensFor, storedForm } from './spelling.js';

/** The file with one value changed. It is refused unless every other value reads as before. */
export function rewrite(before: Contents, setting: Declared, value: unknown): Contents {
  const problems = before.reading.problems.filter(({ key }) => key === setting.key);
  if (problems.length) throw new SettingsError(problems);
  if (givenIn(before, setting)?.namesFile) {
    const reason = `is read from the file that ${setting.variable}_FILE names. Change it there.`;
    throw new Refusal('INVALID_VALUE', reason);
  }
  if (holds(before, setting, value)) return before;

  const isRight = (result: Contents | undefined): result is Contents =>
    result !== undefined && holds(result, setting, value);
  let after: Contents | undefined = edited(before, setting, value, 'differences');
  // Changing a YAML anchor changes its aliases within the value, which a second pass puts right.
  if (after && !holds(after, setting, value)) after = edited(after, setting, value, 'differences');
  // That cannot help where an anchor was removed, or moved below its alias.
  if (!isRight(after)) after = edited(before, setting, value, 'aliases');
  if (!isRight(after)) after = edited(before, setting, value, 'whole');
  if (!isRight(after)) {
    const hint = before.file.format === 'yaml' ? ' Another key may refer to an anchor in it.' : '';
    const reason = `cannot be written to this file so that it reads back the same.${hint}`;
    throw new Refusal('INVALID_VALUE', reason);
  }
  const { found, missing } = placeOf(before, setting);
  const path = [...found.map(({ name }) => name), ...missing];
  // Scalars are compared as text, since to a string setting 1.10 is not 1.1.
  const asText = ({ data, text }: Raw) => (data === null ? null : text);
  const others = ({ parsed: { entries } }: Contents) =>
    without(dataOf({ data: {}, entries }, asText), path);
  if (!isDeepStrictEqual(others(before), others(after))) {
    const reason =
      'cannot change alone, because another key refers to it. Replace the YAML alias with a value.';
    throw new Refusal('AMBIGUOUS', reason);
  }
  return after;
}

export function givenIn({ reading }: Contents, setting: Declared): Given | undefined {
  return reading.given.find((given) => given.setting === setting);
}

function placeOf({ file, parsed, reading }: Contents, setting: Declared): Place {
  const found = reading.trails.get(setting);
  if (found) return { found, missing: [] };
  if (file.format === 'env') return { found: [], missing: [setting.variable] };
  const place = placeFor(parsed.entries, setting.key);
  const siblings = place.found.length ? place.found.at(-1)!.raw.entries : parsed.entries;
  if (siblings?.some(({ name }) => name === place.missing[0])) {
    const reason = 'cannot be written, because the file has a section of the same name.';
    throw new Refusal('AMBIGUOUS', reason);
  }
  return place;
}

/** The file after the edit, or `undefined` if that no longer parses. */
function edited(
  before: Contents,
  setting: Declared,
  value: unknown,
  extent: Extent,
): Contents | undefined {
  const { text, encoding, parsed } = before;
  const place = placeOf(before, setting);
  const old = place.missing.length ? undefined : place.found.at(-1)!.raw;
  const stored = storedForm(before, setting, value, old);
  const lens = lensFor(before, setting, old);
  const result = applyEdits(text, parsed.edit({ ...place, value: stored, lens, extent }));
  const bytes = encode(result, encoding);
  if (unlessRefused(() => decode(bytes).text) !== result) {
    const reason = `holds a character that this file's encoding, ${encoding.name}, cannot store.`;
    throw new Refusal('INVALID_VALUE', reason);
  }
  try {
    return parseContents(before, bytes);
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    const [{ code, message }] = error.problems as [SettingsError['problems'][number]];
    if (code === 'TOO_LARGE') throw new Refusal(code, `would make a file that ${message}`);
    return undefined;
  }
}

/** Whether the file says `value`. A path is compared as written, unless it is a template. */
function holds(contents: Contents, setting: Declared, value: unknown): boolean {
  const given = givenIn(contents, setting);
  if (!given) return value === undefined;
  const read = unlessRefused(() => ({ value: convert(given) }));
  if (!read || read.value === undefined || value === undefined) {
    return !!read && read.value === value;
  }
  if (setting.kind !== 'path') return fingerprint(read.value) === fingerprint(value);
  return (
    (given.raw.literal ?? given.raw.text) === value ||
    (isTemplate(contents, setting) && read.value === value)
  );
}

export function isTemplate({ reading, expansion }: Contents, setting: Declared): boolean {
  const node = reading.trails.get(setting)?.at(-1)!.raw;
  return node !== undefined && expansion.filledOf(node) !== undefined;
}

/** `data` less what is at `path`, and less the sections on the way that hold nothing else. */
function without(data: unknown, [name, ...rest]: readonly string[]): unknown {
  if (name === undefined || data === null) return undefined;
  if (!isObject(data)) return data;
  const members = new Map(Object.entries(data));
  const remainder = without(members.get(name), rest);
  if (remainder === undefined) members.delete(name);
  else members.set(name, remainder);
  return members.size ? members : undefined;
}
