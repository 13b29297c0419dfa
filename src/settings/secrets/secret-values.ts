// The values of an app's secrets. Any other value that holds one is masked, however it came by it.
import { unescape } from 'node:querystring';
import { inspect } from 'node:util';
import type { Catalogue, Declared } from '../catalogue.js';
import { wordsOf } from '../names.js';
import { isPlainObject } from '../values/data.js';
import { partsAndIngredientsOf, type Raw } from '../values/raw.js';
import { Finder } from './finder.js';
import { known } from './known.js';

/** A secret of one or two characters is in most values by chance, so it counts only as a word. */
const WORD_LENGTH = 2;
/** A shorter line of a secret, such as a brace, says nothing about it. */
const SHORTEST_LINE = 8;

export class SecretValues {
  readonly #finder = new Finder(WORD_LENGTH);
  /** Words that messages need. To mask one there would only tell that it is the secret. */
  readonly #ownWords = new Set(['secret']);
  #isEmpty = true;

  constructor(catalogue: Catalogue) {
    const settings = [...catalogue.values()];
    if (!settings.some(({ secret }) => secret)) return;
    for (const { key, choices, secret } of settings) {
      for (const word of [key, ...wordsOf(key), ...(secret ? [] : choices)]) {
        this.#ownWords.add(word.toLowerCase());
      }
    }
    for (const setting of settings) this.learnValue(setting, setting.default);
  }

  /** Takes in what a source wrote under the name of a secret. */
  learn(raw: Raw): void {
    for (const text of textsOfRaw(raw, false)) this.#add(text);
  }

  /** Takes in a value of the setting, if that is a secret. */
  learnValue({ secret }: Declared, value: unknown): void {
    if (secret) for (const text of textsOfValue(value, false)) this.#add(text);
  }

  areInRaw(raw: Raw): boolean {
    return this.#areIn(textsOfRaw(raw, true));
  }

  areInValue(value: unknown): boolean {
    return this.#areIn(textsOfValue(value, true));
  }

  #areIn(texts: Iterable<string>): boolean {
    if (this.#isEmpty) return false;
    for (const text of texts) if (!this.#finder.findIn(text).next().done) return true;
    return false;
  }

  #add(text: string): void {
    for (const form of formsOf(text.trim())) {
      this.#isEmpty = false;
      this.#finder.add(form);
      this.#maskInText(form);
    }
    // A client takes its URL apart, and may quote the password alone.
    for (const password of passwordsIn(text)) this.#maskInText(password);
  }

  #maskInText(text: string): void {
    if (!this.#ownWords.has(text.toLowerCase())) known().add(text);
  }
}

/** The password of a URL such as `smtp://user:password@host`, as it is written and as it is meant. */
function passwordsIn(url: string): string[] {
  const password = /^\s*[\w+.:-]+:\/\/[^/:]*:([^/?#]+)@/.exec(url)?.[1];
  return password ? [password, unescape(password)] : [];
}

/** A secret as it is, as a URL and JSON spell it, and line by line, as when it is indented. */
function formsOf(secret: string): Set<string> {
  if (!secret) return new Set();
  const lines = secret.split('\n').map((line) => line.trim());
  return new Set([
    secret,
    encodeURIComponent(Buffer.from(secret).toString()),
    JSON.stringify(secret).slice(1, -1),
    ...lines.filter((line) => line.length >= SHORTEST_LINE),
  ]);
}

/** Its texts as typed, and those that were filled into them. `all` adds the names of its members. */
function* textsOfRaw(raw: Raw, all: boolean): Generator<string> {
  for (const { data, text, literal, entries = [] } of partsAndIngredientsOf(raw)) {
    if (text !== undefined && data !== null && typeof data !== 'boolean') yield text;
    if (literal !== undefined && literal !== text) yield literal;
    if (all) for (const { name } of entries) yield name;
  }
}

/** Its strings and numbers. `all` adds the names of its members, and how other objects print. */
function* textsOfValue(value: unknown, all: boolean): Generator<string> {
  const parts = new Set([value]);
  for (const part of parts) {
    if (['string', 'number', 'bigint'].includes(typeof part)) yield String(part);
    else if (Array.isArray(part)) for (const item of part) parts.add(item);
    else if (isPlainObject(part)) {
      if (all) yield* Object.keys(part);
      for (const member of Object.values(part)) parts.add(member);
    } else if (all && typeof part === 'object' && part) yield inspect(part, { depth: 4 });
  }
}
