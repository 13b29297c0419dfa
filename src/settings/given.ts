import type { Declared } from './catalogue.js';
import type { Raw } from './formats/format.js';
import type { SettingsProblem } from './settings-error.js';

/** A value that some source gives to a setting, not yet checked. */
export interface Given {
  readonly setting: Declared;
  readonly raw: Raw;
  /** The flag, the variable, or the file and line. */
  readonly source: string;
  /** The folder of the file that it came from. */
  readonly folder?: string;
}

/** What one source holds. */
export interface Reading {
  readonly given: Given[];
  readonly problems: SettingsProblem[];
}
