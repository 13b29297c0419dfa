// Tells which errors of a shutdown are failures of their own, for runApp to report.
import { codeOf } from '../shared/errors.js';
import { warn } from '../shared/warn.js';

/** What `dispose` rejects with. `path` names the first provider that failed or hung. */
export interface ShutdownError extends Error {
  readonly code?: string;
  readonly path?: readonly string[];
  readonly errors?: readonly unknown[];
}

export function isTimeout(error: unknown): boolean {
  return codeOf(error) === 'STOP_TIMEOUT' || codeOf(error) === 'START_TIMEOUT';
}

/** Whether the shutdown only gave up on one of the providers `hung`, on which the start had timed out. */
export function repeats({ code, path, errors }: ShutdownError, hung: readonly string[]): boolean {
  return code === 'STOP_TIMEOUT' && !errors?.length && hung.includes(path![0]!);
}

/** `cluster` closes a worker's servers before it disconnects, so the app's own hooks come too late. */
export function foundServersClosed({ code, errors = [] }: ShutdownError): boolean {
  return (
    code === 'DISPOSE_FAILED' && errors.every((each) => codeOf(each) === 'ERR_SERVER_NOT_RUNNING')
  );
}

export function warnOfClosedServers({ message }: ShutdownError): void {
  const summary =
    'cluster had closed the servers of this worker, so a hook stopped at one of them.';
  const fix = 'Have it close only what is open, as with if (server.listening).';
  warn({ code: 'ALREADY_CLOSED', message: `${summary}\n  ${message}\n  Fix: ${fix}` });
}
