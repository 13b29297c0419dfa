// The one pool of connections to PostgreSQL, which all tenants share.
import { Kysely, PostgresDialect, sql, type Generated } from 'kysely';
import pg from 'pg';
import { defineModule, Lifecycle, provide, token } from 'unthread/core';
import { setting } from 'unthread/settings';
import { LOG, logging } from './logging.js';

export type Database = Kysely<{
  /** In the schema `public`. */
  tenants: { name: string; schema: string };
  /** In the schema of each tenant. */
  invoices: { id: string; cents: number; due: Date; overdue: Generated<boolean> };
}>;

export const DATABASE = token<Database>('database');
const DATABASE_URL = setting.string('database URL', { secret: true });

export const database = defineModule({
  name: 'database',
  inputs: { 'database.url': DATABASE_URL },
  imports: [logging],
  providers: [
    provide(DATABASE, {
      deps: { url: DATABASE_URL, log: LOG },
      lifecycle: Lifecycle.Singleton,
      useFactory({ url, log }): Database {
        const pool = new pg.Pool({ connectionString: url });
        pool.on('error', (error) => log.warn(error, 'an idle database connection was lost'));
        return new Kysely({ dialect: new PostgresDialect({ pool }) });
      },
      onStart: (db) => sql`select 1`.execute(db),
      onDispose: true, // Kysely ends its pool.
    }),
  ],
});
