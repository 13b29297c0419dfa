// The unit of work on a real database, under each framework and as a job.
import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { ErrorRequestHandler } from 'express';
import { CONTAINER, createContainer, provide, use } from 'unthread/core';
import { containerPerTest } from 'unthread/testing';
import { Bank } from './transaction/bank.js';
import { Broker } from './transaction/broker.js';
import { DATABASE } from './transaction/database.js';
import { EXPRESS, FASTIFY, HONO, routes } from './transaction/routes.js';
import { TRANSACTION, UnitOfWork } from './transaction/unit-of-work.js';

const UNTOUCHED = { savings: 0, wallet: 100 };
const SAVED = { savings: 30, wallet: 70 };
const EVENTS = ['savings changed by 30', 'wallet changed by -30'];

const root = createContainer({ modules: [routes], strict: true });
const client = () => root.resolve(DATABASE).$client;
beforeAll(async () => {
  await root.start();
  // Postgres checks this only at the commit. So saving 50 gets through both updates, and then fails.
  await client().exec('alter table accounts add unique (balance) deferrable initially deferred');
}, 180_000);
afterAll(() => root.dispose());

const publish = jest.fn<Promise<void>, [readonly string[]]>();
const sent = () => publish.mock.calls.flatMap(([events]) => events);
const container = containerPerTest(root, {
  providers: [provide(Broker, { useValue: { publish } })],
  fresh: [FASTIFY, EXPRESS, HONO],
});

let server: Server | undefined;
let warn: jest.SpyInstance;
let printed: jest.SpyInstance;
beforeEach(async () => {
  publish.mockReset().mockResolvedValue();
  warn = jest.spyOn(console, 'warn');
  printed = jest.spyOn(console, 'error').mockImplementation(() => {});
  await client().exec(`update accounts set balance = case name when 'wallet' then 100 else 0 end`);
});
afterEach(() => {
  server?.close().closeAllConnections();
  const warnings = [...warn.mock.calls];
  jest.restoreAllMocks();
  expect(warnings).toEqual([]);
});

