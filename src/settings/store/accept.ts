import { isDeepStrictEqual } from 'node:util';
import type { Declared } from '../catalogue.js';
import { convert, defaultOf } from '../convert.js';
import type { Snapshot } from '../file.js';
import { MAX_DEPTH } from '../formats/format.js';
import type { Kind } from '../setting.js';
import { Refusal } from '../settings-error.js';
import { validate } from '../settle.js';
import { rewrite } from './rewrite.js';

/** A value that passed `set`. */
export interface Change {
  /** What `save` writes. */
  readonly written: unknown;
  /** What reading that gives. */
  readonly value: unknown;
}

const isString = (value: unknown) => typeof value === 'string';
const TYPES: Record<Kind, [name: string, test: (value: unknown) => boolean]> = {
  string: ['a string', isString],
  path: ['a string', isString],
  choice: ['a string', isString],
  number: ['a finite number', Number.isFinite],
  flag: ['true or false', (value) => typeof value === 'boolean'],
  list: [
    'an array of strings',
    (value) => Array.isArray(value) && [...(value as unknown[])].every(isString),
  ],
  json: [`JSON data, nested under ${MAX_DEPTH} levels deep`, (value) => isJson(value, 1)],
};

/** Checks a value by writing it to a copy of the file, so that `save` can be relied on to take it. */
export function accept(snapshot: Snapshot, setting: Declared, value: unknown): Change {
  if (value === undefined && 'default' in setting) {
    rewrite(snapshot, setting, undefined);
    return { written: undefined, value: defaultOf(setting) };
  }
  const [type, test] = TYPES[setting.kind];
  if (!test(value)) throw new Refusal('INVALID_VALUE', `must be ${type}.`);
  const json = JSON.stringify(value);
  // The kind's own check comes first, as it names the cause best. It also settles a choice's case.
  const written: unknown = /path|choice/.test(setting.kind)
    ? checked(setting, value as string)
    : JSON.parse(json);
  const { given } = rewrite(snapshot, setting, written);
  const read = convert(given!);
  const output = validateNow(setting, read);
  // A schema may tidy a value, but one that converts it would do so again at each set(get()).
  if (!isDeepStrictEqual(output, read) && !isSettled(setting, output)) {
    throw new Refusal(
      'INVALID_VALUE',
      'cannot be set, because its schema converts it to another value.',
    );
  }
  return { written, value: output };
}

function checked(setting: Declared, text: string): unknown {
  const value = convert({ setting, raw: { data: text, text }, source: '' });
  return setting.kind === 'path' ? text : value;
}

function validateNow(setting: Declared, value: unknown): unknown {
  const output = validate(setting, value);
  if (!(output instanceof Promise)) return output;
  output.catch(() => undefined);
  throw new Refusal('INVALID_VALUE', 'cannot be set, because its schema is asynchronous.');
}

function isSettled(setting: Declared, output: unknown): boolean {
  try {
    return isDeepStrictEqual(validateNow(setting, output), output);
  } catch {
    return false;
  }
}

/** Whether JSON keeps all of `value`. A member that is `undefined` counts as absent. */
function isJson(value: unknown, depth: number): boolean {
  if (typeof value !== 'object') {
    return isString(value) || typeof value === 'boolean' || Number.isFinite(value);
  }
  if (value === null) return true;
  if (depth >= MAX_DEPTH) return false;
  if (Array.isArray(value)) {
    return [...(value as unknown[])].every((item) => isJson(item, depth + 1));
  }
  const prototype: unknown = Object.getPrototypeOf(value);
  const plain = prototype === null || Object.getPrototypeOf(prototype) === null;
  return (
    plain && Object.values(value).every((item) => item === undefined || isJson(item, depth + 1))
  );
}
