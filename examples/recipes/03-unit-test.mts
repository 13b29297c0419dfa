import { createContainer, defineModule, token } from 'unthread';

const HOST = token<string>('host');
const PORT = token<number>('port');
const network = defineModule({ name: 'network', inputs: { host: HOST, port: PORT } });

const address = (host: string, port: number) => `${host}:${port}`;

const app = createContainer({ modules: [network], values: { host: 'example.com', port: 443 } });

// One test binds its own values in a child...
const first = app.createChildContainer().bind(HOST, 'localhost').bind(PORT, 8080);
console.log(first.invoke(address, [HOST, PORT]));

// ...and the next has nothing to put back.
console.log(app.createChildContainer().invoke(address, [HOST, PORT]));
