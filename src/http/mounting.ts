// One mounting of an adapter: its container, and the options that the adapters have in common.
import { UnthreadError, type Container } from 'unthread/core';
import { LONGEST_TIMER } from '../shared/timers.js';

export interface Mounting<Subject> {
  readonly container: Container;
  /** How long a scope outlives a hang-up when nothing shows that the app has finished, in ms. */
  readonly hangUpTimeout: number;
  /** It may throw or reject without harm. */
  readonly onError: ((error: unknown, subject: Subject) => unknown) | undefined;
}

/** Refuses at set-up what would otherwise fail on every request, or go unnoticed. */
export function mount<Subject>(
  caller: string,
  container: Container | undefined,
  { onError, hangUpTimeout = 30_000 }: Partial<Mounting<Subject>>,
): Mounting<Subject> {
  if (typeof container?.['~beginWork'] !== 'function') {
    throw new UnthreadError('INVALID_INPUT', `${caller} needs a container.`, {
      fix: 'Pass the result of createContainer() or createChildContainer().',
    });
  }
  if (onError !== undefined && typeof onError !== 'function') {
    throw new UnthreadError('INVALID_INPUT', `The onError of ${caller} must be a function.`);
  }
  if (
    typeof hangUpTimeout !== 'number' ||
    !(hangUpTimeout >= 0 && hangUpTimeout <= LONGEST_TIMER)
  ) {
    const summary = `The hangUpTimeout of ${caller} must be a number of milliseconds from 0 to ${LONGEST_TIMER}.`;
    throw new UnthreadError('INVALID_INPUT', summary);
  }
  return { container, onError, hangUpTimeout };
}
