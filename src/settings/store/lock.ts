// Lets the stores that save one file take turns, across processes.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { now, sleep } from './clock.js';

const STALE_MS = 10_000;
const PATIENCE_MS = 30_000;

/**
 * Runs `task` while no other store, in any process, saves to `target`. The task is given the names
 * of two scratch files, which are removed afterwards, or by the next saver if this process is killed.
 */
export async function withLock<T>(
  target: string,
  task: (files: { scratch: string; spare: string }) => Promise<T>,
): Promise<T> {
  const beside = (suffix: string) => join(dirname(target), `.${basename(target)}.${suffix}`);
  const lock = beside('lock');
  const id = Math.floor(Math.random() * 2 ** 32)
    .toString(16)
    .padStart(8, '0');
  const owner = `${id} ${process.pid} ${hostname()}`;
  const filesOf = (holder: string) => {
    const stem = beside(`${/^[\da-f]{8}/.exec(holder)?.[0]}`);
    return { scratch: `${stem}.tmp`, spare: `${stem}.old` };
  };
  // Synchronous, so that the lock can hardly change hands between the look and the removal.
  const release = (holder: string) => {
    for (const path of Object.values(filesOf(holder))) rmSync(path, { force: true });
    if (holderOf(lock)?.name === holder) rmSync(lock, { force: true });
  };

  for (const deadline = now() + PATIENCE_MS; !acquire(lock, owner);) {
    const holder = holderOf(lock);
    if (now() > deadline) throw new Error(`${lock} stays locked by another process`);
    if (holder && isAbandoned(holder)) release(holder.name);
    else await sleep(5 + Math.random() * 20);
  }
  try {
    return await task(filesOf(owner));
  } finally {
    release(owner);
  }
}

function acquire(lock: string, owner: string): boolean {
  try {
    writeFileSync(lock, owner, { flag: 'wx' });
    return true;
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST') return false;
    if (syscall === 'write') rmSync(lock, { force: true });
    throw error;
  }
}

function holderOf(lock: string): { name: string; age: number } | undefined {
  try {
    return { name: readFileSync(lock, 'utf8'), age: Math.abs(Date.now() - statSync(lock).mtimeMs) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function isAbandoned({ name, age }: { name: string; age: number }): boolean {
  // An empty lock is one whose maker was killed before it could sign it.
  if (age > (name ? STALE_MS : 1000)) return true;
  const [, pid, host] = name.split(' ');
  if (host !== hostname()) return false;
  try {
    // Signal 0 sends nothing: it only asks whether the process exists.
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
