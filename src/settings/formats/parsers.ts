// Loads each parser, and the tables of encodings, when a file first needs it. These are plain
// `require` calls: every bundler follows them, Jest runs them with no flag, and `set` cannot await.
/* eslint-disable @typescript-eslint/no-require-imports */
import type { Budget } from './budget.js';
import type { Parsed } from './format.js';

export const json = () => require('./json.js') as typeof import('./json.js');
export const iconv = () => require('iconv-lite') as typeof import('iconv-lite');
const yaml = () => require('./yaml.js') as typeof import('./yaml.js');
const toml = () => require('./toml.js') as typeof import('./toml.js');
const env = () => require('./env.js') as typeof import('./env.js');

type Parser = (text: string, budget: Budget) => Parsed;

export const PARSERS: Readonly<Record<'json' | 'yaml' | 'toml' | 'env', Parser>> = {
  json: (text, budget) => json().parseJson(text, budget),
  yaml: (text, budget) => yaml().parseYaml(text, budget),
  toml: (text, budget) => toml().parseToml(text, budget),
  env: (text, budget) => env().parseEnv(text, budget),
};
