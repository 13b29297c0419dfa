// Puts the outcome of a shutdown into words. All other code keeps it as data.
import { knownSecrets, withoutSecrets } from '../../shared/secrets.js';
import { listOf, messageOf } from '../../shared/text.js';
import { UnthreadError } from '../errors/unthread-error.js';
import type { Failure, Unfinished } from '../store/state.js';
import type { Shutdown } from '../store/store.js';

/** What `dispose` rejects with, if anything. `stillRunning` are constructors that it has left behind. */
export function errorOfDispose({ failures, overrun }: Shutdown, stillRunning: string[] = []) {
  const errors = failures.map(({ error }) => error);
  if (!overrun && !stillRunning.length) {
    if (!failures.length) return undefined;
    const message = `Disposal went on to the end, but failed for ${summarise(failures)}`;
    const error = new AggregateError(errors, message, { cause: errors[0] });
    return guarded(error, { code: 'DISPOSE_FAILED', path: [failures[0]!.name] });
  }

  const { timeout, cause, children, unfinished = [] } = overrun ?? {};
  const all = [...unfinished, ...stillRunning.map((name) => ({ name }))];
  const ended = timeout === undefined ? 'was aborted' : `took more than ${timeout} ms`;
  const summary = [
    `dispose() ${overrun ? ended : 'gave up'} while waiting for ${listOf(all.map(wordsFor)) || 'a rollback'}.`,
    children && `${children} of its children and scopes had not finished.`,
    failures.length && `It also failed for ${summarise(failures)}`,
  ];
  const error = new UnthreadError('STOP_TIMEOUT', summary.filter(Boolean).join(' '), {
    path: all.slice(0, 1).map(({ name }) => name),
    fix: 'Every other disposer was still called. End long work when the STOPPING signal aborts, or allow more time.',
    ...(cause !== undefined && { cause }),
  });
  return guarded(error, { errors });
}

/** Adds what has failed in a rollback to the `error` that its start rejects with. */
export function addFailuresOf({ failures }: Shutdown, error: Error): void {
  if (!failures.length) return;
  error.message += `\n  While the start was rolled back, disposal failed for ${summarise(failures)}`;
  guarded(error, { rollbackErrors: failures.map(({ error }) => error) });
}

export function wordsFor({ name, parts }: Unfinished): string {
  return parts?.length ? `${name} (${listOf(parts)})` : name;
}

/** Adds the members, and keeps the secrets in them from being printed. */
function guarded(error: Error, members: object): Error {
  Object.assign(error, members);
  knownSecrets()?.guard(error);
  return error;
}

function summarise(failures: readonly Failure[]): string {
  return withoutSecrets(listOf(failures.map(({ name, error }) => `${name} (${messageOf(error)})`)));
}
