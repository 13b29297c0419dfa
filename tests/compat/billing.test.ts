// The billing recipe's API, worker and admin command, on a real PostgreSQL and a real Redis.
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { Client } from 'pg';
import { installApp, Program, project, until } from './billing-app.js';
import { SLOW } from './consumer.js';
import { startPostgres, startRedis, type Server } from './servers.js';

jest.setTimeout(SLOW);

const TENANTS = ['north', 'south', 'east'];
const PASSWORD = 'not-for-the-log';

let env: { DATABASE_URL: string; REDIS_URL: string; HTTP_PORT: string; CRON: string };
// The test has one connection to each server.
let db: Client;
let redis: Redis;
let queue: Queue;

const rows = async (query: string) => (await db.query(query)).rows;
const withPassword = ({ url }: Server) => url.replace('@', `:${PASSWORD}@`);

function addTenant(name: string): Program {
  return new Program('admin', { DATABASE_URL: env.DATABASE_URL }, { args: ['--add-tenant', name] });
}

async function startApi(more = {}, options = {}) {
  const api = new Program('api', { ...env, ...more }, options);
  const origin = (await api.logged('Server listening at')).msg.split(' ').at(-1);
  const request = async (tenant: string, body?: object) => {
    const response = await fetch(`${origin}/invoices`, {
      headers: { 'x-tenant': tenant, 'content-type': 'application/json' },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    });
    return { status: response.status, body: (await response.json()) as any };
  };
  return { api, request };
}

/** The ids of the invoices that a worker says it has issued. */
const issuedBy = (worker: Program): string[] =>
  worker.lines
    .filter(({ msg, kind }) => msg === 'job done' && kind === 'issue')
    .map(({ id }) => id);

/** Each stored invoice's id, with the tenant in whose schema it lies. */
async function stored(): Promise<Record<string, string>> {
  const each = TENANTS.map((name) => `select id, '${name}' as tenant from tenant_${name}.invoices`);
  const found = await rows(each.join(' union all '));
  const byId = Object.fromEntries(found.map(({ id, tenant }) => [id, tenant]));
  expect(Object.keys(byId)).toHaveLength(found.length);
  return byId;
}

/** Makes each job of north wait in the middle, until the result is called. */
async function holdNorth(): Promise<() => Promise<unknown>> {
  await db.query('begin; lock table tenant_north.invoices in share mode');
  return () => db.query('commit');
}
const aJobIsHeld = () =>
  until('a job at the lock', async () => (await rows('select from pg_locks where not granted'))[0]);

async function connections() {
  const others = "backend_type = 'client backend' and pid <> pg_backend_pid()";
  const clients = String(await redis.client('LIST'));
  return {
    postgres: (await rows(`select from pg_stat_activity where ${others}`)).length,
    redis: clients.trim().split('\n').length - 1,
  };
}

/** The limit is below the ten seconds after which pg closes an idle connection by itself. */
async function expectNoConnection(): Promise<void> {
  const isNone = async () => Object.values(await connections()).every((count) => count === 0);
  await until('the last connection to close', isNone, 5000).catch(() => {});
  expect(await connections()).toEqual({ postgres: 0, redis: 0 });
}

beforeAll(async () => {
  const [postgres, { url }] = await Promise.all([startPostgres(), startRedis(), installApp()]);
  // That cron waits for the next 29th of February.
  env = {
    DATABASE_URL: withPassword(postgres),
    REDIS_URL: url,
    HTTP_PORT: '0',
    CRON: '0 0 29 2 *',
  };
  db = new Client(postgres.url);
  await db.connect();
  redis = new Redis(url);
  queue = new Queue('billing', { connection: redis });
  for (const name of TENANTS) {
    const admin = addTenant(name);
    expect([await admin.exited(), admin.complaints]).toEqual([0, []]);
  }
});

