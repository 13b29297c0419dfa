// Tests of the built program, in a process of its own, with a database on disk.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PGlite } from '@electric-sql/pglite';
import { SMTPServer } from 'smtp-server';
import type { Order } from './repositories.js';

jest.setTimeout(180_000);

const main = join(__dirname, '../../build/examples/service/main.js');
const cwd = mkdtempSync(join(tmpdir(), 'shop-'));
writeFileSync(join(cwd, 'shop.yaml'), 'database:\n  dir: data\nworker:\n  poll: 10ms\n');

const processes: ChildProcess[] = [];
afterAll(() => {
  for (const each of processes) each.kill('SIGKILL');
  rmSync(cwd, { recursive: true, maxRetries: 5 });
});

// No run of the service may print a warning.
let stderr = '';
afterEach(() => expect(stderr).toBe(''));

/** Starts the service, and waits until it listens. */
async function launch(env = {}) {
  // A short run is quicker if V8 does not optimise PGlite's WebAssembly.
  const child = spawn(process.execPath, ['--liftoff-only', main, '--http.port', '0'], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  processes.push(child);
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const exit = once(child, 'close');
  const log: Record<string, string>[] = [];
  const lines = createInterface(child.stdout).on('line', (line) => log.push(JSON.parse(line)));

  async function logged(wanted: (entry: Record<string, string>) => boolean) {
    const died = exit.then(() => Promise.reject(new Error('The service has ended.')));
    died.catch(() => {});
    while (!log.some(wanted)) await Promise.race([once(lines, 'line'), died]);
    return log.find(wanted)!;
  }
  const { msg } = await logged(({ msg }) => msg.startsWith('Server listening'));
  const url = `${msg.split(' ').at(-1)}/orders`;
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => child.kill(signal);
  return { url, log, logged, exit, stop };
}

const post = (url: string, cents: number, gateway: string) =>
  fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ email: 'a@example.com', cents, gateway }),
    signal: AbortSignal.timeout(30_000),
  });

test('SIGTERM under load loses no acknowledged order, and leaves no half transaction', async () => {
  const service = await launch({ SHOP_HTTP_DRAIN_DELAY: '50ms' });
  const acknowledged: string[] = [];
  let turnedAway = 0;
  async function client() {
    for (let cents = 1; cents <= 200; cents++) {
      const response = await post(service.url, cents, 'card').catch(() => undefined);
      if (response?.status !== 201) return void turnedAway++;
      if (acknowledged.push(((await response.json()) as Order).id) === 60) service.stop();
    }
  }
  await Promise.all(Array.from({ length: 8 }, client));
  expect(turnedAway).toBe(8);
  expect(acknowledged.length).toBeGreaterThanOrEqual(60);
  expect(await service.exit).toEqual([0, null]);
  // On a busy machine, making the database can take over ten seconds.
  const warnings = service.log.filter(({ level }) => Number(level) >= 40);
  expect(warnings.filter(({ code }) => code !== 'STILL_STARTING')).toEqual([]);

  const database = await PGlite.create(join(cwd, 'data'));
  const { rows } = await database.sql<{ id: string; paid: boolean; queued: boolean }>`
    select id, payment is not null as paid, order_id is not null as queued
    from orders left join jobs on order_id = id`;
  await database.close();
  expect(rows.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged));
  // One transaction stores an order with its job, and another swaps the job for the payment.
  expect(rows.filter(({ paid, queued }) => paid === queued)).toEqual([]);

  // Each job that had begun was finished, and each request has an id of its own in the log.
  const charged = service.log.filter(({ msg }) => msg === 'charged');
  const paid = rows.filter(({ paid }) => paid).map(({ id }) => id);
  expect(charged.map(({ order }) => order).sort()).toEqual(paid.sort());
  const placed = service.log.filter(({ name }) => name === 'Checkout');
  expect(new Set(placed.map(({ reqId }) => reqId)).size).toBe(rows.length);
});

test('it mails by SMTP if the settings say so, and keeps an order across a restart', async () => {
  const recipients: string[] = [];
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onRcptTo: ({ address }, _session, accept) => (recipients.push(address), accept()),
  });
  const listener = smtp.listen(0, '127.0.0.1');
  await once(listener, 'listening');
  let id: string;
  try {
    const service = await launch({
      SHOP_DATABASE_DIR: 'data',
      SHOP_MAIL_TRANSPORT: 'smtp',
      SHOP_MAIL_URL: `smtp://127.0.0.1:${(listener.address() as AddressInfo).port}`,
      SHOP_MAIL_SENDER: 'shop@example.com',
    });
    ({ id } = (await (await post(service.url, 500, 'invoice')).json()) as Order);
    const placed = await service.logged(({ name, order }) => name === 'Checkout' && order === id);
    const charged = await service.logged(({ name, order }) => name === 'Billing' && order === id);
    expect(placed.reqId).toMatch(/^[\da-f-]{36}$/);
    expect(charged.reqId).toBe(placed.reqId);
    expect(recipients).toContain('a@example.com');
    service.stop();
    expect(await service.exit).toEqual([0, null]);
  } finally {
    listener.close();
  }

  const again = await launch();
  const found = await fetch(`${again.url}/${id}`);
  expect(await found.json()).toMatchObject({ cents: 500, payment: `invoice-${id}` });
  again.stop();
  expect(await again.exit).toEqual([0, null]);
});

test('during the drain delay it is not ready, but is alive and takes orders', async () => {
  const service = await launch({ SHOP_HTTP_DRAIN_DELAY: '1h' });
  const probe = async (path: string) => (await fetch(new URL(path, service.url))).status;
  expect([await probe('/live'), await probe('/ready')]).toEqual([200, 200]);
  service.stop();
  while ((await probe('/ready')) === 200);
  expect([await probe('/live'), await probe('/ready')]).toEqual([200, 503]);
  expect((await post(service.url, 500, 'card')).status).toBe(201);
  service.stop('SIGKILL');
  await service.exit;
});
