// setLogger(): sends the package's warnings and errors to the app's own logger.
import { logger, type LogEntry } from '../../shared/warn.js';
import { errorOf, wrongType } from '../errors/fault.js';

/**
 * Sends all that unthread would print to `write`, for the whole process. `undefined` restores the
 * console. If `write` throws or rejects, the console gets the entry and that failure.
 *
 * @example
 * setLogger(({ level, code, message, error }) => log[level]({ code, err: error }, message));
 */
export function setLogger(write: ((entry: LogEntry) => unknown) | undefined): void {
  if (write !== undefined && typeof write !== 'function') {
    throw errorOf(wrongType('The argument of setLogger()', write, 'a function'));
  }
  logger().write = write;
}