describe('on the servers', () => {
  beforeEach(async () => {
    await db.query(`rollback; truncate ${TENANTS.map((name) => `tenant_${name}.invoices`)}`);
    await redis.flushall();
  });

  afterAll(async () => {
    await queue?.close();
    await Promise.all([db?.end(), redis?.quit()]);
  });

  test('SIGTERM under load loses no job, repeats none, and mixes no tenants', async () => {
    const worker = new Program('worker', env);
    const { api, request } = await startApi();
    const accepted: Record<string, string> = {};
    const seen: Array<{ id: string; tenant: string }> = [];
    const unexpected: unknown[] = [];
    let isStopping = false;

    // Each client changes tenant with each request, and goes on until the API is gone.
    const clients = Array.from({ length: 8 }, async (_, client) => {
      for (let turn = client; turn < 2000; turn++) {
        const tenant = TENANTS[turn % TENANTS.length];
        const isRead = turn % 5 === 0;
        const answer = await request(tenant, isRead ? undefined : { cents: 1 }).catch((e) => e);
        if (answer.status === 202) accepted[answer.body.id] = tenant;
        else if (answer.status === 200) seen.push(...answer.body.map(({ id }) => ({ id, tenant })));
        else if (isStopping && (answer.status ?? 503) === 503) return 'refused';
        else return unexpected.push(answer);
        await sleep(5);
      }
    });

    await until('300 invoices', async () => Object.keys(await stored()).length >= 300);
    const release = await holdNorth();
    await aJobIsHeld();
    await until('a backlog', async () => (await queue.getWaitingCount()) >= 50);
    const active = (await queue.getActive()).map(({ id }) => id);
    isStopping = true;
    api.terminate();
    worker.terminate();
    await worker.logged('cron stopped');
    await release();

    expect([await api.exited(), await worker.exited()]).toEqual([0, 0]);
    expect([...api.complaints, ...worker.complaints, ...unexpected]).toEqual([]);
    expect(new Set(await Promise.all(clients))).toEqual(new Set(['refused']));
    await expectNoConnection();
    expect(await rows('select from pg_stat_database where sessions_abandoned > 0')).toEqual([]);

    const done = issuedBy(worker);
    const queued = (await queue.getWaiting()).map(({ id }) => id);
    expect(queued).not.toEqual([]);
    expect(active).not.toEqual([]);
    expect(done).toEqual(expect.arrayContaining(active));
    expect([...done, ...queued].sort()).toEqual(Object.keys(accepted).sort());
    expect(Object.keys(await stored()).sort()).toEqual([...done].sort());
    expect(seen).not.toEqual([]);
    expect(seen.filter(({ id, tenant }) => accepted[id] !== tenant)).toEqual([]);

    const next = new Program('worker', env);
    await until('the rest', () => issuedBy(next).length >= queued.length);
    next.terminate();
    expect(await next.exited()).toBe(0);
    expect(issuedBy(next).sort()).toEqual(queued.sort());
    expect(await stored()).toEqual(accepted);
    // The insert ignores an id that it has, so only BullMQ's own count would show a second run.
    const attempts = (await queue.getCompleted()).map((job) => job.attemptsStarted);
    expect(attempts).toEqual(Object.keys(accepted).map(() => 1));
  });

  test('the shutdown closes every connection itself, before the process ends', async () => {
    const worker = new Program('worker', env, { linger: true });
    const { api, request } = await startApi({}, { linger: true });
    await request('north', { cents: 1 });
    await worker.logged('job done');
    const open = await connections();
    expect(Math.min(open.postgres, open.redis)).toBeGreaterThanOrEqual(2);

    for (const program of [api, worker]) program.terminate();
    await Promise.all([api.logged('over'), worker.logged('over')]);
    await expectNoConnection();
    expect([await api.exited(), await worker.exited()]).toEqual([0, 0]);
  });

  test('the cron marks what is overdue, and queues nothing while the shutdown waits', async () => {
    await db.query("insert into tenant_south.invoices values (gen_random_uuid(), 1, '2000-01-01')");
    const worker = new Program('worker', { ...env, CRON: '* * * * * *' });
    const overdue = 'select from tenant_south.invoices where overdue';
    await until('the mark', async () => (await rows(overdue))[0]);

    const release = await holdNorth();
    await aJobIsHeld();
    worker.terminate();
    const stopped = await worker.logged('cron stopped');
    const added = async () => Number(await redis.get('bull:billing:id'));
    const before = await added();
    await sleep(3200 - (Date.now() - stopped.time));
    await release();
    expect([await worker.exited(), worker.complaints]).toEqual([0, []]);
    // A tick that had begun may finish. Three more would add three jobs each.
    expect(before).toBeGreaterThan(0);
    expect((await added()) - before).toBeLessThanOrEqual(TENANTS.length);
  });

  test('an unknown tenant gets 404, and a bad invoice 400, and neither is queued', async () => {
    const { request } = await startApi();
    for (const tenant of ['west', '', 'tenant_north']) {
      const answer = { status: 404, body: { message: `There is no tenant ${tenant}.` } };
      expect([await request(tenant), await request(tenant, { cents: 1 })]).toEqual([
        answer,
        answer,
      ]);
    }
    expect((await request('north', { cents: -1 })).status).toBe(400);
    expect(await queue.getWaitingCount()).toBe(0);
    expect(await request('north')).toEqual({ status: 200, body: [] });
  });

  test("a job that fails is logged and kept for a retry, and does not stop another's", async () => {
    const worker = new Program('worker', env);
    await queue.add(
      'markOverdue',
      { tenant: 'west', kind: 'markOverdue' },
      {
        attempts: 2,
        backoff: 600_000,
      },
    );
    expect((await worker.logged('job failed')).err.message).toContain('There is no tenant west.');
    await queue.add('markOverdue', { tenant: 'north', kind: 'markOverdue' });
    await worker.logged('job done');
    worker.terminate();
    expect(await worker.exited()).toBe(0);
    expect(await queue.getDelayedCount()).toBe(1);
  });

  test.each([
    ['north', 'duplicate key'],
    ['North Pole', "A tenant's name is"],
  ])('the admin command refuses to add %s, and exits with 1', async (name, message) => {
    const admin = addTenant(name);
    expect(await admin.exited()).toBe(1);
    expect(admin.complaints).toMatchObject([{ msg: expect.stringContaining(message) }]);
    expect(await rows('select from tenants')).toHaveLength(TENANTS.length);
  });

  /** Runs the API and the worker with `more`, and gives the one error that ends each. */
  async function failedStarts(more: object) {
    const programs = ['api', 'worker'].map((name) => new Program(name, { ...env, ...more }));
    const failures = [];
    for (const program of programs) {
      expect(await program.exited()).toBe(1);
      expect(program.output).not.toContain(PASSWORD);
      const errors = program.lines.filter(({ level }) => level >= 50);
      expect(errors).toHaveLength(1);
      failures.push({ ...errors[0], sinceFirstLine: errors[0].time - program.lines[0].time });
    }
    await expectNoConnection();
    return failures;
  }

  test('with Redis down, the start fails at startTimeout and names the queue', async () => {
    const stopped = await startRedis();
    await stopped.stop();
    const REDIS_URL = stopped.url.replace('//', `//:${PASSWORD}@`);
    for (const failure of await failedStarts({ REDIS_URL, START_TIMEOUT: '3s' })) {
      expect(failure).toMatchObject({ code: 'START_TIMEOUT', err: { path: ['queue'] } });
      expect(failure.msg).toContain('queue');
      // The first line is the first refused connection. The second number is for a busy machine.
      expect(failure.sinceFirstLine).toBeLessThan(3000 + 1500);
    }
  });

  test('with a database that does not exist, the start fails and names it', async () => {
    for (const failure of await failedStarts({ DATABASE_URL: `${env.DATABASE_URL}_gone` })) {
      expect(failure).toMatchObject({ code: 'CONSTRUCTION_FAILED', err: { path: ['database'] } });
    }
  });

  test('after Redis is lost, no job is accepted, and SIGTERM still gives 0', async () => {
    const own = await startRedis();
    const worker = new Program('worker', { ...env, REDIS_URL: own.url });
    const { api, request } = await startApi({ REDIS_URL: own.url });
    await request('north', { cents: 1 });
    await worker.logged('job done');

    await own.stop();
    for (const program of [api, worker]) await program.logged('the queue cannot reach Redis');
    expect((await request('north', { cents: 1 })).status).toBe(500);
    for (const program of [api, worker]) program.terminate();
    expect([await api.exited(), await worker.exited()]).toEqual([0, 0]);
    expect([...api.lines, ...worker.lines].filter(({ code }) => code)).toEqual([]);
  });
});

