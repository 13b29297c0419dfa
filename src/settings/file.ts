import { open } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UnthreadError } from 'unthread/core';
import { hasSecrets, type Catalogue, type Declared } from './catalogue.js';
import { decode, UTF_8, type Encoding } from './encoding.js';
import { parseEnv } from './formats/env.js';
import type { Entry, Parsed } from './formats/format.js';
import { parseJson } from './formats/json.js';
import { parseYaml } from './formats/yaml.js';
import type { Reading } from './given.js';
import { expandHome } from './home.js';
import { suggestName, fold } from './names.js';
import { problemOf, Refusal, SettingsError, shorten } from './settings-error.js';

/** How to read a settings file. */
export interface FileOptions {
  /** A missing file counts as an empty one. */
  readonly optional?: boolean;
  /** The format, where the file's name does not tell it. */
  readonly format?: 'json' | 'yaml' | 'env';
}

export interface Location extends Required<FileOptions> {
  /** The path as the app gave it, for messages. */
  readonly name: string;
  readonly path: string;
}

/** A file as it was at one moment. */
export interface Snapshot {
  readonly file: Location;
  /** `undefined` for an optional file that is missing. */
  readonly bytes: Buffer | undefined;
  readonly text: string;
  readonly encoding: Encoding;
  readonly parsed: Parsed;
}

const MAX_BYTES = 10 * 1024 * 1024;
const tooLarge = () => new Refusal('TOO_LARGE', 'is larger than 10 MB.');
const PARSERS = { json: parseJson, yaml: parseYaml, env: parseEnv };

export function locate(path: string | URL, options: FileOptions = {}): Location {
  const name = typeof path === 'object' && path?.href ? fileURLToPath(path) : path;
  if (typeof name !== 'string' || !name) {
    throw new UnthreadError('INVALID_INPUT', 'A settings file needs a path or a file URL.');
  }
  const format = options.format ?? formatOf(basename(name));
  if (!format || !Object.hasOwn(PARSERS, format)) {
    throw new UnthreadError('INVALID_INPUT', `The format of ${name} is not known.`, {
      fix: "End its name in .json, .yaml or .env, or give format: 'json', 'yaml' or 'env'.",
    });
  }
  return { name, path: resolve(expandHome(name)), format, optional: options.optional ?? false };
}

function formatOf(name: string): FileOptions['format'] {
  if (/\.jsonc?$/i.test(name)) return 'json';
  if (/\.ya?ml$/i.test(name)) return 'yaml';
  return /\.env(\.|$)/i.test(name) ? 'env' : undefined;
}

/** @throws {@link SettingsError} if the file cannot be read or parsed. */
export async function load(file: Location): Promise<Snapshot> {
  const bytes = await readBytes(file.path).catch((error: Error) => {
    const refusal =
      error instanceof Refusal
        ? error
        : new Refusal('INVALID_FILE', `cannot be read: ${error.message}`);
    throw new SettingsError([problemOf(refusal, file.name)]);
  });
  if (!bytes && !file.optional) {
    const message = `does not exist${file.name === file.path ? '' : ` (looked for ${file.path})`}.`;
    throw new SettingsError([{ code: 'MISSING_FILE', source: file.name, message }]);
  }
  return snapshotOf(file, bytes);
}

/** The bytes of a file, or `undefined` if there is none. */
async function readBytes(path: string): Promise<Buffer | undefined> {
  let handle;
  try {
    handle = await open(path);
    if ((await handle.stat()).size > MAX_BYTES) throw tooLarge();
    // A pipe has no size, and a file may grow.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of handle.createReadStream({ autoClose: false })) {
      if ((size += (chunk as Buffer).length) > MAX_BYTES) throw tooLarge();
      chunks.push(chunk as Buffer);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  } finally {
    await handle?.close();
  }
}

export function snapshotOf(file: Location, bytes: Buffer | undefined): Snapshot {
  let decoded = { text: '', encoding: UTF_8 };
  try {
    if (bytes && bytes.length > MAX_BYTES) throw tooLarge();
    if (bytes) decoded = decode(bytes);
    // A lone CR becomes LF, which leaves every offset as it was.
    const parsed = PARSERS[file.format](decoded.text.replace(/\r(?!\n)/g, '\n'));
    return { file, bytes, ...decoded, parsed };
  } catch (error) {
    const { offset } = error as Refusal;
    const source = offset === undefined ? file.name : sourcesIn(file, decoded.text)(offset);
    throw new SettingsError([problemOf(error, source)]);
  }
}

/** The name under which a new entry for `setting` is written. */
export function nameIn({ format }: Location, setting: Declared): string {
  return format === 'env' ? setting.variable : setting.key;
}

/** What a file gives to the settings. With `strict`, other keys in JSON and YAML are faults. */
export function readingOf(
  { file, text, parsed }: Snapshot,
  catalogue: Catalogue,
  strict: boolean,
): Reading {
  const reading: Reading = { given: [], problems: [] };
  const settings = new Map([...catalogue.values()].map((s) => [fold(nameIn(file, s)), s]));
  const keys = [...catalogue.values()].map(({ key }) => key);
  const sourceAt = sourcesIn(file, text);
  const seen = new Map<Declared, Entry>();
  for (const entry of parsed.entries) {
    const { name, raw } = entry;
    const setting = settings.get(fold(name));
    const first = setting && seen.get(setting);
    const source = sourceAt(entry.offset);
    if (first) {
      const { key } = setting;
      const message = `${key} is given twice: as ${name} here, and as ${first.name} at ${sourceAt(first.offset)}. Remove one.`;
      reading.problems.push({ code: 'AMBIGUOUS', source, key, message });
    } else if (setting) {
      seen.set(setting, entry);
      reading.given.push({ setting, raw, source, folder: dirname(file.path) });
    } else if (strict && file.format !== 'env' && !/^(\$schema$|x-)/.test(name)) {
      // A key with no value may be a piece of an unquoted secret.
      const shown = hasSecrets(catalogue) && raw.data === null ? 'the key here' : shorten(name);
      const message = `${shown} is not a setting.${suggestName(name, keys)}`;
      reading.problems.push({ code: 'UNKNOWN_SETTING', source, message });
    }
  }
  return reading;
}

/** Turns offsets into `file:line`. Asked in order, it passes over the text once. */
function sourcesIn(file: Location, text: string): (offset: number) => string {
  let [at, line] = [0, 1];
  const endsLine = (i: number) => text[i] === '\n' || (text[i] === '\r' && text[i + 1] !== '\n');
  return (offset) => {
    while (at < offset) if (endsLine(at++)) line++;
    while (at > offset) if (endsLine(--at)) line--;
    return `${file.name}:${line}`;
  };
}
