// Reads settings from every source at once, and explains the result.
import {
  UnthreadError,
  type Input,
  type InputsOf,
  type Module,
  type Resolved,
} from 'unthread/core';
import { MASK } from '../shared/secrets.js';
import { neededInputs, unreadSettings } from './branches.js';
import { catalogueOf, type Catalogue, type Declared } from './catalogue.js';
import { exitWithFaults, exitWithHelp } from './exit.js';
import { locate, type FileOptions, type Location } from './files/location.js';
import { load } from './files/snapshot.js';
import { Budget } from './formats/budget.js';
import { display, settingsHelp, type HelpOptions } from './help.js';
import { showAs } from './secrets/known.js';
import { SecretValues } from './secrets/secret-values.js';
import type { Setting } from './setting.js';
import { SettingsError, type SettingsProblem } from './settings-error.js';
import { settle, type Settled } from './settle.js';
import { readEnvironment } from './sources/environment.js';
import { Expansion, variablesOf, type Variables } from './sources/expansion.js';
import { readingOf } from './sources/file.js';
import { readFlags } from './sources/flags.js';
import { emptyReading, variableRules, type Reading, type VariableRules } from './sources/given.js';
import { nearMisses } from './sources/near-misses.js';
import { withSecretFiles } from './sources/secret-files.js';
import { isEmpty } from './values/data.js';
import { warn } from './warnings.js';

/** An entry of `files`: a path or file URL, alone or with options. */
export type SettingsFile =
  | string
  | URL
  | (FileOptions & {
      readonly path: string | URL;
      /** Passes over keys that are not settings, in a file that other programs share. */
      readonly allowUnknownKeys?: boolean;
    });

/** What {@link readSettings} takes. */
export interface ReadSettingsOptions extends HelpOptions {
  /** The arguments, without the program's name. By default, those of the process. */
  readonly argv?: readonly string[];
  /** The environment. By default, that of the process. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Variables, of the process or of a .env file, that are no settings however alike their names. */
  readonly ignoreVariables?: readonly string[];
  /** JSON, YAML, TOML and .env files. A later one beats an earlier one. */
  readonly files?: readonly SettingsFile[];
  /** Fills in `${NAME}` and `${NAME:-fallback}` in every file that does not say otherwise. */
  readonly expand?: boolean;
  /** Leaves subcommands, positionals and other flags to the app, instead of calling them faults. */
  readonly allowUnknownArguments?: boolean;
  /** Prints `--help` and exits with 0, or prints the faults and exits with 2, instead of rejecting. */
  readonly exit?: boolean;
}

/**
 * The value of each setting among the inputs of `Modules`. Inputs that are plain tokens are left
 * out, and a setting in a branch of `choose` may have none.
 */
export type SettingValues<Modules extends readonly Module[]> = ValuesOf<InputsOf<Modules>>;

type ValuesOf<Inputs extends Input> = Flat<
  {
    [I in Exclude<Inputs, InBranch> as I['token'] extends Setting ? I['key'] : never]: Resolved<
      I['token']
    >;
  } & {
    [I in Extract<Inputs, InBranch> as I['token'] extends Setting ? I['key'] : never]?: Resolved<
      I['token']
    >;
  }
>;

type Flat<T> = { [Key in keyof T]: T[Key] };

type InBranch = { readonly '~branch': true };

const origins = new WeakMap<object, readonly Settled[]>();

/**
 * Reads the settings of `modules` and their imports, as `values` for `createContainer`. Flags beat
 * the environment, which beats files, which beat defaults.
 *
 * @throws {@link SettingsError} with every fault, or for `--help` an `UnthreadError` whose code is
 * `HELP_REQUESTED` and whose message is the help.
 * @example
 * const values = await readSettings([server], { envPrefix: 'APP_', files: ['app.yaml'] });
 */
