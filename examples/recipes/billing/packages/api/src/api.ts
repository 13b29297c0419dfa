// The HTTP API, which lists a tenant's invoices and queues new ones.
import { randomUUID } from 'node:crypto';
import {
  Invoices,
  invoices,
  LOG,
  QUEUE,
  queue,
  TENANT,
  TENANT_NAME,
  UnknownTenant,
} from '@billing/shared';
import Fastify, { type FastifyBaseLogger } from 'fastify';
import { CONTAINER, currentAsync, defineModule, singleton, type Resolved } from 'unthread/core';
import { unthreadFastify } from 'unthread/fastify';
import { setting } from 'unthread/settings';

const HOST = setting.string('host', { default: '127.0.0.1' });
const PORT = setting.number('port', { default: 3000 });

const newInvoice = {
  type: 'object',
  required: ['cents'],
  properties: { cents: { type: 'integer', minimum: 1, maximum: 1e9 } },
};

const needs = {
  container: CONTAINER,
  tenant: currentAsync(TENANT),
  invoices: Invoices,
  queue: QUEUE,
  log: LOG,
  host: HOST,
  port: PORT,
};

@singleton({ deps: needs, onReady: 'listen', onStop: 'close' })
class Server {
  readonly listen: () => Promise<string>;
  readonly close: () => Promise<void>;

  constructor({ container, tenant, invoices, queue, log, host, port }: Resolved<typeof needs>) {
    const app = Fastify({ loggerInstance: log as FastifyBaseLogger });
    app.register(unthreadFastify, { container });

    app.addHook('onRequest', async (request) => {
      // A real service takes the tenant from a credential that it has checked.
      request.scope.bind(TENANT_NAME, String(request.headers['x-tenant'] ?? ''));
    });
    app.setErrorHandler((error: Error, _request, reply) => {
      if (!(error.cause instanceof UnknownTenant)) throw error;
      return reply.code(404).send({ message: error.cause.message });
    });

    app.get('/invoices', () => invoices.list());
    app.post<{ Body: { cents: number } }>(
      '/invoices',
      { schema: { body: newInvoice } },
      async ({ body: { cents } }, reply) => {
        const id = randomUUID();
        const { name } = await tenant();
        await queue.add('issue', { tenant: name, kind: 'issue', id, cents }, { jobId: id });
        return reply.code(202).send({ id });
      },
    );

    this.listen = () => app.listen({ host, port });
    this.close = () => app.close();
  }
}

export const api = defineModule({
  name: 'api',
  inputs: { 'http.host': HOST, 'http.port': PORT },
  imports: [invoices, queue],
  providers: [Server],
});
