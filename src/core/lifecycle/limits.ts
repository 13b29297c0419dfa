// The timeout and the signal that start() and dispose() take.
import { LONGEST_TIMER, setLimit } from '../../shared/timers.js';
import type { Limits } from '../declare/container.js';
import { UnthreadError } from '../errors/unthread-error.js';

export function checkLimits(verb: string, { signal, timeout }: Limits): void {
  if ((timeout !== undefined && !(timeout >= 0)) || (signal && !signal.addEventListener)) {
    const summary = `${verb}() takes an AbortSignal, and a timeout of 0 or more milliseconds.`;
    throw new UnthreadError('INVALID_INPUT', summary);
  }
}

/** Calls `onReached` when a limit is reached, until the function that it gives is called. */
export function watchLimits(
  { signal, timeout }: Limits,
  onReached: (which: 'signal' | 'timeout') => void,
): () => void {
  const onAbort = () => onReached('signal');
  const isTimed = timeout !== undefined && timeout <= LONGEST_TIMER;
  const cancel = isTimed ? setLimit(() => onReached('timeout'), timeout, true) : undefined;
  signal?.addEventListener('abort', onAbort);
  return () => {
    cancel?.();
    signal?.removeEventListener('abort', onAbort);
  };
}
