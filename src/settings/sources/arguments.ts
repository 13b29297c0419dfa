// Splits a command line into flags, and finds the setting of each. Node's parseArgs is not used:
// it takes the second dash of -1e-3 for the end of the flags, and knows one spelling of each name.
import type { Catalogue, Declared } from '../catalogue.js';
import { fold } from '../names.js';

export interface Flag {
  /** As typed, without its value. */
  readonly name: string;
  /** The number of its argument, counting from 1. */
  readonly position: number;
  readonly setting?: Declared;
  /** `negated` is `--no-color`. `joined` is the mistake of `"--port 80"` as one argument. */
  readonly form?: 'negated' | 'joined';
  /** The value within the same argument. */
  readonly inline?: string;
  /** The arguments between it and the next flag. */
  readonly following: string[];
}

type Parts = Omit<Flag, 'position' | 'following'>;

/** `leading` are the arguments before any flag. Those after `--` are left out. */
export function splitArguments(
  argv: readonly string[],
  catalogue: Catalogue,
): { leading: string[]; flags: Flag[] } {
  const byLetter = new Map([...catalogue.values()].map((setting) => [setting.short, setting]));
  const leading: string[] = [];
  const flags: Flag[] = [];
  for (const [index, word] of argv.entries()) {
    if (word === '--') break;
    // A lone dash and a negative number are values.
    if (!/^-[^\d.]/.test(word)) {
      (flags.at(-1)?.following ?? leading).push(word);
      continue;
    }
    const found = word.startsWith('--')
      ? [longFlag(word, catalogue)]
      : shortFlags(word, byLetter, catalogue);
    for (const parts of found) flags.push({ ...parts, position: index + 1, following: [] });
  }
  return { leading, flags };
}

function longFlag(word: string, catalogue: Catalogue): Parts {
  const equals = word.indexOf('=', 3);
  const name = equals < 0 ? word : word.slice(0, equals);
  const inline = equals < 0 ? undefined : word.slice(equals + 1);
  const negated = /^--no-/i.test(name) ? catalogue.get(fold(name.slice(5))) : undefined;
  if (negated?.kind === 'flag') return { name, inline, setting: negated, form: 'negated' };
  const setting = catalogue.get(fold(name));
  if (setting) return { name, inline, setting };
  const firstWord = name.split(/\s/, 1)[0]!;
  const meant = catalogue.get(fold(firstWord));
  return meant ? { name: firstWord, inline: '', setting: meant, form: 'joined' } : { name };
}

/** Reads `-v`, `-p80`, `-p=80` and runs such as `-vp80`. */
function shortFlags(
  word: string,
  byLetter: ReadonlyMap<string | undefined, Declared>,
  catalogue: Catalogue,
): Parts[] {
  // `-port` is a long flag that lacks a dash, not `-p ort`.
  const name = word.split('=', 1)[0]!;
  if (name.length > 3 && catalogue.has(fold(name))) return [{ name }];
  const flags: Parts[] = [];
  for (let at = 1; at < word.length; at++) {
    const setting = byLetter.get(word[at]);
    // The rest may be the value of a flag that is not ours.
    if (!setting) return [...flags, { name: `-${word.slice(at)}` }];
    const flag = { name: `-${word[at]}`, setting };
    const rest = word.slice(at + 1);
    if (/^\s/.test(rest)) return [...flags, { ...flag, inline: '', form: 'joined' }];
    if (setting.kind !== 'flag' || !rest || rest.startsWith('=')) {
      return [...flags, { ...flag, inline: rest ? rest.replace(/^=/, '') : undefined }];
    }
    flags.push({ ...flag, inline: 'true' });
  }
  return flags;
}
