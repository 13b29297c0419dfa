// The program that imports the user's file. It sends one answer to the command, and exits.
import type { GraphDescription, WiringError } from 'unthread/core';
import { withoutSecrets } from '../../shared/secrets.js';
import { installProbes } from '../calls/load/probes.js';
import { CommandError } from '../command-error.js';
import { Engine } from '../places/engine.js';
import { describeExports } from './describe-exports.js';
import { explain } from './explain.js';
import { importFile } from './import-file.js';
import type { Answer, Question } from './load-report.js';
import { makeReport } from './make-report.js';
import { watch } from './watch.js';

// Taken out, as the file may parse the arguments for settings of its own.
const question = JSON.parse(process.argv.splice(2)[0]!) as Question;
const { file, exportName, command, wantsCalls } = question;
const engine = new Engine();
const watched = command === 'graph' ? undefined : watch();
const probes = wantsCalls ? installProbes(engine) : undefined;
let answered = false;

function answer(unthread: Answer['unthread'], end: () => void = () => process.exit(0)): void {
  if (!answered) process.send!({ unthread } satisfies Answer, end);
  answered = true;
}

function answerWith(graph: GraphDescription, exports?: unknown): void {
  process.send!({ unthread: 'loaded' } satisfies Answer);
  makeReport({ question, graph, exports, engine, watched, probes }).then(
    (report) => answer({ report }),
    (error: unknown) => {
      if (error instanceof CommandError) return answer({ failure: error.message });
      answer({ failure: `${file} was loaded, but could not be checked:\n${explain(error, '')}` });
    },
  );
}

function answerThrown(thrown: unknown): void {
  if (thrown instanceof CommandError) return answer({ failure: thrown.message });
  const graph = faultyGraphOf(thrown);
  if (graph) return answerWith(graph);
  const hasSecret = thrown instanceof Error && withoutSecrets(thrown.message) !== thrown.message;
  const text = explain(thrown, file);
  answer({ failure: `${file} threw while it was loaded:\n${text}` }, () => {
    // Node tells where an ES module's syntax is wrong only as it dies of the error.
    if (!(thrown instanceof SyntaxError) || /:\d+/.test(text) || hasSecret) process.exit(0);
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

process.on('uncaughtException', answerThrown);
process.on('beforeExit', () => answer({ failure: `${file} awaits something that never settles.` }));
// End with the command if that is killed, but do not stay alive only to listen for it.
process.on('disconnect', () => process.exit(2));
process.channel?.unref();

importFile(file)
  .then(async ({ exports }) =>
    answerWith(await describeExports(exports, file, exportName), exports),
  )
  .catch(answerThrown);
