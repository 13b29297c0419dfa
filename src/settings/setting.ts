import { token, UnthreadError, type OptionalToken, type Token } from 'unthread/core';
import { expandHome } from './home.js';
import type { StandardSchema } from './standard-schema.js';

/** A token whose value can come from a flag, an environment variable or a file. */
export interface Setting<T = unknown> extends Token<T> {
  /** Exists in types only. */
  readonly '~setting': true;
}

/** A setting with a default. */
export interface OptionalSetting<T = unknown> extends Setting<T>, OptionalToken<T> {}

/** What every kind of setting takes besides `default`. */
export interface SettingOptions<T> {
  /** What `--help` says about it. */
  readonly description?: string;
  /** Keeps its value out of `--help`, `explainSettings` and every error. */
  readonly secret?: boolean;
  /** Checks the value once it has the setting's kind. Its output is the setting's value and type. */
  readonly schema?: StandardSchema<T>;
}

type Defaulted<T, Default> = SettingOptions<T> & {
  /** The value where no source gives one. It does not pass through `schema`. */
  readonly default: Default;
};

interface Declare<Kind> {
  <T = Kind>(name: string, options: Defaulted<T, NoInfer<T>>): OptionalSetting<NoInfer<T>>;
  <T = Kind>(
    name: string,
    options: Defaulted<T, NoInfer<T> | undefined>,
  ): OptionalSetting<NoInfer<T> | undefined>;
  <T = Kind>(name: string, options?: SettingOptions<T>): Setting<NoInfer<T>>;
}

interface DeclareChoice {
  <const Choice extends string, T = Choice>(
    name: string,
    choices: readonly Choice[],
    options: Defaulted<T, NoInfer<T>>,
  ): OptionalSetting<NoInfer<T>>;
  <const Choice extends string, T = Choice>(
    name: string,
    choices: readonly Choice[],
    options: Defaulted<T, NoInfer<T> | undefined>,
  ): OptionalSetting<NoInfer<T> | undefined>;
  <const Choice extends string, T = Choice>(
    name: string,
    choices: readonly Choice[],
    options?: SettingOptions<T>,
  ): Setting<NoInfer<T>>;
}

export type Kind = 'string' | 'number' | 'flag' | 'path' | 'list' | 'choice' | 'json';

export interface Definition extends SettingOptions<unknown> {
  readonly kind: Kind;
  readonly choices: readonly string[];
  readonly default?: unknown;
}

// Shared by every copy of the package in the process, as the core's tokens are.
const host = globalThis as { [key: symbol]: Map<unknown, Definition> | undefined };
export const definitions = (host[Symbol.for('unthread.settings')] ??= new Map<
  unknown,
  Definition
>());

type Options = Omit<Definition, 'kind' | 'choices'>;

function define(kind: Kind, name: string, options: Options = {}, choices: string[] = []): unknown {
  if (options.schema && typeof options.schema['~standard']?.validate !== 'function') {
    throw new UnthreadError('INVALID_INPUT', `The schema of ${name} is not a Standard Schema.`);
  }
  const definition = { ...options, kind, choices };
  const value: unknown =
    kind === 'path' && typeof options.default === 'string'
      ? expandHome(options.default)
      : options.default;
  const key = token(name, 'default' in options ? { default: value } : undefined);
  definitions.set(key, definition);
  return key;
}

function defineChoice(name: string, choices: unknown, options?: Options): unknown {
  if (!Array.isArray(choices) || !choices.length || choices.some((c) => typeof c !== 'string')) {
    throw new UnthreadError('INVALID_INPUT', `The choices of ${name} must be one or more strings.`);
  }
  return define('choice', name, options, [...(choices as string[])]);
}

const declare = <T>(kind: Kind) =>
  ((name: string, options?: Options) => define(kind, name, options)) as Declare<T>;

/**
 * Declares settings. Each is a token; its key in a module's `inputs` names its flag, its
 * environment variable and its key in a file. One without a `default` is required.
 *
 * @example
 * const PORT = setting.number('port', { description: 'Port to listen on', default: 80 });
 */
export const setting = {
  /** Text, exactly as typed: `007` and `1.10` stay so. */
  string: declare<string>('string'),
  /** A finite number. */
  number: declare<number>('number'),
  /** On or off: `--verbose`, `--no-verbose`, true/false, yes/no, on/off or 1/0. */
  flag: declare<boolean>('flag'),
  /** A path. `~` is the home folder, and a relative path in a file is relative to that file. */
  path: declare<string>('path'),
  /** Strings: `a,b`, a repeated flag or an array. */
  list: declare<string[]>('list'),
  /** One of the given strings, typed in any case. */
  choice: defineChoice as DeclareChoice,
  /** Any JSON data. Give it a `schema` to check and type it. */
  json: declare<unknown>('json'),
};
