import { createContainer, defineModule } from 'unthread';
import { readSettings, setting } from 'unthread/settings';
import { notes } from './notes.js';
import { createServer, loadPlugins } from './server.js';

const HOST = setting.string('host', { description: 'Address to listen on', default: '127.0.0.1' });
const PORT = setting.number('port', { description: 'Port to listen on', default: 3000 });
const http = defineModule({ name: 'http', inputs: { host: HOST, port: PORT } });

async function main() {
  const modules = [http, notes, ...(await loadPlugins())];
  const values = await readSettings(modules, { envPrefix: 'NOTES_', exit: true });
  const container = createContainer({ modules, values });

  const app = await createServer(container);
  const address = await app.listen({
    host: container.resolve(HOST),
    port: container.resolve(PORT),
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());
  console.log(`Listening on ${address}`);
}

void main();
