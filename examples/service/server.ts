// The HTTP routes, and the server that listens once all else has started.
import { randomUUID } from 'node:crypto';
import Fastify, { type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import { CONTAINER, defineModule, keyed, singleton, type Container } from 'unthread';
import { unthreadFastify } from 'unthread/fastify';
import { setting } from 'unthread/settings';
import { GATEWAY, type Gateway } from './gateway.js';
import { REQUEST_ID, ROOT_LOG } from './logging.js';
import type { NewOrder } from './repositories.js';
import { Checkout, shop } from './shop.js';

const HOST = setting.string('host', { description: 'Address to listen on', default: '127.0.0.1' });
const PORT = setting.number('port', { description: 'Port to listen on', default: 3000 });

@singleton({
  deps: [CONTAINER, Checkout, keyed(GATEWAY), ROOT_LOG, HOST, PORT],
  onReady: 'listen',
  onStop: 'close',
})
export class Server {
  private readonly app: FastifyInstance;

  constructor(
    container: Container,
    checkout: Checkout,
    gateways: ReadonlyMap<string, Gateway>,
    log: FastifyBaseLogger,
    private readonly host: string,
    private readonly port: number,
  ) {
    this.app = Fastify({ loggerInstance: log, genReqId: () => randomUUID() });
    this.app.register(unthreadFastify, { container });
    this.app.addHook('onRequest', async ({ scope, id }) => void scope.bind(REQUEST_ID, id));

    const body = objectOf({
      email: { type: 'string', format: 'email' },
      cents: { type: 'integer', minimum: 1, maximum: 1e9 },
      gateway: { enum: [...gateways.keys()] },
    });
    this.app.post<{ Body: NewOrder }>('/orders', { schema: { body } }, async (request, reply) =>
      reply.code(201).send(await checkout.place(request.body)),
    );

    const params = objectOf({ id: { type: 'string', format: 'uuid' } });
    this.app.get<{ Params: { id: string } }>(
      '/orders/:id',
      { schema: { params } },
      async (request, reply) => (await checkout.find(request.params.id)) ?? reply.callNotFound(),
    );
  }

  listen = () => this.app.listen({ host: this.host, port: this.port });
  close = () => this.app.close();
}

function objectOf(properties: object) {
  return { type: 'object', properties, required: Object.keys(properties) };
}

export const http = defineModule({
  name: 'http',
  inputs: { 'http.host': HOST, 'http.port': PORT },
  imports: [shop],
  providers: [Server],
});
