// Decides each setting's value among all the sources, and checks it against its schema.
import { messageOf } from '../shared/text.js';
import type { Catalogue, Declared } from './catalogue.js';
import { isEmpty, Secrecy } from './secrecy.js';
import { problemOf, Refusal, SettingsError, type SettingsProblem } from './settings-error.js';
import type { Given, Reading } from './sources/given.js';
import type { Issue, Verdict } from './standard-schema.js';
import { convert, defaultOf } from './values/convert.js';

/** The value that a setting ends up with. */
export interface Settled {
  readonly setting: Declared;
  readonly value: unknown;
  readonly source: string;
  /** It is no secret itself, but may hold one. */
  readonly masked?: boolean;
}

export interface Outcome {
  readonly settled: readonly Settled[];
  /** What is allowed but likely a mistake, for the caller to tell. */
  readonly warnings: readonly string[];
}

/**
 * Gives each setting its value from the last reading that has one, or else its default.
 *
 * @throws {@link SettingsError} with every fault, those of the readings included.
 */
export async function settle(
  catalogue: Catalogue,
  readings: readonly Reading[],
  missing: (setting: Declared) => SettingsProblem,
  /** Gives the tokens that need a value, once the others' are known. By default all do. */
  needed?: (settled: readonly Settled[]) => ReadonlySet<unknown>,
): Promise<Outcome> {
  const secrecy = new Secrecy(catalogue, readings);
  const { winners, blanks, problems } = contest(readings, secrecy);
  const warnings = readings.flatMap((reading) => reading.warnings);
  // A file that could not be read may well hold what seems to be missing.
  const unread = problems.some(
    ({ code, key }) => key === undefined && !/UNKNOWN_SETTING|MISSING_FILE/.test(code),
  );
  const faulty = new Set(problems.map(({ key }) => key));
  const settled: Settled[] = [];
  const unset = new Map<SettingsProblem, unknown>();
  for (const setting of catalogue.values()) {
    const { key, secret } = setting;
    const winner = winners.get(setting);
    if (winner) {
      const { source } = winner.given;
      const masked = secrecy.masks(winner.given);
      try {
        const discreet = masked || secrecy.doubts(winner.given);
        settled.push({
          setting,
          source,
          masked,
          value: await validate(setting, winner.value, discreet),
        });
      } catch (error) {
        problems.push(problemOf(error, source, key));
      }
      if (secret && !('default' in setting) && isEmpty(winner.value)) {
        warnings.push(`${source}: ${key} is a required secret, but is empty.`);
      }
    } else if ('default' in setting) {
      settled.push({ setting, value: defaultOf(setting), source: 'default' });
    } else if (!unread && !faulty.has(key)) {
      const problem = missing(setting);
      const blank = blanks.has(setting) ? ` It is empty at ${blanks.get(setting)}.` : '';
      problems.push({ ...problem, message: problem.message + blank });
      unset.set(problems.at(-1)!, setting.token);
    }
  }
  const tokens = needed?.(settled);
  const faults = problems.filter(
    (each) => !tokens || !unset.has(each) || tokens.has(unset.get(each)),
  );
  if (faults.length) throw new SettingsError(faults);
  return { settled, warnings };
}

/** Converts all that is given, from the weakest source to the strongest. */
function contest(readings: readonly Reading[], secrecy: Secrecy) {
  const problems: SettingsProblem[] = [];
  const winners = new Map<Declared, { given: Given; value: unknown }>();
  /** Where a setting is named with no value. */
  const blanks = new Map<Declared, string>();
  for (const reading of readings) {
    for (const problem of reading.problems) problems.push(problem);
    for (const given of reading.given) {
      const { setting, source } = given;
      try {
        const value = convert({ ...given, unquotable: !secrecy.mayQuote(given) });
        if (value === undefined) blanks.set(setting, source);
        else winners.set(setting, { given, value });
      } catch (error) {
        winners.delete(setting);
        problems.push(problemOf(error, source, setting.key));
      }
    }
  }
  return { winners, blanks, problems };
}

/**
 * The output of the setting's schema, which is in a promise only if the schema is asynchronous.
 * `discreet` is for a value that may hold a secret.
 */
export function validate(setting: Declared, value: unknown, discreet = false): unknown {
  if (!setting.schema) return value;
  const refuse = (issues: readonly Issue[]): never => {
    // A schema's messages may quote the value, in any form that it has turned it into.
    const reason =
      setting.secret || discreet
        ? `the reason is hidden, as it ${setting.secret ? 'is' : 'may hold'} a secret`
        : issues.map(describe).join('; ');
    throw new Refusal('INVALID_VALUE', `is not valid: ${reason.replace(/\.$/, '')}.`);
  };
  const judge = (verdict: Verdict) => (verdict.issues ? refuse(verdict.issues) : verdict.value);
  const crashed = (error: unknown) => refuse([{ message: messageOf(error) }]);
  let verdict;
  try {
    verdict = setting.schema['~standard'].validate(value);
  } catch (error) {
    return crashed(error);
  }
  return 'then' in verdict ? Promise.resolve(verdict).then(judge, crashed) : judge(verdict);
}

function describe({ message, path = [] }: Issue): string {
  const steps = path.map((step) => String(typeof step === 'object' ? step.key : step));
  return steps.length ? `at ${steps.join('.')}, ${message}` : message;
}