async function listen(listener: RequestListener): Promise<string> {
  server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Each serves the route. With `errorStatus`, its error handler answers so, and points to /sorry. */
const frameworks: Record<string, (errorStatus?: 200 | 302) => Promise<string>> = {
  Fastify(errorStatus) {
    const app = use(FASTIFY);
    if (errorStatus) app.setErrorHandler((_, __, reply) => reply.redirect('/sorry', errorStatus));
    return app.listen({ host: '127.0.0.1', port: 0 });
  },
  Express(errorStatus) {
    const handler: ErrorRequestHandler = (error, _req, res, next) =>
      errorStatus ? res.redirect(errorStatus, '/sorry') : next(error);
    return listen(use(EXPRESS).use(handler));
  },
  Hono(errorStatus) {
    const app = use(HONO);
    if (errorStatus) app.onError((_, c) => c.text('', errorStatus, { location: '/sorry' }));
    return listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  },
};

async function save(url: string, amount: number): Promise<number> {
  const response = await fetch(`${url}/save/${amount}`, { method: 'POST', redirect: 'manual' });
  await response.text();
  return response.status;
}

async function expectNothingDone(): Promise<void> {
  expect(sent()).toEqual([]);
  expect(await use(Bank).balances()).toEqual(UNTOUCHED);
}

describe.each(Object.entries(frameworks))('on %s', (_name, serve) => {
  test('it commits, then sends the events, and then answers', async () => {
    const steps: unknown[] = [];
    publish.mockImplementationOnce(async (events) => {
      // PGlite has one connection, so this query would wait for a transaction that is still open.
      steps.push((await client().sql`select balance from accounts order by name`).rows, events);
    });
    steps.push(await save(await serve(), 30));
    expect(steps).toEqual([[{ balance: 30 }, { balance: 70 }], EVENTS, 200]);
  });

  test.each([undefined, 302, 200] as const)(
    'a throw rolls back, when the status from the error handler is %s',
    async (errorStatus) => {
      expect(await save(await serve(errorStatus), 500)).toBe(errorStatus ?? 500);
      await expectNothingDone();
    },
  );

  test('a failed commit gives 500, and the next request works', async () => {
    const url = await serve();
    expect(await save(url, 50)).toBe(500);
    await expectNothingDone();
    expect(await save(url, 30)).toBe(200);
  });

  test('concurrent requests do not share a transaction', async () => {
    const url = await serve();
    const statuses = await Promise.all([500, 10, 500, 20].map((amount) => save(url, amount)));
    expect(statuses).toEqual([500, 200, 500, 200]);
    expect(sent()).toHaveLength(4);
    expect(await use(Bank).balances()).toEqual(SAVED);
  });
});

describe('in a job', () => {
  const job = (work: () => Promise<unknown>) => container().runInScope(work);
  const inOne = (work: () => Promise<unknown>) => job(() => use(UnitOfWork).run(work));

  test('it commits and sends the events, even if the job fails afterwards', async () => {
    const failing = job(() => use(Bank).save(30).then(stumble));
    await expect(failing).rejects.toThrow('stumbled');
    expect(sent()).toEqual(EVENTS);
    expect(await use(Bank).balances()).toEqual(SAVED);
  });

  test('a failed commit rejects, after the work has returned', async () => {
    const returned = jest.fn();
    const failing = inOne(() => use(Bank).save(50).then(returned));
    await expect(failing).rejects.toMatchObject({ code: '23505' });
    expect(returned).toHaveBeenCalledTimes(1);
    await expectNothingDone();
  });

  test('a nested call joins the outer one, and is rolled back with it', async () => {
    const failing = inOne(async () => {
      const inner = await use(UnitOfWork).run(async () => use(TRANSACTION));
      expect(inner).toBe(use(TRANSACTION));
      await use(Bank).save(30);
      stumble();
    });
    await expect(failing).rejects.toThrow('stumbled');
    await expectNothingDone();
  });

  test('a nested call that throws rolls all back, even if its error is caught', async () => {
    const half = () => use(Bank).add('savings', 30).then(stumble);
    const caught = jest.fn();
    await expect(inOne(() => use(UnitOfWork).run(half).catch(caught))).rejects.toThrow('stumbled');
    expect(caught).toHaveBeenCalledTimes(1);
    await expectNothingDone();
  });

  test('events from a nested scope wait for the commit too', async () => {
    const failing = inOne(async () => {
      await use(CONTAINER).runInScope(() => use(Bank).save(30));
      stumble();
    });
    await expect(failing).rejects.toThrow('stumbled');
    await expectNothingDone();
  });

  test('a listener to an event has a transaction of its own', async () => {
    publish.mockImplementationOnce(() => use(Bank).add('savings', 1));
    await job(() => use(Bank).save(30));
    expect(printed.mock.calls).toEqual([]);
    expect(await use(Bank).balances()).toEqual({ savings: 31, wallet: 70 });
  });

  test('so has work that waitUntil carries past the commit', async () => {
    await inOne(async () => {
      // This query waits until the transaction is over.
      const committed = client().sql`select 1`;
      use(CONTAINER).waitUntil(committed.then(() => use(Bank).save(30)));
    });
    expect(printed.mock.calls).toEqual([]);
    expect(await use(Bank).balances()).toEqual(SAVED);
  });

  test('a broker that is down is reported, and does not fail what has been committed', async () => {
    const down = new Error('the broker is down');
    publish.mockRejectedValueOnce(down);
    await job(() => use(Bank).save(30));
    expect(printed.mock.calls).toEqual([[down]]);
    expect(await use(Bank).balances()).toEqual(SAVED);
  });
});

function stumble(): never {
  throw new Error('stumbled');
}
