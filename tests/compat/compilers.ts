// Every minor version of TypeScript that is supported, and what one reports about a project.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SLOW, type Folder } from './consumer.js';
import { nodes, own, tool } from './toolchain.js';

const manifestOf = (folder: string) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

const older = Object.keys(manifestOf(join(__dirname, 'compilers')).dependencies);

/** Oldest first. Each `version` is the major and minor number of what is installed. */
export const compilers = [
  ...older.map((name) => join(__dirname, 'compilers/node_modules', name)),
  tool('typescript5'),
  own('typescript'),
  tool('typescript7'),
]
  .map((folder) => ({
    version: /^\d+\.\d+/.exec(manifestOf(folder).version)[0],
    script: join(folder, 'bin/tsc'),
  }))
  .sort((a, b) => a.version.localeCompare(b.version, 'en', { numeric: true }));

export interface Diagnostic {
  file: string;
  line: number;
  column: number;
  code: string;
  /** The message, with the lines that explain it. */
  text: string;
}

/** The errors in a project's files. A crash, or an error with no place, rejects. */
export async function diagnose(
  script: string,
  project: Folder,
  config: string,
): Promise<Diagnostic[]> {
  // With a larger young generation the compiler spends less time on collecting garbage.
  const args = ['--min-semi-space-size=128', script, '--project', config, '--pretty', 'false'];
  const options = { cwd: project.path, timeout: SLOW };
  const { error, stdout, stderr } = await new Promise<{ error; stdout: string; stderr: string }>(
    (resolve) =>
      execFile(nodes.at(-1).command, args, options, (error, stdout, stderr) =>
        resolve({ error, stdout, stderr }),
      ),
  );
  if (stderr || error?.signal || (error && !stdout)) {
    throw new Error(`The compiler crashed on ${config}:\n${stderr}`, { cause: error });
  }
  const reports = stdout.split(/\n(?! )/).filter(Boolean);
  return reports.map((report) => {
    const match = /^(.+?)\((\d+),(\d+)\): error (TS\d+): (.*)/s.exec(report);
    if (!match) throw new Error(`The compiler refused ${config}:\n${stdout}`);
    const [, file, line, column, code, text] = match;
    return { file, line: Number(line), column: Number(column), code, text };
  });
}
