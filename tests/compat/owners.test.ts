// Who closes what, with the libraries that hand out objects built on a shared one, on real servers.
import { createContainer, provide, wrap } from 'unthread';
import { CamelCasePlugin, Kysely, MysqlDialect, PostgresDialect, sql } from 'kysely';
import * as mysql from 'mysql2';
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Pool } from 'pg';
import { thrownBy } from '../support/faults.js';
import { ONCE, PER_SCOPE, value } from '../support/providers.js';
import { warning, watchConsole } from '../support/warnings.js';
import { startMariaDb, startPostgres } from './servers.js';

const FOLDER = join(__dirname, 'owners');
const installed = createRequire(join(FOLDER, 'package.json'));
const printed = watchConsole();

let postgresUrl: string, mariaDbUrl: string;
beforeAll(async () => {
  [{ url: postgresUrl }, { url: mariaDbUrl }] = await Promise.all([
    startPostgres(),
    startMariaDb(),
  ]);
  const pool = newPool();
  for (const name of ['north', 'south']) {
    await pool.query(
      `create schema ${name}; create table ${name}.shop as select '${name}' as name`,
    );
  }
  await pool.end();
}, 240_000);

const newPool = () => new Pool({ connectionString: postgresUrl });
const kyselyOn = (pool) => new Kysely<any>({ dialect: new PostgresDialect({ pool }) });
const unclear = (mine, dep) => warning('UNCLEAR_OWNER', `of ${mine} `, `built on ${dep},`);

/** Serves two requests that each call `query` with `mine`, and gives `ok` or the error of each. */
async function serve(options, query) {
  const app = createContainer(options);
  const answers = [];
  for (let count = 0; count < 2; count++) {
    const request = app.runInScope(async (scope) => query(await scope.resolveAsync('mine')));
    answers.push(await request.then(() => 'ok', String));
  }
  answers.push(await app.dispose().then(() => 'closed', String));
  return answers;
}

const SERVED = ['ok', 'ok', 'closed'];

describe('Kysely', () => {
  const select = (db) => sql`select 1`.execute(db);
  const db = provide('db', { useFactory: () => kyselyOn(newPool()), ...ONCE });

  describe.each([
    ['withSchema', (it) => it.withSchema('north')],
    ['withPlugin', (it) => it.withPlugin(new CamelCasePlugin())],
    ['withoutPlugins', (it) => it.withoutPlugins()],
    ['withTables', (it) => it.withTables()],
  ])('%s for each request', (_, useFactory) => {
    const mine = (options) =>
      provide('mine', { useFactory, deps: ['db'], ...PER_SCOPE, ...options });

    test('is warned of, as the first request destroys the driver', async () => {
      const answers = await serve({ providers: [db, mine({})] }, select);
      expect(answers.slice(0, 2)).toEqual(['ok', expect.stringContaining('destroyed')]);
      expect(printed.warnings).toEqual([unclear('mine', 'db')]);
    });

    test('serves every request with onDispose: false', async () => {
      expect(await serve({ providers: [db, mine({ onDispose: false })] }, select)).toEqual(SERVED);
      expect(printed.warnings).toEqual([]);
    });
  });

  test('withPlugin in a wrap is warned of', async () => {
    const camel = wrap('db', [], (it: any) => it.withPlugin(new CamelCasePlugin()));
    const app = createContainer({ providers: [db, camel] });
    app.resolve('db');
    expect(printed.warnings).toEqual([warning('UNCLEAR_OWNER', 'wrap of db')]);
    await app.dispose();
  });

  test("withSchema in a tenant's child container is warned of", async () => {
    const root = createContainer({ providers: [db] });
    const useFactory = () => root.resolve<Kysely<any>>('db').withSchema('north');
    root
      .createChildContainer({ providers: [provide('db', { useFactory, ...ONCE })] })
      .resolve('db');
    expect(printed.warnings).toEqual([unclear('db', 'db')]);
    await root.dispose();
  });

  test('a transaction for each request is warned of', async () => {
    const useAsyncFactory = (it) => it.startTransaction().execute();
    const mine = provide('mine', { useAsyncFactory, deps: ['db'], ...PER_SCOPE });
    await serve({ providers: [db, mine] }, (it) => it.commit().execute());
    expect(printed.warnings).toEqual([unclear('mine', 'db')]);
  });

  test('a second one with a pool of its own is closed with onDispose: true', async () => {
    const pools = [];
    const useFactory = () => kyselyOn(pools[pools.push(newPool()) - 1]);
    const mine = provide('mine', { useFactory, deps: ['db'], onDispose: true, ...PER_SCOPE });
    expect(await serve({ providers: [db, mine], strict: true }, select)).toEqual(SERVED);
    expect([pools.map(({ ended }) => ended), printed.warnings]).toEqual([[true, true], []]);
  });

  describe.each(['kysely-0.27', 'kysely-0.28', 'kysely', 'kysely-0.29'])(
    '%s on a pg pool',
    (name) => {
      const run = (stated: string) =>
        promisify(execFile)(process.execPath, [
          join(FOLDER, 'tenants.mjs'),
          name,
          postgresUrl,
          stated,
        ]);
      const CLEAN = { stdout: 'north\nsouth\nclosed\n', stderr: '' };

      test('serves each tenant and closes once the factories state onDispose', async () => {
        expect(await run('stated')).toEqual(CLEAN);
      });

      if (name === 'kysely-0.27') {
        test('needs no onDispose, as it has no disposer', async () => {
          expect(await run('unstated')).toEqual(CLEAN);
        });
      } else {
        test('names both pairs of providers if they do not', async () => {
          const { stdout, stderr } = await run('unstated');
          expect(stdout).toMatch(/^north\n.*destroyed\n.*pool/);
          expect(stderr.trim().split('\n')).toEqual([
            unclear('db', 'pool'),
            unclear('tenant db', 'db'),
          ]);
        });
      }
    },
  );
});

