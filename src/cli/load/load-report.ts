// Gets the report on the user's file from a process of its own.
import { fork } from 'node:child_process';
import { statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { CommandError } from '../command-error.js';
import type { Report } from '../report.js';

/** What the process that imports the file is asked. */
export interface Question {
  readonly file: string;
  readonly exportName: string | undefined;
  readonly command: 'check' | 'why' | 'graph';
  readonly wantsCalls: boolean;
}

/** Where a report comes from. */
export interface Source extends Question {
  /** How many seconds the file may take to load. */
  readonly timeout: number;
  /** Flags for the process that imports the file. */
  readonly nodeOptions: readonly string[];
}

/** A message of that process. Its key tells it from any that the file itself sends. */
export interface Answer {
  readonly unthread: 'loaded' | { report: Report } | { failure: string };
}

/**
 * Imports the file in a process of its own, and returns its report. There it cannot print into our
 * output, read our arguments, keep us alive with a server, or pass a check by exiting with 0.
 */
export async function loadReport({ timeout, nodeOptions, ...question }: Source): Promise<Report> {
  const { file } = question;
  requireFile(file);
  const child = fork(join(__dirname, 'cli', 'inspect.js'), [JSON.stringify(question)], {
    execArgv: [...process.execArgv, ...nodeOptions],
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  let answer: Exclude<Answer['unthread'], 'loaded'> | undefined;
  child.on('message', (message: Partial<Answer> | null) => {
    if (message?.unthread === 'loaded') clearTimeout(timer);
    else answer ??= message?.unthread;
  });
  const timer = setTimeout(() => {
    answer ??= {
      failure:
        `${file} had not finished loading after ${timeout} s.\n` +
        'If its top level runs the app, name a file that only exports its container or modules. If it is only slow, raise --timeout.',
    };
    child.kill('SIGKILL');
  }, timeout * 1000).unref();
  const ending = await new Promise<string>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) => resolve(signal ?? `exit code ${code}`));
  });

  clearTimeout(timer);
  if (answer && 'report' in answer) return answer.report;
  throw new CommandError(
    answer?.failure ??
      `The process ended (${ending}) before ${file} was loaded.\n` +
        'Unless a loader failed above, the file runs the app: name one that only exports its container or modules.',
  );
}

function requireFile(file: string): void {
  let stats: Stats | undefined;
  try {
    stats = statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    throw new CommandError(`Cannot read ${file}: ${(error as Error).message}`);
  }
  if (!stats) throw new CommandError(`There is no file ${file} (looked from ${process.cwd()}).`);
  if (stats.isDirectory()) {
    throw new CommandError(
      `${file} is a folder. Name the file that exports a container or modules.`,
    );
  }
}
