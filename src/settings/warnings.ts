// Tells of what is allowed but likely a mistake: to the app's logger, or else as a process warning.
import { printable } from '../shared/printable.js';
import { withoutSecrets } from '../shared/secrets.js';
import { messageOf } from '../shared/text.js';
import { entryOf, log, warn as warnThrough, type Warning } from '../shared/warn.js';

export function warn(warning: Warning): void {
  warnThrough({ ...warning, message: printable(withoutSecrets(warning.message)) }, emit);
}

/** For an error that the app outlives, such as a faulty edit of a watched file. */
export function warnOf(error: Error): void {
  const entry = entryOf([error]);
  void log({ ...entry, level: 'warn' }, () => {
    // A listener's error may quote the value that it was given.
    if (entry.message === messageOf(error) && error instanceof Error) process.emitWarning(error);
    else emit(printable(entry.message), undefined);
  });
}

function emit(message: string, code: string | undefined): void {
  if (code) process.emitWarning(message, 'SettingsWarning', code);
  else process.emitWarning(message, 'SettingsWarning');
}
