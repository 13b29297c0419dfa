// The 503 for a request that comes during a shutdown, which sends its client to another server.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Container } from 'unthread/core';
import { codeOf } from '../shared/errors.js';

export const REFUSAL = 'The server is shutting down.';

/**
 * Whether `error` came from opening a scope during a shutdown. A server that listens on after its
 * container has closed is a fault in the app, and that error is for the app's error handler.
 */
export function isShutdownRefusal(
  error: unknown,
  container: Container,
  request: IncomingMessage | undefined,
): boolean {
  if (codeOf(error) !== 'DISPOSED') return false;
  const { server } = (request?.socket ?? {}) as { server?: { listening: boolean } };
  return !container['~standing']().isClosed || server?.listening === false;
}

/** The length is left to Hono's server, whose older versions would send it a second time. */
export function refusalHeaders(request: IncomingMessage | undefined): Record<string, string> {
  const headers = { 'content-type': 'text/plain' };
  // HTTP/2 has no Connection header.
  return request?.httpVersionMajor === 2 ? headers : { ...headers, connection: 'close' };
}

export function refuse(request: IncomingMessage, response: ServerResponse): void {
  response.writeHead(503, { ...refusalHeaders(request), 'content-length': REFUSAL.length });
  response.end(REFUSAL);
}