export async function readSettings<const Modules extends readonly Module[]>(
  modules: Modules,
  options: ReadSettingsOptions = {},
): Promise<SettingValues<Modules>> {
  const { argv = process.argv.slice(2), env = process.env, files = [], exit } = options;
  if (![argv, files].every(Array.isArray) || argv.some((word) => typeof word !== 'string')) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'argv must be an array of strings, and files an array.',
    );
  }
  const catalogue = catalogueOf(modules, options.envPrefix);
  const rules = variableRules(options);
  const locations = files.map((file) => locateEntry(file, options.expand));
  const flags = readFlags(argv, catalogue, options.allowUnknownArguments ?? false);
  if (flags.help) {
    const help = settingsHelp(modules, options);
    if (exit) await exitWithHelp(help);
    throw new UnthreadError('HELP_REQUESTED', help);
  }

  const variables = variablesOf(env);
  const readings = [
    ...(await readFiles(locations, catalogue, variables, rules)),
    await withSecretFiles(readEnvironment(env, catalogue, rules)),
    flags,
  ];
  const missing = ({ key, flag, variable }: Declared): SettingsProblem => ({
    code: 'MISSING',
    source: flag,
    key,
    message: `${key} is required. Pass ${flag}${files.length ? `, put it in ${locations[0]!.name}` : ''} or set ${variable}.`,
  });
  const needed = (known: readonly Settled[]) =>
    neededInputs(modules, new Map(known.map(({ setting, value }) => [setting.token, value])));
  const secrets = new SecretValues(catalogue);
  const misses = nearMisses(readings, catalogue, rules.prefix, variables.referenced);
  const { settled, warnings } = await settle(catalogue, readings, secrets, missing, needed).catch(
    async (error: Error) => {
      // A misspelt variable may be the very cause of the fault.
      misses.forEach(warn);
      if (exit && error instanceof SettingsError) await exitWithFaults(error);
      throw error;
    },
  );
  [...warnings, ...misses].forEach(warn);
  for (const message of unreadSettings(modules)) warn({ message });
  const values = Object.fromEntries(settled.map(({ setting, value }) => [setting.key, value]));
  origins.set(values, settled);
  maskInConsole(values, settled);
  return values as SettingValues<Modules>;
}

function maskInConsole(values: Record<string, unknown>, settled: readonly Settled[]): void {
  const hidden = new Set(settled.filter(({ masked }) => masked).map(({ setting }) => setting.key));
  if (!hidden.size) return;
  const shown = ([key, value]: [string, unknown]) =>
    [key, hidden.has(key) && value !== undefined && !isEmpty(value) ? MASK : value] as const;
  showAs(values, () => Object.fromEntries(Object.entries(values).map(shown)));
}

/**
 * A line for each setting in the result of {@link readSettings}: its key, its value and where that
 * came from. Secrets are masked.
 */
export function explainSettings(values: object): string {
  const settled = origins.get(values);
  if (!settled) {
    throw new UnthreadError(
      'INVALID_INPUT',
      'explainSettings() takes the very object that readSettings() gave.',
    );
  }
  return settled
    .map(({ setting, value, source, masked }) => {
      const shown = display(setting, value, masked);
      return `${setting.key} = ${shown} (${source})`;
    })
    .join('\n');
}

interface ListedFile extends Location {
  readonly strict: boolean;
}

function locateEntry(file: SettingsFile, expand: boolean | undefined): ListedFile {
  const entry = typeof file === 'object' && file && 'path' in file ? file : { path: file };
  const location = locate(entry.path, { ...entry, expand: entry.expand ?? expand });
  return { ...location, strict: !entry.allowUnknownKeys };
}

/** One after another, since a file may refer to the lines of an earlier .env file. */
async function readFiles(
  files: readonly ListedFile[],
  catalogue: Catalogue,
  variables: Variables,
  rules: VariableRules,
): Promise<Reading[]> {
  const budget = new Budget();
  const readings: Reading[] = [];
  for (const file of files) {
    try {
      const snapshot = await load(file, budget);
      const expansion = new Expansion(snapshot, variables);
      readings.push(
        await withSecretFiles(readingOf(snapshot, catalogue, expansion, rules, file.strict)),
      );
    } catch (error) {
      if (!(error instanceof SettingsError)) throw error;
      readings.push({ ...emptyReading(), problems: [...error.problems] });
    }
  }
  return readings;
}
