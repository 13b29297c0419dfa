// The embedded Postgres, and the unit of work that gives repositories one transaction.
import { PGlite, type Transaction } from '@electric-sql/pglite';
import {
  CONTAINER,
  current,
  defineModule,
  Lifecycle,
  optional,
  provide,
  singleton,
  token,
  type Scope,
} from 'unthread';
import { setting } from 'unthread/settings';

export const DATABASE = token<PGlite>('database');
export const TRANSACTION = token<Transaction>('transaction', { perScope: true });

const DIR = setting.string('dir', {
  description: 'Folder that holds the data, or memory://',
  default: 'shop-data',
});

const SCHEMA = `
  create table if not exists orders (
    id uuid primary key default gen_random_uuid(),
    email text not null,
    cents integer not null,
    gateway text not null,
    payment text
  );
  create table if not exists jobs (
    order_id uuid primary key references orders,
    request_id text,
    due timestamptz not null default now()
  );`;

@singleton({ deps: [DATABASE, current(CONTAINER)] })
export class UnitOfWork {
  constructor(
    private readonly database: PGlite,
    private readonly scope: () => Scope,
  ) {}

  /** Commits if `work` returns, and rolls back if it throws. A nested call joins the outer one. */
  run<Result>(work: () => Promise<Result>): Promise<Result> {
    const outer = this.scope();
    if (outer.resolve(optional(TRANSACTION))) return work();
    return outer.runInScope((scope) =>
      this.database.transaction((transaction) => scope.bind(TRANSACTION, transaction).run(work)),
    );
  }
}

export const database = defineModule({
  name: 'database',
  inputs: { 'database.dir': DIR },
  providers: [
    UnitOfWork,
    provide(DATABASE, {
      deps: [DIR],
      useAsyncFactory: (dir) => PGlite.create(dir),
      lifecycle: Lifecycle.Singleton,
      onStart: (database) => database.exec(SCHEMA),
      onDispose: 'close',
    }),
  ],
});