describe('pg', () => {
  const pool = provide('pool', { useFactory: newPool, onDispose: 'end', ...ONCE });

  test('a client for each request goes back to the pool, with no warning', async () => {
    const useAsyncFactory = (it) => it.connect();
    const mine = provide('mine', {
      useAsyncFactory,
      deps: ['pool'],
      onDispose: 'release',
      ...PER_SCOPE,
    });
    const select = (client) => client.query('select 1');
    expect(await serve({ providers: [pool, mine], strict: true }, select)).toEqual(SERVED);
    expect(printed.warnings).toEqual([]);
  });

  test('onDispose: true is refused, as a pool has no disposer', () => {
    const app = createContainer({
      providers: [provide('pool', { useFactory: newPool, onDispose: true })],
    });
    expect(thrownBy(() => app.resolve('pool')).message).toMatch(/of pool .* has no disposer/);
  });
});

describe('mysql2 under strict', () => {
  const pool = provide('pool', { useFactory: () => mysql.createPool(mariaDbUrl), ...ONCE });
  const connection = provide('pool', {
    useFactory: () => mysql.createConnection(mariaDbUrl),
    ...ONCE,
  });
  const query = (it) => it.query('select 1');
  const serveWith = (dep, spec, use = query) => {
    const mine = provide('mine', { deps: ['pool'], ...PER_SCOPE, ...spec });
    return serve({ providers: [dep, mine], strict: true }, use);
  };

  describe.each([
    ['pool.promise()', pool, (it) => it.promise(), query],
    ['connection.promise()', connection, (it) => it.promise(), query],
    [
      'a Kysely on the pool',
      pool,
      (it) => new Kysely({ dialect: new MysqlDialect({ pool: it }) }),
      (db) => sql`select 1`.execute(db),
    ],
  ])('%s for each request', (_, dep, useFactory, use) => {
    test('is warned of, as the first request closes what it was built on', async () => {
      const answers = await serveWith(dep, { useFactory }, use);
      expect(answers.slice(0, 2)).toEqual(['ok', expect.stringContaining('closed')]);
      expect(printed.warnings).toEqual([unclear('mine', 'pool')]);
    });

    test('serves every request with onDispose: false', async () => {
      expect(await serveWith(dep, { useFactory, onDispose: false }, use)).toEqual(SERVED);
      expect(printed.warnings).toEqual([]);
    });
  });

  test("a request's connection goes back to a pool of one with onDispose: true", async () => {
    const useFactory = () => mysql.createPool({ uri: mariaDbUrl, connectionLimit: 1 }).promise();
    const small = provide('pool', { useFactory, onDispose: true, ...ONCE });
    const spec = { useAsyncFactory: (it) => it.getConnection(), onDispose: true };
    expect(await serveWith(small, spec)).toEqual(SERVED);
    expect(printed.warnings).toEqual([]);
  });
});

describe('a dependency that is', () => {
  const closingOf = async (db, useFactory) => {
    const app = createContainer({
      providers: [value('db', db), provide('mine', { useFactory, deps: ['db'] })],
    });
    app.resolve('mine');
    await app.dispose();
  };

  test('a MobX observable is left as it was, and sets off no reaction', async () => {
    const { autorun, observable } = installed('mobx');
    const closed = [];
    const store = (name) => observable({ items: [], dispose: () => closed.push(name) });
    const db = store('db');
    const reaction = jest.fn(() => [Reflect.ownKeys(db), 'dispose' in db]);
    const stop = autorun(reaction);
    await closingOf(db, () => store('own'));
    await closingOf(db, (given) => new Proxy(given, {}));
    stop();
    expect([closed, reaction.mock.calls.length, printed.warnings]).toEqual([['own'], 1, []]);
  });

  test('an Immer draft is not changed', async () => {
    const { createDraft, finishDraft } = installed('immer');
    const base = { rows: [], dispose: jest.fn() };
    const draft = createDraft(base);
    const dispose = jest.fn();
    await closingOf(draft, () => new Proxy({ dispose }, {}));
    expect(finishDraft(draft)).toBe(base);
    expect([dispose.mock.calls.length, base.dispose.mock.calls, printed.warnings]).toEqual([
      1,
      [],
      [],
    ]);
  });
});
