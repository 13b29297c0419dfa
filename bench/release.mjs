// Builds the release that the floors are measured against, from the repository's history.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const COMMIT = '8afb2f4b1f3ba3ac396ac15cdc212aa9e9093e3e';
export const RELEASE = COMMIT.slice(0, 7);

const root = new URL('../', import.meta.url);

/** It has the release's package.json, so a file in it that imports `unthread` gets the release. */
export const releaseFolder = new URL(`build/release-${RELEASE}/`, root);

/** Why the release cannot be had, with the remedy, or nothing if it can. */
export function whyNoRelease() {
  if (existsSync(releaseFolder)) return undefined;
  const { status, error } = spawnSync('git', ['cat-file', '-e', COMMIT], { cwd: root });
  if (error) return `git could not be run to read commit ${RELEASE}: ${error.message}.`;
  if (status === 0) return undefined;
  return (
    `Commit ${RELEASE} is not in this checkout's history. ` +
    'Use a full clone, or run `git fetch --unshallow` in a shallow one.'
  );
}

/** Builds it with this checkout's node_modules, unless an earlier run has. */
export function buildRelease() {
  if (existsSync(releaseFolder)) return;
  // The folder gets its real name last, so that an interrupted build is not taken for a whole one.
  const draft = fileURLToPath(new URL('build/release-draft', root));
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: 'inherit' });
  const files = ['package.json', 'tsconfig.json', 'scripts', 'src'];
  run(root, 'git', 'archive', `--output=${draft}/source.tar`, COMMIT, ...files);
  run(draft, 'tar', '-xf', 'source.tar');
  symlinkSync('../../node_modules', `${draft}/node_modules`);
  run(draft, process.execPath, 'scripts/build.mjs');
  renameSync(draft, releaseFolder);
}
