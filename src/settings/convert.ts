import { resolve, win32 } from 'node:path';
import type { Declared } from './catalogue.js';
import { untyped, type Raw } from './formats/format.js';
import { parseJsonValue } from './formats/json.js';
import type { Given } from './given.js';
import { expandHome } from './home.js';
import { suggestName } from './names.js';
import type { Kind } from './setting.js';
import { Refusal, shorten } from './settings-error.js';

export const MASK = '********';

/** The value of the setting's kind that a source gives, or `undefined` if it gives none. */
export function convert(given: Given): unknown {
  const { setting, raw } = given;
  if (raw.refusal) throw raw.refusal;
  if (raw.data !== null) return KINDS[setting.kind](given);
  if (setting.kind === 'path' && raw.text === '~') {
    throw new Refusal(
      'AMBIGUOUS',
      'is ~, which YAML reads as null. Write "~" for the home folder, or null.',
    );
  }
  const mayBeUnset = 'default' in setting && setting.default === undefined;
  return setting.kind === 'json' && raw.text && !mayBeUnset ? null : undefined;
}

export function defaultOf({ kind, default: value }: Declared): unknown {
  if (Array.isArray(value)) return [...(value as unknown[])];
  return kind === 'path' && typeof value === 'string' ? expandHome(value) : value;
}

export function booleanOf(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text.trim())) return true;
  return /^(false|no|off|0)$/i.test(text.trim()) ? false : undefined;
}

/** The items of an array, of a JSON array in text, or of text with commas. */
export function itemsOf({ items, text = '' }: Raw): readonly Raw[] {
  try {
    items ??= /^\s*\[/.test(text) ? parseJsonValue(text)?.items : undefined;
  } catch {
    // Not JSON, like [::1]:80.
  }
  return items ?? text.split(',').flatMap((item) => (item.trim() ? [untyped(item.trim())] : []));
}

const KINDS: Record<Kind, (given: Given) => unknown> = {
  string: (given) => given.raw.text ?? refuse(given, 'text'),

  flag: (given) =>
    booleanOf(given.raw.text ?? '') ?? refuse(given, 'true or false (or yes/no, on/off, 1/0)'),

  number(given) {
    const { data, text = '' } = given.raw;
    const digits = text.trim().replace(/(?<=\d)_(?=\d)/g, '');
    if (/^[+-]?\d[\d.]*,[\d.,]*$/.test(digits)) {
      const reason =
        'in which the comma may mark decimals or thousands. Write a point for decimals and nothing for thousands.';
      throw new Refusal('AMBIGUOUS', `is ${shown(given)}, ${reason}`);
    }
    const decimal = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(digits);
    const value = decimal || /^0(x[\da-f]+|o[0-7]+)$/i.test(digits) ? Number(digits) : data;
    if (typeof value !== 'number' || !Number.isFinite(value)) return refuse(given, 'a number');
    if (/^[+-]?\d+$/.test(digits) && BigInt(digits) !== BigInt(value) && digits !== String(value)) {
      return refuse(given, 'a number small enough to keep all its digits');
    }
    return value;
  },

  path(given) {
    const text = given.raw.literal ?? given.raw.text;
    if (!text?.trim()) return refuse(given, 'a path');
    if (given.raw.suspect || /[\p{Cc}\u2028\u2029]/u.test(text)) {
      const reason =
        'holds an escape or a control character. In double quotes a backslash starts an escape: write \\\\ or / in a Windows path.';
      throw new Refusal('INVALID_VALUE', reason);
    }
    const path = expandHome(text);
    // By Windows' rules /srv and C:\data are both absolute, so neither is altered on any system.
    return given.folder === undefined || win32.isAbsolute(path)
      ? path
      : resolve(given.folder, path);
  },

  list(given) {
    if (!given.raw.items && given.raw.text === undefined) return refuse(given, 'a list');
    return itemsOf(given.raw).map(({ data, text }, index) => {
      if (data !== null && text !== undefined) return text;
      throw new Refusal(
        'INVALID_VALUE',
        `must be a list of text, but item ${index + 1} is not text.`,
      );
    });
  },

  choice(given) {
    const { choices, secret } = given.setting;
    const { text } = given.raw;
    if (text !== undefined && choices.includes(text)) return text;
    const alike = choices.filter((choice) => choice.toLowerCase() === text?.trim().toLowerCase());
    if (alike.length === 1) return alike[0];
    if (secret) return refuse(given, 'one of its choices');
    return refuse(given, `one of ${choices.join(', ')}`, suggestName(text ?? '', choices));
  },

  json(given) {
    const raw = given.raw.untyped ? parseJsonValue(given.raw.text!) : given.raw;
    if (raw?.refusal) throw raw.refusal;
    return raw ? raw.data : refuse(given, 'JSON');
  },
};

function refuse(given: Given, expected: string, advice = ''): never {
  throw new Refusal('INVALID_VALUE', `must be ${expected}, but is ${shown(given)}.${advice}`);
}

function shown({ setting, raw: { text, items } }: Given): string {
  if (text === undefined) return items ? 'a list' : 'an object';
  if (!text.trim()) return 'empty';
  return setting.secret ? MASK : `"${shorten(text)}"`;
}
