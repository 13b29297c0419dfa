// A container that counts its scopes, and a client that can hang up.
import { randomBytes } from 'node:crypto';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContainer, Lifecycle, provide, token, use } from 'unthread';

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
  { id = 'a', body = undefined, partial = false, agent = false, headers = {}, method }: any = {},
) {
  const text = body === undefined ? '' : typeof body === 'string' ? body : JSON.stringify(body);
  const bodyHeaders = { 'content-type': 'application/json', 'content-length': text.length };
  const client = request({
    host: '127.0.0.1',
    port,
    path,
    agent,
    method: method ?? (text ? 'POST' : 'GET'),
    headers: { 'x-id': id, ...headers, ...(text && bodyHeaders) },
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

/** What `use` finds here: the id of the request, or what is wrong with its scope. */
export function whoseScope() {
  try {
    const { id, closed } = use(SESSION);
    return closed ? 'closed' : id;
  } catch (error) {
    return error.code;
  }
}

/** A pool of one connection. A waiting callback is called by whoever gives the connection back. */
export function callbackPool(workTime = () => 2) {
  const waiting = [];
  let busy = false;
  const lend = (callback) => {
    setTimeout(() => {
      callback();
      busy = waiting.length > 0;
      if (busy) lend(waiting.shift());
    }, workTime());
  };
  return (callback) => void (busy ? waiting.push(callback) : ((busy = true), lend(callback)));
}

/** Rows without end. `log` is told whose scope each row sees, and the clean-up after a pause. */
export async function* endlessRows(log) {
  try {
    for (;;) {
      await sleep(2);
      log.rows.add(whoseScope());
      yield randomBytes(20_000).toString('hex');
    }
  } finally {
    await sleep(30);
    log.cleanUp = whoseScope();
  }
}

/** The scope must stay open until `resume` lets the app go on, and must then be closed. */
export async function expectOpenUntil(resume, sessions) {
  await aWhile();
  expect(sessions[0].closed).toBe(0);
  resume.open();
  await until(() => sessions[0].closed);
}
