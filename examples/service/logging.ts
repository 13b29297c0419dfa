// A pino logger for each class, whose lines carry the id of the request that is being served.
import { pino, type Logger } from 'pino';
import { CONSUMER, current, defineModule, Lifecycle, provide, token } from 'unthread/core';
import { maskSecrets, setting } from 'unthread/settings';

export const ROOT_LOG = token<Logger>('rootLog');
export const LOG = token<Logger>('log');
export const REQUEST_ID = token<string | undefined>('requestId', {
  perScope: true,
  default: undefined,
});

const LEVEL = setting.choice('level', ['debug', 'info', 'warn', 'error', 'silent'], {
  description: 'The least that is logged',
  default: 'info',
});

/** Writes lines of JSON to stdout, with every secret setting masked. */
export const createLog = (level: string): Logger =>
  pino({ level, hooks: { streamWrite: maskSecrets } });

export const logging = defineModule({
  name: 'logging',
  inputs: { 'log.level': LEVEL },
  providers: [
    provide(ROOT_LOG, {
      deps: [LEVEL],
      useFactory: createLog,
      lifecycle: Lifecycle.Singleton,
    }),
    // The id is looked up for each line, so that a singleton's logger serves every request.
    provide(LOG, {
      deps: [ROOT_LOG, CONSUMER, current(REQUEST_ID)],
      useFactory: (root, consumer, requestId) =>
        root.child(
          { name: consumer?.name },
          { formatters: { log: (fields) => ({ reqId: requestId(), ...fields }) } },
        ),
    }),
  ],
});
