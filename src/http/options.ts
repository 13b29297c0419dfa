// The options that the adapters have in common, and their check.
import { UnthreadError, type Container, type Scope } from 'unthread/core';
import { LONGEST_TIMER } from '../shared/timers.js';
import type { LeaseOwner } from './scope-lease.js';

/** How long a scope outlives a hang-up when nothing shows that the app has finished, in ms. */
export const HANG_UP_TIMEOUT = 30_000;

/** Refuses at set-up what would otherwise fail on every request, or go unnoticed. */
export function checkOptions(
  caller: string,
  container: unknown,
  { onError, hangUpTimeout }: { onError?: unknown; hangUpTimeout?: unknown },
): void {
  if (typeof (container as Partial<Scope> | undefined)?.['~beginWork'] !== 'function') {
    throw new UnthreadError('INVALID_INPUT', `${caller} needs a container.`, {
      fix: 'Pass the result of createContainer() or createChildContainer().',
    });
  }
  if (onError !== undefined && typeof onError !== 'function') {
    throw new UnthreadError('INVALID_INPUT', `The onError of ${caller} must be a function.`);
  }
  if (
    hangUpTimeout !== undefined &&
    !(typeof hangUpTimeout === 'number' && hangUpTimeout >= 0 && hangUpTimeout <= LONGEST_TIMER)
  ) {
    throw new UnthreadError(
      'INVALID_INPUT',
      `The hangUpTimeout of ${caller} must be a number of milliseconds from 0 to ${LONGEST_TIMER}.`,
    );
  }
}

/** One mounting of `scopePerRequest`, with its options checked and their defaults filled in. */
export function mountingOf<Request>(
  container: Container,
  options: Partial<Pick<LeaseOwner<Request>, 'onError' | 'hangUpTimeout'>>,
): LeaseOwner<Request> {
  checkOptions('scopePerRequest()', container, options);
  const { onError = logDisposalError, hangUpTimeout = HANG_UP_TIMEOUT } = options;
  return { container, onError, hangUpTimeout };
}

/** The `onError` of a framework that has no logger. */
function logDisposalError(error: unknown): void {
  console.error("A request's scope failed to dispose:", error);
}
