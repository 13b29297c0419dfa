import { parseArgs } from 'node:util';
import { hasSecrets, type Catalogue, type Declared } from './catalogue.js';
import { booleanOf, itemsOf } from './convert.js';
import { listOf, untyped } from './formats/format.js';
import type { Given, Reading } from './given.js';
import { suggestName, fold } from './names.js';
import { shorten, type SettingsProblem } from './settings-error.js';

interface Flag {
  readonly name: string;
  /** The value after `=`. */
  readonly inline?: string;
  /** The arguments between it and the next flag. */
  readonly following: string[];
}

/** What the command line gives. Arguments after `--` are left to the app. */
export function readFlags(
  argv: readonly string[],
  catalogue: Catalogue,
): Reading & { help: boolean } {
  const given = new Map<Declared, Given>();
  const { leading, flags } = group(argv);
  const problems = strays(leading, 'command line', catalogue);
  let help = false;
  let secretIsDue = false;
  for (const flag of flags) {
    const source = flag.name;
    const { setting, off } = lookUp(source, catalogue);
    if (!setting) {
      if (source === '--help' || source === '-h') help = true;
      // Straight after a secret's flag, it is probably that secret.
      else if (!secretIsDue) problems.push(unknown(source, catalogue));
      secretIsDue = false;
      continue;
    }
    const { key } = setting;
    const text = off ? 'false' : takeValue(flag, setting);
    secretIsDue = text === undefined && setting.secret === true;
    if (text === undefined || (off && flag.inline !== undefined)) {
      const message = off
        ? `${key} takes no value in this form.`
        : `${key} needs a value. Write ${setting.flag}=<value> if it starts with a dash.`;
      problems.push({ code: 'INVALID_VALUE', source, key, message });
      continue;
    }
    const earlier = setting.kind === 'list' ? given.get(setting)?.raw : undefined;
    const raw = earlier ? listOf([...itemsOf(earlier), ...itemsOf(untyped(text))]) : untyped(text);
    given.set(setting, { setting, raw, source });
    problems.push(...strays(flag.following, `after ${source}`, catalogue));
  }
  return { given: [...given.values()], problems, help };
}

function lookUp(name: string, catalogue: Catalogue): { setting?: Declared; off?: boolean } {
  const negated = /^--no-/i.test(name) ? catalogue.get(fold(name.slice(5))) : undefined;
  if (negated?.kind === 'flag') return { setting: negated, off: true };
  return name.startsWith('--') ? { setting: catalogue.get(fold(name)) } : {};
}

function unknown(name: string, catalogue: Catalogue): SettingsProblem {
  const known = [...catalogue.values()].flatMap(({ flag, kind }) =>
    kind === 'flag' ? [flag, `--no-${flag.slice(2)}`] : [flag],
  );
  const message = `is not a known flag.${suggestName(name, [...known, '--help'])}`;
  // Some programs take a password as -pVALUE.
  const source = hasSecrets(catalogue) ? name.replace(/^(-[^-]).+/s, '$1...') : name;
  return { code: 'UNKNOWN_SETTING', source: shorten(source), message };
}

function strays(words: string[], source: string, catalogue: Catalogue): SettingsProblem[] {
  if (!words.length) return [];
  // It may be the rest of a secret that holds a space.
  const word = hasSecrets(catalogue) ? '' : ` "${shorten(words[0]!)}"`;
  const message = `the argument${word} belongs to no flag. Put quotes around a value that holds spaces.`;
  return [{ code: 'UNKNOWN_SETTING', source, message }];
}

function takeValue({ inline, following }: Flag, { kind }: Declared): string | undefined {
  if (kind === 'flag') {
    return inline ?? (booleanOf(following[0] ?? '') === undefined ? 'true' : following.shift());
  }
  let text = inline ?? following.shift();
  // The shell splits `--nodes a, b` in two.
  while (kind === 'list' && text?.endsWith(',') && following.length) text += following.shift();
  return text;
}

function group(argv: readonly string[]): { leading: string[]; flags: Flag[] } {
  const leading: string[] = [];
  const flags: Flag[] = [];
  let previous = -1;
  for (const token of parseArgs({ args: [...argv], strict: false, tokens: true }).tokens) {
    const word = argv[token.index]!;
    // parseArgs makes a token of each letter in -abc. No flag of ours is that short, so it is one word.
    if (token.index === previous) continue;
    if (token.kind === 'option-terminator') break;
    previous = token.index;
    if (token.kind === 'option' && !/^-[\d.]/.test(word)) {
      flags.push({
        name: word.startsWith('--') ? token.rawName : word,
        inline: token.value,
        following: [],
      });
    } else (flags.at(-1)?.following ?? leading).push(word);
  }
  return { leading, flags };
}
