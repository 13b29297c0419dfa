import { createContainer, defineModule, injectable } from 'unthread';
import { explainSettings, readSettings, setting } from 'unthread/settings';

const PORT = setting.number('port', { description: 'Port to listen on', default: 80 });
const NODES = setting.list('nodes', { description: 'Peers to join' });

@injectable({ deps: [PORT, NODES] })
class Server {
  constructor(
    readonly port: number,
    readonly nodes: string[],
  ) {}
}

const server = defineModule({
  name: 'server',
  inputs: { port: PORT, nodes: NODES },
  providers: [Server],
});

// An app leaves out argv and env, and gets those of its process.
const files = ['examples/recipes/12-flag-variable-or-file/app.yaml'];
for (const [argv, env] of [
  [[], {}],
  [[], { APP_PORT: '8001' }],
  [['--port', '8002'], { APP_PORT: '8001' }],
] as const) {
  const values = await readSettings([server], { argv, env, envPrefix: 'APP_', files });
  const { port, nodes } = createContainer({ modules: [server], values }).resolve(Server);
  console.log(`listening on ${port} with ${nodes.join(' and ')}`);
  console.log(`  ${explainSettings(values).split('\n')[0]}`);
}
