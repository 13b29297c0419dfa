// Reads settings from a parsed file.
import { dirname } from 'node:path';
import { fileVariablesOf, type Catalogue, type Declared } from '../catalogue.js';
import { sourcesIn, type Snapshot } from '../files/snapshot.js';
import type { Entry } from '../formats/format.js';
import { fold, pathOf, suggestName } from '../names.js';
import { Secrecy } from '../secrecy.js';
import { shorten, type SettingsProblem } from '../settings-error.js';
import type { Expansion } from './expansion.js';
import { emptyReading, givenTwice, type Given, type Reading } from './given.js';
import { nameOf, sectionsOf, visitKeys, type Trail } from './sections.js';

/** Beyond this many, unknown keys are counted instead of listed. */
const MAX_UNKNOWN = 10_000;

export interface FileReading extends Reading {
  /** The keys that lead to each setting that the file gives. */
  readonly trails: ReadonlyMap<Declared, Trail>;
}

/** With `strict`, a key that is no setting is a fault, except in a .env file. */
export function readingOf(
  snapshot: Snapshot,
  catalogue: Catalogue,
  expansion: Expansion,
  strict: boolean,
): FileReading {
  const reader = new Reader(snapshot, catalogue, expansion);
  if (snapshot.file.format === 'env') reader.readVariables();
  else reader.readKeys(strict);
  return reader.reading;
}

