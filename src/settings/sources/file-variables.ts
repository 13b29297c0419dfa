// Reads settings from the lines of a .env file.
import { fileVariablesOf, type Declared } from '../catalogue.js';
import type { Entry } from '../formats/format.js';
import { fold, hasWordsOf } from '../names.js';
import { FileReader, type FileReading } from './file-reader.js';
import { givenTwice, mayBeOurs, type Given, type VariableRules } from './given.js';

export class VariableReader extends FileReader {
  read(rules: VariableRules): FileReading {
    const { catalogue, reading } = this;
    const lines = this.#linesByName(rules);
    const isFilled = (line: Entry) => {
      const { text, refusal } = this.expansion.fill(line.raw);
      return refusal ?? text!.trim();
    };
    // A name that is spelt exactly beats one that differs in case or punctuation.
    const linesFor = (names: readonly string[]) => {
      const alike = [...((names[0] && lines.get(fold(names[0]))) || []).values()];
      const exact = alike.filter(({ name }) => names.includes(name));
      return exact.length ? exact : alike;
    };
    for (const setting of catalogue.values()) {
      const fileVariables = fileVariablesOf(setting, catalogue);
      const names = [...setting.variables, ...fileVariables];
      const isLoose = ({ name }: Entry) => !names.some((each) => hasWordsOf(name, each));
      const files = linesFor(fileVariables).filter(isFilled);
      // A blank beside a file is only the place where the secret would otherwise go.
      const values = linesFor(setting.variables).filter((line) => !files[0] || isFilled(line));
      if (lines.get(fold(setting.variable))!.size > 1) reading.rivalled.add(setting);
      const [first, second] = values.length ? values : files;
      if (values[0] && files[0]) {
        const both = [values[0].name, files[0].name];
        reading.problems.push(givenTwice(setting, this.sourceOf([files[0]]), both));
      } else if (first) {
        this.take(setting, [first], !values.length);
        if (isLoose(first)) this.#loose(setting, first, values.length ? names : fileVariables);
      }
      if (first && second) this.twice(setting, [first], [second]);
    }
    const offsetOf = ({ setting }: Given) => reading.trails.get(setting)![0]!.offset;
    reading.given.sort((a, b) => offsetOf(a) - offsetOf(b));
    return reading;
  }

  /** For each folded name of a setting's variable, the lines that count, by their own name. */
  #linesByName(rules: VariableRules): Map<string, Map<string, Entry>> {
    const lines = new Map<string, Map<string, Entry>>();
    const secrets = new Set<string>();
    for (const { variable, secret } of this.catalogue.values()) {
      for (const name of [variable, `${variable}_FILE`]) lines.set(fold(name), new Map());
      if (secret) secrets.add(fold(variable));
    }
    for (const entry of this.snapshot.parsed.entries) {
      const { name, raw } = entry;
      const folded = fold(name);
      if (secrets.has(folded)) this.reading.secrets.push(this.expansion.fill(raw));
      if (rules.ignored.has(name)) continue;
      // As in a shell, the last assignment to a name counts.
      if (lines.has(folded)) lines.get(folded)!.set(name, entry);
      else if (mayBeOurs(name, rules)) {
        this.reading.strangers.push({ name, value: raw.text!, source: this.sourceOf([entry]) });
      }
    }
    return lines;
  }

  #loose(setting: Declared, line: Entry, [variable]: readonly string[]): void {
    this.reading.loose.add(setting);
    const message = `${this.sourceOf([line])}: ${line.name} is read as ${setting.key}, whose variable is ${variable}. Rename it, or if it is another program's, list it in ignoreVariables.`;
    this.reading.warnings.push({ code: 'LOOSE_NAME', message });
  }
}
