// What the flags, the environment and the files each hand over, to be settled.
import type { Declared } from '../catalogue.js';
import type { SettingsProblem } from '../settings-error.js';
import type { Raw } from '../values/raw.js';

export type Environment = Readonly<Record<string, string | undefined>>;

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
  /** The variables that were filled into it. */
  readonly uses?: readonly string[];
  /** It does not stand beside the setting's full name: it runs over lines, or follows one letter. */
  readonly adrift?: boolean;
  /** No message may quote it. */
  readonly unquotable?: boolean;
}

/** What one source holds. */
export interface Reading {
  readonly given: Given[];
  readonly problems: SettingsProblem[];
  readonly warnings: string[];
}

export function emptyReading(): Reading {
  return { given: [], problems: [], warnings: [] };
}

/** The fault of a setting for which two variables are set. */
export function givenTwice({ key }: Declared, source: string, names: string[]): SettingsProblem {
  const message = `${key} is given twice: by ${names.join(' and by ')}. Remove one.`;
  return { code: 'AMBIGUOUS', source, key, message };
}
