// The one way to warn, and to print an error, for every entry point. Both keep secrets out, and
// both go to the function that `setLogger` was given, or else to the console.
import { remember } from './collections.js';
import { knownSecrets, withoutSecrets } from './secrets.js';
import { messageOf } from './text.js';

export interface Warning {
  /** Its name in the manual's list of warnings. A plain remark that an option is ignored has none. */
  readonly code?: string;
  /** What is wrong, and then what to do about it. */
  readonly message: string;
  /** What it is about, such as a provider. With this, it is given once for that thing. */
  readonly oncePer?: object;
  /** What tells two warnings on that thing apart, where their codes do not. */
  readonly topic?: string;
}

/** One warning or error, as the function given to `setLogger` receives it. */
export interface LogEntry {
  readonly level: 'warn' | 'error';
  /** The code of the warning or of the error, if it has one. */
  readonly code: string | undefined;
  /** What happened, with secrets masked. It may have several lines. */
  readonly message: string;
  /** What was thrown, if anything was. It is the original, so it may hold secrets. */
  readonly error?: unknown;
}

interface Logger {
  write?: ((entry: LogEntry) => unknown) | undefined;
  isWriting?: boolean;
}

const KEY = Symbol.for('unthread.logger');

/** One record for the process, since each entry point and each copy has this file to itself. */
export const logger = (): Logger => ((globalThis as { [KEY]?: Logger })[KEY] ??= {});

/**
 * Gives the entry to the app's logger, and calls `print` if there is none or it fails. For a caller
 * that is about to end the process, the result settles when the logger is done. It never rejects.
 */
export function log(entry: LogEntry, print: () => void): Promise<unknown> | void {
  const state = logger();
  const { write } = state;
  // What the logger itself sets off goes to the console, or the two could call each other for ever.
  if (!write || state.isWriting) return print();
  const onFailure = (failure: unknown) => {
    print();
    toConsole(['The function given to setLogger() failed:', failure]);
  };
  state.isWriting = true;
  try {
    return Promise.resolve(write(entry)).catch(onFailure);
  } catch (failure) {
    onFailure(failure);
  } finally {
    state.isWriting = false;
  }
}

/** The topics that each thing has been warned of. */
const given = new WeakMap<object, Set<unknown>>();

/** `print` is for an entry point that has a channel of its own in place of the console. */
export function warn(
  { code, message, oncePer, topic = code }: Warning,
  print = warnOnConsole,
): void {
  if (oncePer) {
    const topics = remember(given, oncePer, () => new Set());
    if (topics.has(topic)) return;
    topics.add(topic);
  }
  message = withoutSecrets(message);
  void log({ level: 'warn', code, message }, () => print(message, code));
}

function warnOnConsole(message: string, code: string | undefined): void {
  console.warn(code ? message.replace(/$/m, ` [${code}]`) : message);
}

/** For an error that no caller is left to get. The parts are those of `console.error`. */
export function printError(...parts: unknown[]): void {
  void log(entryOf(parts), () => toConsole(parts));
}

/** The first part that is no text is the entry's error, and gives it its code. */
export function entryOf(parts: unknown[]): LogEntry {
  const error = parts.find((part) => typeof part !== 'string') as { code?: unknown } | undefined;
  const code = error?.code;
  return {
    level: 'error',
    code: typeof code === 'string' ? code : undefined,
    message: withoutSecrets(parts.map(messageOf).join(' ')),
    ...(error !== undefined && { error }),
  };
}

function toConsole(parts: unknown[]): void {
  const masked = (part: unknown) =>
    typeof part === 'string' ? withoutSecrets(part) : (knownSecrets()?.maskedView?.(part) ?? part);
  console.error(...parts.map(masked));
}
