// Reads the command's arguments, and holds its usage text.
import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { CommandError } from './command-error.js';
import type { Source } from './load/load-report.js';
import { didYouMean } from '../shared/did-you-mean.js';

/** What `--help` prints. */
export const HELP = `Checks and shows the wiring of an unthread app, without constructing anything.

Usage
  unthread check <file>          Print every fault and warning; exit with 1 if there is a fault
  unthread why <token> <file>    Print who provides a token, and the paths that need it
  unthread graph <file>          Print the graph

<file> exports a container or modules. With modules, inputs count as supplied.

Options
  --export <name>       Use this export only
  --import <module>     Preload a loader, as node does: --import tsx
  --require <module>    The same for CommonJS: --require ts-node/register
  --timeout <seconds>   How long the file may take to load (default 30)
  --calls               check, why: also read each use() and resolve() in the app's own files
  --strict              check: fail as a strict container does
  --max-warnings <n>    check: fail if there are more than n warnings
  --json                check: print the faults and warnings as JSON
  --limit <number>      why: the most paths to print for each provider (default 20)
  --format <format>     graph: mermaid (default), dot, json or html
  -o, --out <file>      graph: write to this file, whose extension implies the format
  -h, --help            Print this text
  -v, --version         Print the version

Exit codes: 0 done, 1 check found faults or too many warnings, 2 the command could not run.`;

const FORMATS = ['mermaid', 'dot', 'json', 'html'] as const;

/** A value of `--format`. */
export type Format = (typeof FORMATS)[number];

/** A command line, checked. */
export type Request =
  | { command: 'help' }
  | { command: 'version' }
  | { command: 'check'; source: Source; json: boolean; strict: boolean; maxWarnings: number }
  | { command: 'why'; source: Source; token: string; limit: number }
  | { command: 'graph'; source: Source; format: Format; out: string | undefined };

const EXTENSIONS: Partial<Record<string, Format>> = {
  '.mmd': 'mermaid',
  '.mermaid': 'mermaid',
  '.dot': 'dot',
  '.gv': 'dot',
  '.json': 'json',
  '.htm': 'html',
  '.html': 'html',
};
const COMMANDS = {
  check: { operands: ['<file>'], options: ['json', 'strict', 'max-warnings', 'calls'] },
  why: { operands: ['<token>', '<file>'], options: ['limit', 'calls'] },
  graph: { operands: ['<file>'], options: ['format', 'out'] },
};
const OPTIONS = {
  export: { type: 'string' },
  import: { type: 'string', multiple: true },
  require: { type: 'string', multiple: true },
  timeout: { type: 'string' },
  calls: { type: 'boolean' },
  strict: { type: 'boolean' },
  'max-warnings': { type: 'string' },
  json: { type: 'boolean' },
  limit: { type: 'string' },
  format: { type: 'string' },
  out: { type: 'string', short: 'o' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

/** Reads the arguments that follow the program's name, or throws a {@link CommandError}. */
export function readArguments(args: string[]): Request {
  const { values, positionals } = parse(args);
  const [name, ...operands] = positionals;
  if (values.help) return { command: 'help' };
  if (values.version) return { command: 'version' };

  const command = oneOf('command', name, Object.keys(COMMANDS) as (keyof typeof COMMANDS)[]);
  const expected = COMMANDS[command].operands;
  if (operands.length !== expected.length) {
    throw misuse(`Expected: unthread ${command} ${expected.join(' ')}`);
  }
  for (const [other, { options }] of Object.entries(COMMANDS)) {
    const stray = options.find(
      (each) => each in values && !COMMANDS[command].options.includes(each),
    );
    if (stray) throw misuse(`--${stray} is an option of ${other}, not of ${command}.`);
  }

  const { timeout = '30' } = values;
  if (!(Number(timeout) > 0 && Number(timeout) <= 86_400)) {
    throw misuse(`--timeout takes a number of seconds, up to a day's, not ${timeout}.`);
  }
  const source: Source = {
    file: operands.at(-1)!,
    exportName: values.export,
    wantsCalls: !!values.calls,
    command,
    timeout: Number(timeout),
    nodeOptions: (['require', 'import'] as const).flatMap((flag) =>
      (values[flag] ?? []).map((specifier) => `--${flag}=${specifier}`),
    ),
  };
  if (command === 'check') {
    const { json = false, strict = false, 'max-warnings': most } = values;
    if (most !== undefined && !/^\d+$/.test(most)) {
      throw misuse(`--max-warnings takes a number from 0 up, not ${most}.`);
    }
    return { command, source, json, strict, maxWarnings: Number(most ?? Infinity) };
  }
  if (command === 'why') {
    const { limit = '20' } = values;
    if (!/^[1-9]\d*$/.test(limit)) throw misuse(`--limit takes a number from 1 up, not ${limit}.`);
    const token = operands[0]!;
    if (existsSync(token) && !existsSync(source.file) && extname(token)) {
      throw misuse(`The token comes first: unthread why ${source.file} ${token}`);
    }
    return { command, source, token, limit: Number(limit) };
  }
  const { out, format = out === undefined ? 'mermaid' : EXTENSIONS[extname(out).toLowerCase()] } =
    values;
  if (format === undefined) {
    throw misuse(`Cannot tell the format from the name ${out}. Add --format ${FORMATS.join('|')}.`);
  }
  return { command, source, format: oneOf('format', format, FORMATS), out };
}

function parse(args: string[]) {
  const config = { args, options: OPTIONS, allowPositionals: true };
  for (const token of parseArgs({ ...config, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option' || Object.hasOwn(OPTIONS, token.name)) continue;
    const known = Object.keys(OPTIONS).map((name) => `--${name}`);
    throw misuse(`There is no option ${token.rawName}.${didYouMean(token.rawName, known)}`);
  }
  try {
    return parseArgs(config);
  } catch (error) {
    throw misuse((error as Error).message);
  }
}

function oneOf<T extends string>(what: string, given: string | undefined, known: readonly T[]): T {
  if (known.includes(given as T)) return given as T;
  const choice = `Choose one of: ${known.join(', ')}.`;
  if (given === undefined) throw misuse(`No ${what} was given. ${choice}`);
  throw misuse(`There is no ${what} ${given}.${didYouMean(given, known) || ` ${choice}`}`);
}

function misuse(message: string): CommandError {
  return new CommandError(`${message}\nSee unthread --help.`);
}
