// The two ways in which `exit: true` ends the process.
import { entryOf, log } from '../shared/warn.js';
import type { SettingsError } from './settings-error.js';
import { sleep } from './store/clock.js';

/** How long a logger that returns a promise may take, in milliseconds. */
const LOGGER_LIMIT = 1000;

/** The help is what the user asked for, and no log entry, so it never goes to the logger. */
export async function exitWithHelp(help: string): Promise<void> {
  await write(process.stdout, `${help}\n`);
  process.exit(0);
}

export async function exitWithFaults(error: SettingsError): Promise<void> {
  let printed: Promise<unknown> | undefined;
  const print = () => void (printed = write(process.stderr, `${error.message}\n`));
  const logged = log(entryOf([error]), print);
  if (logged) await Promise.race([logged, sleep(LOGGER_LIMIT)]);
  // A logger may have written to either stream.
  await (printed ?? Promise.all([write(process.stdout, ''), write(process.stderr, '')]));
  process.exit(2);
}

/** Resolves when the stream has passed on all it was given, since exiting drops the rest. */
function write(stream: NodeJS.WriteStream, text: string): Promise<unknown> {
  return new Promise((written) => stream.write(text, 'utf8', written));
}