class Reader {
  readonly reading = { ...emptyReading(), trails: new Map<Declared, Trail>() };
  readonly #sourceAt: (offset: number) => string;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly catalogue: Catalogue,
    private readonly expansion: Expansion,
  ) {
    this.#sourceAt = sourcesIn(snapshot.file, snapshot.text);
  }

  readVariables(): void {
    const wanted = new Map<string, Map<string, Entry>>();
    for (const setting of this.catalogue.values()) {
      for (const name of [setting.variable, `${setting.variable}_FILE`]) {
        wanted.set(fold(name), new Map());
      }
    }
    // As in a shell, the last assignment to a name counts.
    for (const entry of this.snapshot.parsed.entries) {
      wanted.get(fold(entry.name))?.set(entry.name, entry);
    }
    // A name that is spelt exactly beats one that differs in case or punctuation.
    const linesFor = (names: readonly string[]) => {
      const alike = [...((names[0] && wanted.get(fold(names[0]))) || []).values()];
      const exact = alike.filter(({ name }) => names.includes(name));
      return exact.length ? exact : alike;
    };
    for (const setting of this.catalogue.values()) {
      const values = linesFor(setting.variables);
      const files = linesFor(fileVariablesOf(setting, this.catalogue)).filter((line) => {
        const { text, refusal } = this.expansion.fill(line.raw);
        return refusal ?? text!.trim();
      });
      const [first, second] = values.length ? values : files;
      if (values[0] && files[0]) {
        const names = [values[0].name, files[0].name];
        this.reading.problems.push(givenTwice(setting, this.#sourceOf([files[0]]), names));
      } else if (first) this.#take(setting, [first], !values.length);
      if (first && second) this.#twice(setting, [first], [second]);
    }
    const offsetOf = ({ setting }: Given) => this.reading.trails.get(setting)![0]!.offset;
    this.reading.given.sort((a, b) => offsetOf(a) - offsetOf(b));
  }

  readKeys(strict: boolean): void {
    const { catalogue, reading } = this;
    const found = new Map<Declared, Trail>();
    const notSections = new Map<Declared, Trail>();
    const describeUnknown = this.#unknownKeys();
    let unknown = 0;
    let repeated = 0;
    visitKeys(this.snapshot.parsed.entries, catalogue, {
      setting: (setting, trail) => {
        const first = found.get(setting);
        if (!first) found.set(setting, trail);
        else if (++repeated <= MAX_UNKNOWN) {
          found.set(setting, this.#choose(setting, first, trail, strict));
        }
      },
      unknown: (trail) => {
        if (!strict || /^(\$schema$|x-)/.test(trail.at(-1)!.name)) return;
        if (++unknown <= MAX_UNKNOWN) reading.problems.push(describeUnknown(trail));
      },
      notSection: (trail, example) => notSections.set(example, trail),
    });
    if (unknown > MAX_UNKNOWN) {
      const message = `has ${unknown - MAX_UNKNOWN} more keys that are not settings.`;
      reading.problems.push({ code: 'UNKNOWN_SETTING', source: this.snapshot.file.name, message });
    }
    for (const [example, trail] of notSections) {
      // Beside `db.host`, a plain `db` may well be another program's key.
      const section = fold(nameOf(trail));
      const inSection = ({ key }: Declared) => sectionsOf(key).map(fold).includes(section);
      if (strict || ![...found.keys()].some(inSection)) this.#notSection(trail, example);
    }
    for (const [setting, trail] of found) this.#take(setting, trail);
  }

  /**
   * Of two keys for one setting, the one that counts. That is a fault, except for a dotted key at
   * the top beside a section that others own: another program, or a `json` setting.
   */
  #choose(setting: Declared, first: Trail, second: Trail, strict: boolean): Trail {
    const [top, nested] = first.length < second.length ? [first, second] : [second, first];
    if (top.length === 1 && nested.length > 1) {
      if (sectionsOf(setting.key).some((name) => this.catalogue.has(fold(name)))) return top;
      if (!strict) {
        const message = `${setting.key} is also at ${this.#sourceOf(nested)}, which is ignored. Remove one.`;
        this.reading.warnings.push(`${this.#sourceOf(top)}: ${message}`);
        return top;
      }
    }
    this.#twice(setting, first, second);
    return first;
  }

  #take(setting: Declared, trail: Trail, namesFile = false): void {
    const { key, secret } = setting;
    const { offset, raw: node } = trail.at(-1)!;
    const source = this.#sourceOf(trail);
    const written = node.text === undefined ? '' : this.snapshot.text.slice(offset, node.end);
    this.reading.trails.set(setting, trail);
    const swallowed = node.folded ? this.#keyWithin(written) : undefined;
    if (swallowed) {
      const message = `${key} runs on into a line that looks like the key ${swallowed}. Correct that line's indent, and put a space after its colon.`;
      this.reading.problems.push({ code: 'AMBIGUOUS', source, key, message });
    }
    if (secret && node.doubt) this.reading.warnings.push(`${source}: ${key} ${node.doubt}`);
    if (swallowed) return;
    this.reading.given.push({
      setting,
      raw: this.expansion.fill(node, secret),
      source,
      folder: dirname(this.snapshot.file.path),
      namesFile,
      uses: this.expansion.usesOf(node),
      adrift: /[\r\n]/.test(written),
    });
  }

  /** The name of a setting that a later line of `written` begins with, as if it were a key. */
  #keyWithin(written: string): string | undefined {
    const names = [...this.catalogue.values()].flatMap(({ key }) => [key, pathOf(key).at(-1)!]);
    const known = new Map(names.map((name) => [fold(name), name]));
    for (const [, name] of written.matchAll(/[\r\n][ \t]*([\w.-]+)[ \t]*[:=](?!\/\/)/g)) {
      if (known.has(fold(name!))) return known.get(fold(name!));
    }
    return undefined;
  }

  #twice({ key }: Declared, first: Trail, second: Trail): void {
    const message = `${key} is given twice: as ${nameOf(second)} here, and as ${nameOf(first)} at ${this.#sourceOf(first)}. Remove one.`;
    this.reading.problems.push({ code: 'AMBIGUOUS', source: this.#sourceOf(second), key, message });
  }

  #notSection(trail: Trail, example: Declared): void {
    const { raw } = trail.at(-1)!;
    const reason =
      raw.refusal?.message ??
      `must be a section, with keys such as ${pathOf(example.key).at(-1)} beneath it, but is ${raw.items ? 'a list' : 'a single value'}.`;
    const message = `${nameOf(trail)} ${reason}`;
    this.reading.problems.push({ code: 'INVALID_VALUE', source: this.#sourceOf(trail), message });
  }

  #unknownKeys(): (trail: Trail) => SettingsProblem {
    const secrecy = new Secrecy(this.catalogue);
    const keys = [...this.catalogue.values()].map(({ key }) => key);
    const known = [...new Set([...keys, ...keys.flatMap(sectionsOf)])];
    const byOwnName = new Map(keys.map((key) => [fold(pathOf(key).at(-1)!), key]));
    return (trail) => {
      const { name, raw } = trail.at(-1)!;
      // The right name in the wrong section is most often a wrong indent.
      const elsewhere = byOwnName.get(fold(name));
      const suggestion = elsewhere
        ? ` Did you mean ${elsewhere}?`
        : suggestName(nameOf(trail), known);
      // A key with no value may be a piece of an unquoted secret.
      const hidden = raw.data === null ? secrecy.active : !secrecy.mayName(name, suggestion !== '');
      const shown = hidden && !elsewhere ? 'the key here' : shorten(nameOf(trail));
      const message = `${shown} is not a setting.${suggestion}`;
      return { code: 'UNKNOWN_SETTING', source: this.#sourceOf(trail), message };
    };
  }

  #sourceOf(trail: Trail): string {
    return this.#sourceAt(trail.at(-1)!.offset);
  }
}
