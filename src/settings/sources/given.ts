// What the flags, the environment and the files each hand over, to be settled.
import { UnthreadError } from 'unthread/core';
import type { Warning } from '../../shared/warn.js';
import type { Declared } from '../catalogue.js';
import type { SettingsProblem } from '../settings-error.js';
import type { Raw } from '../values/raw.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Which variables, of the process or of a .env file, are the app's. */
export interface VariableRules {
  readonly prefix: string;
  readonly ignored: ReadonlySet<string>;
}

export function variableRules(options: {
  envPrefix?: string;
  ignoreVariables?: readonly string[];
}): VariableRules {
  const { envPrefix: prefix = '', ignoreVariables: names = [] } = options;
  if (![names].every(Array.isArray) || names.some((name) => typeof name !== 'string')) {
    throw new UnthreadError('INVALID_INPUT', 'ignoreVariables must be an array of names.');
  }
  return { prefix, ignored: new Set(names) };
}

/** Whether the name has the app's prefix, in any case, or for an app with none, joins sections by `__`. */
export function mayBeOurs(name: string, { prefix }: VariableRules): boolean {
  return prefix ? name.toUpperCase().startsWith(prefix.toUpperCase()) : name.includes('__');
}

/** A value that some source gives to a setting, not yet checked. */
export interface Given {
  readonly setting: Declared;
  readonly raw: Raw;
  /** The flag, the variable, or the file and line. */
  readonly source: string;
  /** The folder of the file that it came from. */
  readonly folder?: string;
  /** `raw` is not the value, but the path of a file that holds it. */
  readonly namesFile?: boolean;
  /** It does not stand beside the setting's full name: it runs over lines, or follows one letter. */
  readonly adrift?: boolean;
  /** It holds the value of a secret. */
  readonly holdsSecret?: boolean;
  /** No message may quote it. */
  readonly unquotable?: boolean;
}

export interface Stranger {
  readonly name: string;
  readonly value: string;
  /** The file and line, unless it is a variable of the process. */
  readonly source?: string;
}

/** What one source holds. */
export interface Reading {
  readonly given: Given[];
  readonly problems: SettingsProblem[];
  readonly warnings: Warning[];
  /** What it has under the name of a secret besides `given`, such as a line that a later one replaces. */
  readonly secrets: Raw[];
  /** Its variables that may be meant for the app, and are no setting's. */
  readonly strangers: Stranger[];
}

export function emptyReading(): Reading {
  return { given: [], problems: [], warnings: [], secrets: [], strangers: [] };
}

/** The fault of a setting for which two variables are set. */
export function givenTwice({ key }: Declared, source: string, names: string[]): SettingsProblem {
  const message = `${key} is given twice: by ${names.join(' and by ')}. Remove one.`;
  return { code: 'AMBIGUOUS', source, key, message };
}
