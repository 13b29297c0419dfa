// Where a settings file is, and how it is to be read.
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UnthreadError } from 'unthread/core';
import { PARSERS } from '../formats/parsers.js';
import { expandHome } from '../values/home.js';

/** How to read a settings file. */
export interface FileOptions {
  /** A missing file counts as an empty one. */
  readonly optional?: boolean;
  /** The format, where the file's name does not tell it. */
  readonly format?: 'json' | 'yaml' | 'toml' | 'env';
  /** Fills in `${NAME}` and `${NAME:-fallback}` from the environment and earlier .env lines. */
  readonly expand?: boolean;
}

export interface Location extends Required<FileOptions> {
  /** The path as the app gave it, for messages. */
  readonly name: string;
  readonly path: string;
}

export function locate(path: string | URL, options: FileOptions): Location {
  const name = typeof path === 'object' && path?.href ? fileURLToPath(path) : path;
  if (typeof name !== 'string' || !name) {
    throw new UnthreadError('INVALID_INPUT', 'A settings file needs a path or a file URL.');
  }
  const format = options.format ?? formatOf(basename(name));
  if (!format || !Object.hasOwn(PARSERS, format)) {
    throw new UnthreadError('INVALID_INPUT', `The format of ${name} is not known.`, {
      fix: "End its name in .json, .yaml, .toml or .env, or give format: 'json', 'yaml', 'toml' or 'env'.",
    });
  }
  const { optional = false, expand = false } = options;
  return { name, path: resolve(expandHome(name)), format, optional, expand };
}

function formatOf(name: string): FileOptions['format'] {
  if (/\.jsonc?$/i.test(name)) return 'json';
  if (/\.ya?ml$/i.test(name)) return 'yaml';
  if (/\.toml$/i.test(name)) return 'toml';
  return /\.env(\.|$)/i.test(name) ? 'env' : undefined;
}
