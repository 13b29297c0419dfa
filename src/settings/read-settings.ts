import {
  UnthreadError,
  type Input,
  type InputsOf,
  type Module,
  type Resolved,
} from 'unthread/core';
import { catalogueOf, type Catalogue } from './catalogue.js';
import { load, locate, readingOf, type FileOptions, type Location } from './file.js';
import { readFlags } from './flags.js';
import { untyped } from './formats/format.js';
import type { Reading } from './given.js';
import { display, settingsHelp, type HelpOptions } from './help.js';
import type { Setting } from './setting.js';
import { SettingsError } from './settings-error.js';
import { settle, type Settled } from './settle.js';

/** An entry of `files`: a path or file URL, alone or with options. */
export type SettingsFile = string | URL | (FileOptions & { readonly path: string | URL });

/** What {@link readSettings} takes. */
export interface ReadSettingsOptions extends HelpOptions {
  /** The arguments, without the program's name. By default, those of the process. */
  readonly argv?: readonly string[];
  /** The environment. By default, that of the process. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** JSON, YAML and .env files. A later one beats an earlier one. */
  readonly files?: readonly SettingsFile[];
  /** Prints `--help` and exits with 0, or prints the faults and exits with 2, instead of rejecting. */
  readonly exit?: boolean;
}

/** The value of each setting among the inputs of `Modules`. Inputs that are plain tokens are left out. */
export type SettingValues<Modules extends readonly Module[]> = ValuesOf<InputsOf<Modules>>;

type ValuesOf<Inputs extends Input> = {
  [I in Inputs as I['token'] extends Setting ? I['key'] : never]: Resolved<I['token']>;
};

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
  const locations = files.map((file) =>
    typeof file === 'object' && file && 'path' in file ? locate(file.path, file) : locate(file),
  );
  const flags = readFlags(argv, catalogue);
  if (flags.help) {
    const help = settingsHelp(modules, options);
    if (exit) await printAndExit(process.stdout, help, 0);
    throw new UnthreadError('HELP_REQUESTED', help);
  }

  const fromFiles = await Promise.all(locations.map((file) => readFile(file, catalogue)));
  const readings = [...fromFiles, readEnvironment(env, catalogue), flags];
  const settled = await settle(catalogue, readings, ({ key, flag, variable }) => ({
    code: 'MISSING',
    source: flag,
    key,
    message: `${key} is required. Pass ${flag}${files.length ? `, put it in ${locations[0]!.name}` : ''} or set ${variable}.`,
  })).catch(async (error: Error) => {
    if (exit && error instanceof SettingsError) {
      await printAndExit(process.stderr, error.message, 2);
    }
    throw error;
  });
  const values = Object.fromEntries(settled.map(({ setting, value }) => [setting.key, value]));
  origins.set(values, settled);
  return values as SettingValues<Modules>;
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
    .map(({ setting, value, source }) => `${setting.key} = ${display(setting, value)} (${source})`)
    .join('\n');
}

async function readFile(file: Location, catalogue: Catalogue): Promise<Reading> {
  try {
    return readingOf(await load(file), catalogue, true);
  } catch (error) {
    if (error instanceof SettingsError) return { given: [], problems: [...error.problems] };
    throw error;
  }
}

function readEnvironment(
  env: NonNullable<ReadSettingsOptions['env']>,
  catalogue: Catalogue,
): Reading {
  const given = [...catalogue.values()].flatMap((setting) => {
    const text = env[setting.variable];
    return text === undefined
      ? []
      : [{ setting, raw: untyped(String(text)), source: setting.variable }];
  });
  return { given, problems: [] };
}

/** Waits for the write, since exiting drops what a pipe has not yet taken. */
async function printAndExit(stream: NodeJS.WriteStream, text: string, code: number): Promise<void> {
  await new Promise((written) => stream.write(`${text}\n`, written));
  process.exit(code);
}