describe('with no server', () => {
  test.each([
    ['admin', ['add-tenant', 'database.url']],
    ['api', ['database.url', 'http.host', 'http.port', 'redis.url']],
    ['worker', ['concurrency', 'cron', 'database.url', 'payment-term', 'redis.url']],
  ])('the %s asks for its own settings only', async (name, own) => {
    const help = await project.run(process.execPath, `packages/${name}/dist/main.js`, '--help');
    const flags = Array.from(help.matchAll(/ --([\w.-]+)/g), ([, flag]) => flag);
    expect(flags.sort()).toEqual([...own, 'help', 'start-timeout'].sort());
  });

  test('a missing setting is a line of JSON, and the exit code is 2', async () => {
    const api = new Program('api', { DATABASE_URL: env.DATABASE_URL });
    expect(await api.exited()).toBe(2);
    expect(api.lines).toMatchObject([{ msg: expect.stringContaining('REDIS_URL') }]);
  });

  test('unthread check --calls finds nothing, until a job forgets to bind its tenant', async () => {
    const printed = await project.run('npm', 'run', '--silent', 'check');
    const [admin, api, worker] = printed.trim().split('\n');
    for (const line of [admin, api]) expect(line).toMatch(/^No faults in [^.]+\.$/);
    expect(worker).toMatch(/^No faults in .* and [1-9]\d* calls\.$/);

    const jobs = 'packages/worker/dist/jobs.js';
    const right = project.read(jobs);
    project.write({ [jobs]: right.replace(/scope\.bind.*/, '') });
    const checked = project.run('npm', 'run', 'check', '--workspace', '@billing/worker');
    await expect(checked.finally(() => project.write({ [jobs]: right }))).rejects.toThrow(
      /tenancy\.ts:\d+:\d+ Warning \[NEVER_BOUND\] tenant name/,
    );
  });

  test.each(['jest', 'vitest'])('the test of one job passes under %s', async (runner) => {
    const script = ['run', '--silent', '--workspace', '@billing/worker', `test:${runner}`];
    const json = runner === 'jest' ? '--json' : '--reporter=json';
    const result = JSON.parse(await project.run('npm', ...script, '--', json));
    expect(result).toMatchObject({ numTotalTests: 1, numPassedTests: 1 });
  });
});
