// The program that imports the user's file. It sends one answer to the command, and exits.
import { inspect } from 'node:util';
import type { GraphDescription, WiringError } from 'unthread/core';
import { CommandError } from '../command-error.js';
import { describeExports } from './describe-exports.js';
import { importFile, isTypeScript } from './import-file.js';
import type { Answer } from './load-graph.js';

// Taken out, as the file may parse the arguments for settings of its own.
const [file, exportName] = process.argv.splice(2) as [string, string?];
let answered = false;

function answer(unthread: Answer['unthread'], end: () => void = () => process.exit(0)): void {
  if (!answered) process.send!({ unthread } satisfies Answer, end);
  answered = true;
}

function answerThrown(thrown: unknown): void {
  if (thrown instanceof CommandError) return answer({ failure: thrown.message });
  const graph = faultyGraphOf(thrown);
  if (graph) return answer({ graph });
  const text = explain(thrown);
  answer({ failure: `${file} threw while it was loaded:\n${text}` }, () => {
    // Node tells where an ES module's syntax is wrong only as it dies of the error.
    if (!(thrown instanceof SyntaxError) || /:\d+/.test(text)) process.exit(0);
    process.removeAllListeners('uncaughtException');
    throw thrown;
  });
}

/** The file's own `createContainer` found faults. It may have wrapped that error in another. */
function faultyGraphOf(thrown: unknown): GraphDescription | undefined {
  const chain = new Set([thrown as Partial<WiringError> | undefined]);
  for (const error of chain) {
    if (error?.code === 'INVALID_WIRING' && error.describe) return error.describe();
    chain.add(error?.cause as Partial<WiringError> | undefined);
  }
  return undefined;
}

function explain(thrown: unknown): string {
  const lines = inspect(thrown).split('\n');
  const ours = (line: string) => /[ (]node:/.test(line) || line.includes(__filename);
  const text = lines
    .map((line) => (/^\s+at /.test(line) && ours(line) ? line.endsWith('{') && '{' : line))
    .filter((line) => line !== false)
    .join('\n');
  const unreadable = /SyntaxError|ERR_UNKNOWN_FILE_EXTENSION|MODULE_NOT_FOUND/.test(text);
  return unreadable && isTypeScript(file)
    ? `${text}\nTypeScript needs a loader, such as --import tsx or --require ts-node/register. Or name the compiled file.`
    : text;
}

process.on('uncaughtException', answerThrown);
process.on('beforeExit', () => answer({ failure: `${file} awaits something that never settles.` }));
// End with the command if that is killed, but do not stay alive only to listen for it.
process.on('disconnect', () => process.exit(2));
process.channel?.unref();

importFile(file)
  .then(async ({ exports }) => answer({ graph: await describeExports(exports, file, exportName) }))
  .catch(answerThrown);
