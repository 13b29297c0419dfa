import { join } from 'node:path';
import Fastify from 'fastify';
import { use, type Container } from 'unthread';
import { unthreadFastify } from 'unthread/fastify';
import { discoverModules } from 'unthread/plugins';
import { Notebook } from './notes.js';

export const loadPlugins = () => discoverModules(join(__dirname, 'plugins'));

export async function createServer(container: Container) {
  const app = Fastify({ logger: { level: 'warn' } });
  await app.register(unthreadFastify, { container });

  const body = { type: 'object', required: ['text'], properties: { text: { type: 'string' } } };
  app.post<{ Body: { text: string } }>('/notes', { schema: { body } }, (request, reply) => {
    reply.code(201);
    return use(Notebook).write(request.body.text);
  });
  app.get('/notes', () => use(Notebook).read());
  return app;
}
