// Runs the built command as a user would, in a project of its own outside the checkout.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const root = join(__dirname, '..', '..');
export const bin = join(root, 'dist', 'cli.js');
export const example = join(root, 'build', 'examples', 'placement', 'placement.js');
export const fixture = (name) => join(__dirname, 'fixtures', name);

export const project = mkdtempSync(join(tmpdir(), 'unthread-cli-'));
mkdirSync(join(project, 'node_modules'));
symlinkSync(root, join(project, 'node_modules', 'unthread'), 'junction');
for (const name of ['tsx', 'ts-node', 'typescript', 'tsyringe']) {
  symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name), 'junction');
}
afterAll(() => rmSync(project, { recursive: true, force: true }));

/** Writes a file into the project, and returns its relative path. */
export function write(name, text) {
  mkdirSync(dirname(join(project, name)), { recursive: true });
  writeFileSync(join(project, name), text);
  return name;
}

/** Writes a CommonJS file with the core in scope, and `make(token, deps)` for a provider. */
export function app(name, text) {
  return write(
    name,
    `const { createContainer, defineModule, lazy, provide, token } = require('unthread');
    const make = (name, deps = []) => provide(name, { useFactory: () => ({}), deps });
    const moduleOf = (name, ...providers) => defineModule({ name, providers });
    ${text}`,
  );
}

export function run(program, args, env = {}) {
  const options = { cwd: project, env: { ...process.env, ...env }, maxBuffer: 2 ** 28 };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );
}

export const unthread = (...args) => run(process.execPath, [bin, ...args]);

/** What the command prints, where it has to succeed. */
export async function output(...args) {
  const { code, stdout, stderr } = await unthread(...args);
  if (code !== 0) throw new Error(`Exit code ${code}: ${stderr}`);
  return stdout;
}

/** The message of a command that cannot run. */
export async function refusal(...args) {
  const { code, stdout, stderr } = await unthread(...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  return stderr;
}
