import { parseArgs } from 'node:util';
import type { Catalogue, Declared } from './catalogue.js';
import { booleanOf, itemsOf } from './convert.js';
import { listOf, untyped } from './formats/format.js';
import type { Given, Reading } from './given.js';
import { didYouMean, fold } from './names.js';
import { shorten } from './settings-error.js';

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
  const problems: Reading['problems'] = [];
  const settings = [...catalogue.values()];
  const { leading, flags } = group(argv);
  let help = false;

  const refuseStray = (words: string[], source: string) => {
    if (!words.length) return;
    // It may be the rest of a secret that holds a space.
    const word = settings.some(({ secret }) => secret) ? '' : ` "${shorten(words[0]!)}"`;
    const message = `the argument${word} belongs to no flag. Put quotes around a value that holds spaces.`;
    problems.push({ code: 'UNKNOWN_SETTING', source, message });
  };
  refuseStray(leading, 'command line');

  for (const flag of flags) {
    const source = flag.name;
    const negated = /^--no-/i.test(source) ? catalogue.get(fold(source.slice(5))) : undefined;
    const off = negated?.kind === 'flag';
    const setting = off
      ? negated
      : source.startsWith('--')
        ? catalogue.get(fold(source))
        : undefined;
    if (!setting) {
      if (source === '--help' || source === '-h') help = true;
      else {
        const known = settings.flatMap(({ flag, kind }) =>
          kind === 'flag' ? [flag, `--no-${flag.slice(2)}`] : [flag],
        );
        const message = `is not a known flag.${didYouMean(source, [...known, '--help'])}`;
        problems.push({ code: 'UNKNOWN_SETTING', source: shorten(source), message });
      }
      continue;
    }
    const { key } = setting;
    const text = off ? 'false' : takeValue(flag, setting);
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
    refuseStray(flag.following, `after ${source}`);
  }
  return { given: [...given.values()], problems, help };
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
    // parseArgs makes a token of each letter in -abc. The rest may be a secret, so one is named.
    if (token.index === previous) continue;
    if (token.kind === 'option-terminator') break;
    previous = token.index;
    if (token.kind === 'option' && !/^-[\d.]/.test(word)) {
      flags.push({ name: token.rawName, inline: token.value, following: [] });
    } else (flags.at(-1)?.following ?? leading).push(word);
  }
  return { leading, flags };
}
