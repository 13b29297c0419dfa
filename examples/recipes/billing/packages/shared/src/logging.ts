// One logger for the app's lines and for unthread's own, as JSON and without secrets.
import { pino, type Logger } from 'pino';
import { defineModule, setLogger, token } from 'unthread/core';
import { maskSecrets } from 'unthread/settings';

export type Log = Logger;
export const LOG = token<Log>('log');
export const logging = defineModule({ name: 'logging', inputs: { log: LOG } });

export function startLogging(name: string): Log {
  const log = pino({ name, hooks: { streamWrite: maskSecrets } });
  setLogger(({ level, code, message, error }) => log[level]({ code, err: error }, message));
  return log;
}
