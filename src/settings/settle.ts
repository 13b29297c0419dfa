import { messageOf } from '../shared/text.js';
import type { Catalogue, Declared } from './catalogue.js';
import { convert, defaultOf } from './convert.js';
import type { Reading } from './given.js';
import { problemOf, Refusal, SettingsError, type SettingsProblem } from './settings-error.js';
import type { Issue, Verdict } from './standard-schema.js';

/** The value that a setting ends up with. */
export interface Settled {
  readonly setting: Declared;
  readonly value: unknown;
  readonly source: string;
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
): Promise<Settled[]> {
  const problems: SettingsProblem[] = [];
  const winners = new Map<Declared, Settled>();
  for (const reading of readings) {
    for (const problem of reading.problems) problems.push(problem);
    for (const given of reading.given) {
      const { setting, source } = given;
      try {
        const value = convert(given);
        if (value !== undefined) winners.set(setting, { setting, value, source });
      } catch (error) {
        winners.delete(setting);
        problems.push(problemOf(error, source, setting.key));
      }
    }
  }

  // A file that could not be read may well hold what seems to be missing.
  const unread = problems.some(
    ({ code, key }) => key === undefined && !/UNKNOWN_SETTING|MISSING_FILE/.test(code),
  );
  const faulty = new Set(problems.map(({ key }) => key));
  const settled: Settled[] = [];
  for (const setting of catalogue.values()) {
    const winner = winners.get(setting);
    if (winner) {
      try {
        settled.push({ ...winner, value: await validate(setting, winner.value) });
      } catch (error) {
        problems.push(problemOf(error, winner.source, setting.key));
      }
    } else if ('default' in setting) {
      settled.push({ setting, value: defaultOf(setting), source: 'default' });
    } else if (!unread && !faulty.has(setting.key)) problems.push(missing(setting));
  }
  if (problems.length) throw new SettingsError(problems);
  return settled;
}

/** The output of the setting's schema, which is in a promise only if the schema is asynchronous. */
export function validate(setting: Declared, value: unknown): unknown {
  if (!setting.schema) return value;
  const refuse = (issues: readonly Issue[]): never => {
    // A schema's messages may quote the value, in any form that it has turned it into.
    const reason = setting.secret
      ? 'the reason is hidden, as it is a secret'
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
