// The program: reads the settings, then runs the app until SIGTERM or SIGINT.
import { createContainer, setLogger } from 'unthread/core';
import { runApp } from 'unthread/node';
import { readSettings } from 'unthread/settings';
import app from './app.js';
import { createLog } from './logging.js';
import { DRAIN_DELAY } from './server.js';

// This comes first, so that a fault in the settings or the wiring is a line of JSON too.
const log = createLog('warn');
setLogger(({ level, code, message, error }) => log[level]({ code, err: error }, message));
process.on('uncaughtException', (error) => {
  log.fatal(error);
  process.exit(1);
});

async function main(): Promise<void> {
  const modules = await app;
  const values = await readSettings(modules, {
    usage: 'Usage: npm run service -- [options]',
    envPrefix: 'SHOP_',
    files: [{ path: 'shop.yaml', optional: true }],
    exit: true,
  });
  const container = createContainer({ modules, values, strict: true });
  await runApp(container, { startTimeout: 120_000, drainDelay: container.resolve(DRAIN_DELAY) });
}

void main();
