// A request that becomes a WebSocket has its scope for as long as the socket, in every adapter.
import { once } from 'node:events';
import { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import fastifyWebsocket from '@fastify/websocket';
import { Hono } from 'hono';
import { withScope } from 'unthread/hono';
import { WebSocket, WebSocketServer } from 'ws';
import { honoSockets } from './fixtures/hono-sockets.cjs';
import { aWhile, expectOpenUntil, gate, until, whoseScope } from './probe.js';
import { apps, EXPRESSES } from './servers.js';

const make = apps();

// Compressed messages pass through a queue that all sockets share.
const options = { perMessageDeflate: { threshold: 0, concurrencyLimit: 1 } };

/** What each app does with a socket. `admit` may take its time, or refuse. */
interface Events {
  admit(): Promise<boolean>;
  open(): void;
  message(): string;
  close(): unknown;
}

function attach(socket, events: Events) {
  events.open();
  socket.on('message', () => socket.send(events.message())).on('close', events.close);
}

const fastify = (pluginFirst) => async (events: Events) => {
  const addPlugin = async (app) => void (await app.register(fastifyWebsocket, { options }));
  const made = await make.fastify({}, {}, pluginFirst ? addPlugin : undefined);
  if (!pluginFirst) await addPlugin(made.app);
  made.app.addHook('preHandler', (_request, reply, done) => {
    events.admit().then((admitted) => (admitted ? done() : reply.code(401).send()));
  });
  made.app.get('/', { websocket: true }, (socket) => attach(socket, events));
  return { ...made, port: await made.listen() };
};

const guard = (events: Events) => (_req, res, next) => {
  events.admit().then((admitted) => (admitted ? next() : res.sendStatus(401)));
};

const expressWs = (name) => async (events: Events) => {
  const made = make.express(name, {}, (app) => {
    require('express-ws')(app, undefined, {
      wsOptions: { ...options },
      leaveRouterUntouched: true,
    });
  });
  made.app.use(guard(events)).ws('/', (socket) => attach(socket, events));
  return { ...made, port: await made.listen() };
};

const expressWithWs = (name) => async (events: Events) => {
  const made = make.express(name);
  const sockets = new WebSocketServer({ noServer: true, ...options });
  made.app.get('/', guard(events), (req) => {
    sockets.handleUpgrade(req, req.socket, Buffer.alloc(0), (socket) => attach(socket, events));
  });
  const upgrade = (req, socket) => {
    const res = new ServerResponse(req);
    res.assignSocket(socket.on('error', () => {}));
    made.app(
      req,
      res.on('finish', () => socket.end()),
    );
  };
  return { ...made, port: await made.listen((server) => server.on('upgrade', upgrade)) };
};

const hono = (wrap) => async (events: Events) => {
  const made = make.hono();
  made.app.use(async (c, next) => ((await events.admit()) ? next() : c.body(null, 401)));
  const listeners = {
    onOpen: events.open,
    onMessage: (_event, socket) => socket.send(events.message()),
    onClose: events.close,
  };
  const { upgradeWebSocket, serverOptions, prepare } = honoSockets(made.app, options);
  made.app.get(
    '/',
    upgradeWebSocket((c) => wrap(c, listeners)),
  );
  return { ...made, port: await made.listen(serverOptions, prepare) };
};

const servers: [string, (events: Events) => Promise<any>][] = [
  ['@fastify/websocket', fastify(false)],
  ['@fastify/websocket, registered first', fastify(true)],
  ...EXPRESSES.flatMap((name): any => [
    [`${name} with express-ws`, expressWs(name)],
    [`${name} with ws`, expressWithWs(name)],
  ]),
];
const plainHono: typeof servers = [];
// Hono 4.0 has no WebSockets.
if (honoSockets) {
  servers.push(['Hono with withScope', hono(withScope)]);
  plainHono.push(['Hono', hono((_c, listeners) => listeners)]);
}

const quiet: Events = { admit: async () => true, open() {}, message: whoseScope, close() {} };

function dial(port, id = 'a', path = '/') {
  const url = `ws://127.0.0.1:${port}${path}`;
  return new WebSocket(url, { headers: { 'x-id': id }, ...options }).on('error', () => {});
}

async function connect(port, id?) {
  const client = dial(port, id);
  await once(client, 'open');
  return client;
}

describe.each([...servers, ...plainHono])('%s', (_name, start) => {
  test.each(['close', 'terminate'])('each socket has its own scope until a %s', async (end) => {
    const seen = [];
    const note = (event) => () => void seen.push(`${event} ${whoseScope()}`);
    const { port, sessions } = await start({ ...quiet, open: note('open'), close: note('close') });
    const clients = [await connect(port, 'a'), await connect(port, 'b')];
    await until(() => seen.length === 2);
    await aWhile();
    const answers = clients.map((client) => (client.send('who?'), once(client, 'message')));
    expect((await Promise.all(answers)).map(([text]) => String(text))).toEqual(['a', 'b']);
    for (const [index, client] of clients.entries()) {
      client[end]();
      await until(() => sessions[index].closed);
    }
    expect(seen).toEqual(['open a', 'open b', 'close a', 'close b']);
    expect(sessions.map(({ closed }) => closed)).toEqual([1, 1]);
  });

  test.each([
    ['is refused', '/', false],
    ['finds no route', '/nowhere', true],
  ])('an upgrade that %s gives its scope up', async (_what, path, admitted) => {
    const { port, sessions } = await start({ ...quiet, admit: async () => admitted });
    const client = dial(port, 'a', path);
    await until(() => sessions[0]?.closed);
    client.terminate();
  });

  test('a client that leaves before it is admitted closes nothing under the check', async () => {
    const resume = gate();
    const { port, sessions } = await start({
      ...quiet,
      admit: () => resume.opened.then(() => true),
    });
    const client = dial(port);
    await until(() => sessions.length);
    client.terminate();
    await expectOpenUntil(resume, sessions);
  });
});

test.each(servers)(
  '%s: an async listener for close has the scope to its end',
  async (_name, start) => {
    const [opened, resume] = [gate(), gate()];
    const { port, sessions } = await start({
      ...quiet,
      open: opened.open,
      close: () => resume.opened,
    });
    const client = await connect(port);
    await opened.opened;
    client.close();
    await expectOpenUntil(resume, sessions);
  },
);

test.each([false, true])(
  "Fastify: a socket's async handler has the scope to its end (plugin first: %s)",
  async (pluginFirst) => {
    const addPlugin = async (app) => void (await app.register(fastifyWebsocket));
    const { app, listen, sessions } = await make.fastify(
      {},
      {},
      pluginFirst ? addPlugin : undefined,
    );
    if (!pluginFirst) await addPlugin(app);
    const resume = gate();
    app.get('/', { websocket: true }, async () => resume.opened);
    (await connect(await listen())).close();
    await expectOpenUntil(resume, sessions);
  },
);

test('Fastify: injectWS has a scope for as long as its socket', async () => {
  const { app, sessions } = await make.fastify();
  await app.register(fastifyWebsocket);
  app.get('/', { websocket: true }, (socket) => attach(socket, quiet));
  await app.ready();
  const client = await app.injectWS('/', { headers: { 'x-id': 'a' } });
  await sleep(20);
  client.send('who?');
  expect(String((await once(client, 'message'))[0])).toBe('a');
  client.terminate();
  await until(() => sessions[0].closed);
});

describe('withScope where the runtime hides the socket', () => {
  const upgrade = { headers: { upgrade: 'websocket', 'x-id': 'a' } };

  test('the events have the scope, and the last of them ends it', async () => {
    const { app, sessions } = make.hono();
    const seen = [];
    const note = async () => void seen.push(await sleep(5).then(whoseScope));
    let events;
    app.get(
      '/',
      (c) => ((events = withScope(c, { onMessage: note, onClose: note })), c.body(null)),
    );
    await app.request('/', upgrade);
    await aWhile();
    events.onMessage();
    events.onClose();
    await until(() => sessions[0].closed);
    expect(seen).toEqual(['a', 'a']);
  });

  test.each([
    ['an upgrade that is refused', upgrade, 400],
    ['a request that is no upgrade', {}, 200],
  ])('%s gives its scope up', async (_name, request, status: any) => {
    const { app, sessions } = make.hono();
    app.get('/', (c) => (withScope(c, {}), c.body(null, status)));
    await app.request('/', request);
    await until(() => sessions[0].closed);
  });

  test('without the middleware it says what is missing', async () => {
    const app = new Hono().get('/', (c) => (withScope(c, {}), c.body(null)));
    app.onError((error, c) => c.text(error.message));
    expect(await (await app.request('/')).text()).toMatch(/no scope[^]*Mount scopePerRequest/);
  });
});
