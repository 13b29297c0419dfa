import { inspect } from 'node:util';
import type { Module } from 'unthread/core';
import { catalogueOf, type Declared } from './catalogue.js';
import { MASK } from './convert.js';
import { printable } from './settings-error.js';

/** What shapes the text of `--help`. */
export interface HelpOptions {
  /** Goes before the name of every environment variable, as in `'APP_'`. */
  readonly envPrefix?: string;
  /** The text above the list, such as `'Usage: app [options]'`. */
  readonly usage?: string;
}

/** The text of `--help`: each setting under its module, with description, default and variable. */
export function settingsHelp(modules: readonly Module[], options: HelpOptions = {}): string {
  const settings = [...catalogueOf(modules, options.envPrefix).values()];
  const width = Math.min(30, Math.max(10, ...settings.map((each) => syntaxOf(each).length)));
  const row = (syntax: string, lines: string[]) => {
    const margin = `\n${' '.repeat(width + 4)}`;
    return `  ${syntax.padEnd(width)}${syntax.length > width ? margin : '  '}${lines.join(margin)}`;
  };
  const sections = new Map<string, string[]>();
  for (const setting of settings) {
    const { module, description, variable } = setting;
    const lines = [
      ...(description?.split('\n') ?? []),
      `[${fallbackOf(setting)}] [env: ${variable}]`,
    ];
    sections.set(module, [
      ...(sections.get(module) ?? [`${module}:`]),
      row(syntaxOf(setting), lines),
    ]);
  }
  const help = settings.some(({ flag }) => flag === '--help') ? '-h' : '-h, --help';
  return [
    options.usage,
    ...[...sections.values()].map((rows) => rows.join('\n')),
    row(help, ['Show this help']),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** A value on one line, for people to read. */
export function display({ secret, kind }: Declared, value: unknown): string {
  if (value === undefined) return 'none';
  if (secret) return MASK;
  const flat = kind === 'list' && Array.isArray(value) ? value.join(',') : value;
  if (typeof flat === 'string') return printable(flat) || '""';
  return printable(inspect(flat, { breakLength: Infinity, compact: true, depth: 4 }));
}

function syntaxOf({ flag, kind, choices, secret }: Declared): string {
  if (kind === 'flag') return `--[no-]${flag.slice(2)}`;
  return `${flag} <${kind === 'choice' && !secret ? choices.join('|') : kind}>`;
}

function fallbackOf(setting: Declared): string {
  return 'default' in setting ? `default: ${display(setting, setting.default)}` : 'required';
}
