// A container that counts its scopes, and a client that can hang up.
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContainer, Lifecycle, provide, token } from 'unthread';

export const SESSION = token<{ id: string; closed: number }>('session');

/** Every scope gets a session, so the sessions show what became of the scopes. */
export function probe(REQUEST, idOf, onClose = (_session) => {}) {
  const sessions = [];
  const counts = { opened: 0, disposed: 0 };
  const session = provide(SESSION, {
    deps: [REQUEST],
    lifecycle: Lifecycle.ContainerScoped,
    useFactory: (request) => sessions[sessions.push({ id: idOf(request), closed: 0 }) - 1],
    onDispose: (session) => (session.closed++, onClose(session)),
  });
  const container = createContainer({ providers: [session] });
  const createScope = container.createScope.bind(container);
  container.createScope = () => {
    const scope = createScope();
    const dispose = scope.dispose.bind(scope);
    counts.opened++;
    scope.dispose = () => (counts.disposed++, dispose());
    return scope;
  };
  return { container, sessions, counts };
}

export function gate() {
  let open;
  const opened = new Promise<any>((resolve) => (open = resolve));
  return { open, opened };
}

/** The limit is well under the default hangUpTimeout, so that timer cannot be what passes a test. */
export async function until(condition) {
  for (const end = Date.now() + 15_000; !condition(); await sleep(5)) {
    if (Date.now() > end) throw new Error(`Never came true: ${condition}`);
  }
}

/** Long enough for the server to see a hang-up. If it is too short, a test passes rather than fails. */
export const aWhile = () => sleep(100);

export function send(
  port,
  path,
  { id = 'a', body = undefined, partial = false, agent = false }: any = {},
) {
  const text = body === undefined ? '' : typeof body === 'string' ? body : JSON.stringify(body);
  const bodyHeaders = { 'content-type': 'application/json', 'content-length': text.length };
  const client = request({
    host: '127.0.0.1',
    port,
    path,
    agent,
    method: text ? 'POST' : 'GET',
    headers: { 'x-id': id, ...(text && bodyHeaders) },
  });
  const firstChunk = gate();
  const reply = new Promise<any>((resolve) => {
    client.on('error', () => resolve({ lost: true }));
    client.on('response', (response) => {
      let text = '';
      response.on('data', (chunk) => ((text += chunk), firstChunk.open()));
      response.on('error', () => resolve({ lost: true }));
      response.on('end', () => resolve({ status: response.statusCode, text }));
    });
  });
  if (partial) client.write(text.slice(0, 2));
  else client.end(text);
  return { reply, firstChunk: firstChunk.opened, hangUp: () => void client.destroy() };
}
