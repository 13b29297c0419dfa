// Reads settings from the command line.
import type { Warning } from '../../shared/warn.js';
import type { Catalogue, Declared } from '../catalogue.js';
import { suggestName } from '../names.js';
import { Slips } from '../secrets/slips.js';
import { problemOf, Refusal, shorten, type SettingsProblem } from '../settings-error.js';
import { booleanOf } from '../values/convert.js';
import { itemsOf } from '../values/list.js';
import { listOf, untyped, type Raw } from '../values/raw.js';
import { splitArguments, type Flag } from './arguments.js';
import { emptyReading, type Given, type Reading } from './given.js';
import { howToSet, wholeOfFlag } from './members.js';

/** With `allowUnknown`, whatever is not a setting's flag or its value is left to the app. */
export function readFlags(
  argv: readonly string[],
  catalogue: Catalogue,
  allowUnknown: boolean,
): Reading & { help: boolean } {
  const slips = new Slips(catalogue);
  const { leading, flags } = splitArguments(argv, catalogue);
  const reading = { ...emptyReading(), help: false };
  const { problems } = reading;
  const uses = new Map<Declared, Given[]>();
  if (!allowUnknown) problems.push(...strays(leading, 'command line', slips));
  let secretIsDue = false;
  for (const [index, flag] of flags.entries()) {
    const { name: source, setting } = flag;
    if (!setting) {
      if (source === '--help' || source === '-h') reading.help = true;
      // Straight after a secret's flag, it is probably that secret.
      else if (!allowUnknown && !secretIsDue) {
        problems.push(unknown(flag, flags[index - 1], catalogue, slips));
      } else if (!secretIsDue) reading.warnings.push(...ignoredMember(source, catalogue, slips));
      secretIsDue = false;
      continue;
    }
    secretIsDue = setting.secret === true && flag.inline === undefined && !flag.following.length;
    try {
      const raw = untyped(takeValue(flag, setting));
      if (setting.secret) reading.secrets.push(raw);
      if (!uses.has(setting)) uses.set(setting, []);
      uses.get(setting)!.push({ setting, raw, source, adrift: !source.startsWith('--') });
      if (!allowUnknown) problems.push(...strays(flag.following, `after ${source}`, slips));
    } catch (error) {
      problems.push(problemOf(error, source, setting.key));
    }
  }
  for (const [{ kind }, all] of uses) {
    const last = all.at(-1)!;
    reading.given.push(kind === 'list' && all.length > 1 ? { ...last, raw: joined(all) } : last);
  }
  return reading;
}

/** The items of a list whose flag is repeated. */
function joined(uses: readonly Given[]): Raw {
  try {
    return listOf(uses.flatMap(({ raw }) => itemsOf(raw)).map(untyped));
  } catch (refusal) {
    if (refusal instanceof Refusal) return { data: null, refusal };
    throw refusal;
  }
}

/** Takes the value out of the arguments that follow the flag, unless the flag itself holds it. */
function takeValue({ inline, following, form }: Flag, { kind, flag }: Declared): string {
  if (form === 'joined') {
    const reason = `is in one argument with its value. Pass two arguments, or write ${flag}=<value>.`;
    throw new Refusal('INVALID_VALUE', reason);
  }
  if (form === 'negated') {
    if (inline === undefined) return 'false';
    throw new Refusal('INVALID_VALUE', 'takes no value in this form.');
  }
  if (kind === 'flag') {
    return inline ?? (booleanOf(following[0] ?? '') === undefined ? 'true' : following.shift()!);
  }
  let text = inline ?? following.shift();
  if (text === undefined) {
    const reason = `needs a value. Write ${flag}=<value> if it starts with a dash.`;
    throw new Refusal('INVALID_VALUE', reason);
  }
  // The shell splits `--nodes a, b` in two.
  while (kind === 'list' && text.endsWith(',') && following.length) text += following.shift()!;
  return text;
}

function unknown(
  { name, position }: Flag,
  previous: Flag | undefined,
  catalogue: Catalogue,
  slips: Slips,
): SettingsProblem {
  const known = [...catalogue.values()].flatMap(({ flag, kind }) =>
    kind === 'flag' ? [flag, `--no-${flag.slice(2)}`] : [flag],
  );
  const word = name.split(/\s/, 1)[0]!;
  const suggestion = suggestName(word, [...known, '--help']);
  let source = word === name ? name : `${word} ...`;
  if (slips.active && /^-[^-]./s.test(name)) {
    // Some programs take a password as -pVALUE.
    source = `${name.slice(0, 2)}...`;
  } else if (!slips.mayName(word, suggestion !== '')) source = `argument ${position}`;
  // A secret that holds a space and has no quotes goes on into the next argument.
  if (previous?.setting?.secret && !suggestion) source = `argument ${position}`;
  const whole = wholeOfFlag(word, catalogue);
  const message = `is not a known flag.${suggestion}${whole ? ` ${howToSet(whole, whole.flag)}` : ''}`;
  return { code: 'UNKNOWN_SETTING', source: shorten(source), message };
}

/** An unknown flag is left to the app, but one such as `--db.host` was hardly meant for it. */
function ignoredMember(name: string, catalogue: Catalogue, slips: Slips): Warning[] {
  const whole = wholeOfFlag(name, catalogue);
  if (!whole) return [];
  const shown = slips.mayName(name, false) && !/\s/.test(name) ? shorten(name) : 'A flag';
  return [
    { code: 'NEAR_MISS', message: `${shown} is not a setting. ${howToSet(whole, whole.flag)}` },
  ];
}

function strays(words: string[], source: string, slips: Slips): SettingsProblem[] {
  if (!words.length) return [];
  // It may be the rest of a secret that holds a space.
  const word = slips.active ? '' : ` "${shorten(words[0]!)}"`;
  const message = `the argument${word} belongs to no flag. Put quotes around a value that holds spaces.`;
  return [{ code: 'UNKNOWN_SETTING', source, message }];
}
