#!/usr/bin/env node
// The `unthread` command: reads its arguments, runs the subcommand, and sets the exit code.
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { printableLines } from '../shared/printable.js';
import { HELP, readArguments } from './arguments.js';
import { checkAsJson, checkAsText, passes, withWarningsAsFaults } from './check.js';
import { CommandError } from './command-error.js';
import { toDot } from './formats/dot.js';
import { toHtml } from './formats/html.js';
import { toMermaid } from './formats/mermaid.js';
import { loadReport } from './load/load-report.js';
import { why } from './why.js';
import { count, toJson } from './wording.js';

const RENDERERS = { mermaid: toMermaid, dot: toDot, json: toJson, html: toHtml };

async function run(args: string[]): Promise<void> {
  const request = readArguments(args);
  if (request.command === 'help') return print(HELP);
  if (request.command === 'version') {
    const manifest = readFileSync(join(__dirname, '..', 'package.json'), 'utf8');
    return print((JSON.parse(manifest) as { version: string }).version);
  }

  const { file } = request.source;
  const report = await loadReport(request.source);
  const { length: faults } = report.problems;
  if (request.command === 'check') {
    const judged = request.strict ? withWarningsAsFaults(report) : report;
    const isOk = passes(judged, request.maxWarnings);
    process.exitCode = isOk ? 0 : 1;
    return print(
      request.json ? checkAsJson(judged, isOk) : checkAsText(judged, request.maxWarnings),
    );
  }

  if (request.command === 'why') print(why(report, request.token, request.limit));
  else {
    const text = RENDERERS[request.format](report.graph, basename(file));
    if (request.out === undefined) print(text);
    else save(text, request.out, file);
  }
  if (faults) {
    warn(
      `The wiring has ${count(faults, 'fault')}. See unthread check${report.calls ? ' --calls' : ''}.`,
    );
  }
}

function save(text: string, out: string, source: string): void {
  const identity = (path: string) => {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && `${stats.dev}:${stats.ino}`;
  };
  try {
    if (identity(out) === identity(source)) throw new Error('it is the file that was read.');
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, `${text}\n`);
  } catch (error) {
    throw new CommandError(`Cannot write ${out}: ${(error as Error).message}`);
  }
}

function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

function warn(text: string): void {
  console.error(`unthread: ${printableLines(text)}`);
}

function fail(error: unknown): void {
  warn(error instanceof CommandError ? error.message : String((error as Error).stack));
  process.exitCode = 2;
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || fail(error));
run(process.argv.slice(2)).catch(fail);
