// The Hono adapter on real workerd and Bun, on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { WebSocket } from 'ws';
import { fixture, Folder } from './consumer.js';
import { bun, tool } from './toolchain.js';

const workerd = tool(
  `@cloudflare/workerd-${process.platform}-${process.arch.replace('x64', '64')}/bin/workerd`,
);

let server;
let host: string;
afterEach(() => server?.kill('SIGKILL'));

/** Starts a server that prints its port as JSON. */
async function serve(command: string, ...args: string[]) {
  server = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const [line] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  host = `127.0.0.1:${JSON.parse(line).port}`;
}

/** Bundles the worker with the settings that Wrangler uses. */
async function serveWorker(date: string, flags: string[], entry = 'workerd.mjs') {
  const folder = new Folder().write({
    'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "main", worker = (
          modules = [(name = "worker.js", esModule = embed "worker.js")],
          compatibilityDate = "${date}",
          compatibilityFlags = ${JSON.stringify(flags)},
        ))],
        sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
      );`,
  });
  await build({
    entryPoints: [fixture(`edge/${entry}`)],
    outfile: join(folder.path, 'worker.js'),
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser', 'module'],
    external: ['node:*'],
    tsconfigRaw: {},
  });
  await serve(workerd, 'serve', join(folder.path, 'config.capnp'), '--control-fd=1');
}

const get = async (path: string) => (await fetch(`http://${host}${path}`)).text();

async function nextLogLines(count: number) {
  const lines = [];
  for (let tries = 0; lines.length < count && tries < 500; tries++) {
    await sleep(20);
    lines.push(...JSON.parse(await get('/log')));
  }
  return lines;
}

test.each([
  [
    'workerd with nodejs_compat from 2024-09-23',
    () => serveWorker('2024-09-23', ['nodejs_compat']),
  ],
  ['workerd with nodejs_compat today', () => serveWorker('2026-06-01', ['nodejs_compat'])],
  [
    'workerd with nodejs_als and the global',
    () => serveWorker('2024-06-01', ['nodejs_als'], 'workerd-with-global.mjs'),
  ],
  ['Bun', () => serve(bun, '--no-install', fixture('edge/bun.mjs'))],
])(
  '%s: handlers, streams and sockets have their scopes, which are disposed',
  async (_name, start) => {
    await start();
    const answers = await Promise.all(['/use?id=a', '/use?id=b', '/stream?id=c'].map(get));
    expect(answers).toEqual(['a', 'b', 'ccc']);
    expect((await nextLogLines(3)).sort()).toEqual(['disposed a', 'disposed b', 'disposed c']);

    const socket = new WebSocket(`ws://${host}/socket?id=d`);
    await once(socket, 'open');
    await sleep(100);
    socket.send('who?');
    expect(String((await once(socket, 'message'))[0])).toBe('d');
    socket.close(1000);
    expect(await nextLogLines(2)).toEqual(['closed d', 'disposed d']);
    socket.terminate();
  },
);

test.each([
  ['nodejs_als', ['nodejs_als']],
  ['an early nodejs_compat', ['nodejs_compat']],
  ['no flag', []],
])('workerd with %s: c.var.scope works, and use says which flag to set', async (_name, flags) => {
  await serveWorker('2024-06-01', flags);
  expect(await get('/explicit?id=a')).toBe('a');
  expect(await nextLogLines(1)).toEqual(['disposed a']);
  expect(await get('/use?id=b')).toMatch(
    /^NO_CONTEXT[^]*nodejs_compat flag .* 2024-09-23 or later/,
  );
});
