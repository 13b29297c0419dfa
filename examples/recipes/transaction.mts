// One transaction for each request or job, shared by all that is resolved in its scope.
import { PGlite, type Transaction } from '@electric-sql/pglite';
import { Hono } from 'hono';
import { createContainer, defineModule, Lifecycle, provide, scoped, token, use } from 'unthread';
import { scopePerRequest } from 'unthread/hono';

const DATABASE = token<PGlite>('database');
const TRANSACTION = token<Transaction>('transaction', { perScope: true });

@scoped({ deps: [TRANSACTION] })
class Accounts {
  constructor(private readonly transaction: Transaction) {}

  add = (name: string, amount: number) =>
    this.transaction.sql`update accounts set balance = balance + ${amount} where name = ${name}`;
}

async function save(amount: number): Promise<void> {
  await use(Accounts).add('savings', amount);
  await use(Accounts).add('wallet', -amount);
}

const bank = defineModule({
  name: 'bank',
  providers: [
    Accounts,
    provide(DATABASE, {
      lifecycle: Lifecycle.Singleton,
      useAsyncFactory: () => PGlite.create(),
      onStart: (database) =>
        database.exec(`create table accounts (name text, balance integer check (balance >= 0));
                       insert into accounts values ('savings', 0), ('wallet', 100)`),
      onDispose: 'close',
    }),
  ],
});
const container = createContainer({ modules: [bank], strict: true });
await container.start();
const database = container.resolve(DATABASE);

// A request. Hono turns an error into a response, so the status decides.
const app = new Hono().use(scopePerRequest(container)).onError((_, c) => c.text('refused', 409));
app.use((c, next) =>
  database.transaction(async (transaction) => {
    c.var.scope.bind(TRANSACTION, transaction);
    await next();
    if (c.res.status >= 400) await transaction.rollback();
  }),
);
app.post('/save/:amount', (c) => save(Number(c.req.param('amount'))).then(() => c.text('saved')));

// A job. An error rolls it back.
const runJob = (job: () => Promise<void>) =>
  container.runInScope((scope) =>
    database.transaction((transaction) => scope.bind(TRANSACTION, transaction).run(job)),
  );

for (const amount of [30, 500]) {
  console.log(await (await app.request(`/save/${amount}`, { method: 'POST' })).text());
  await runJob(() => save(amount)).catch(() => console.log('the job failed'));
}
console.log((await database.sql`select * from accounts order by name`).rows);
await container.dispose();
