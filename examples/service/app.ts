// The app's modules. Nothing is built here, so tests and `unthread check` can import this file.
import { join } from 'node:path';
import { discoverModules } from 'unthread/plugins';
import { http } from './server.js';
import { worker } from './worker.js';

export default discoverModules(join(__dirname, 'gateways')).then(
  (gateways) => [http, worker, ...gateways] as const,
);
