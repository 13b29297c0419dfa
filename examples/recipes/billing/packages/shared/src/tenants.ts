// The list of tenants, and the schema that each of them gets.
import { defineModule, singleton } from 'unthread/core';
import { DATABASE, database, type Database } from './database.js';

export class UnknownTenant extends Error {}

@singleton({ deps: [DATABASE] })
export class Tenants {
  constructor(private readonly db: Database) {}

  all() {
    return this.db.selectFrom('tenants').selectAll().execute();
  }

  find(name: string) {
    const query = this.db.selectFrom('tenants').selectAll().where('name', '=', name);
    return query.executeTakeFirstOrThrow(() => new UnknownTenant(`There is no tenant ${name}.`));
  }

  async add(name: string): Promise<void> {
    // PostgreSQL cuts a long name short, which could give two tenants one schema.
    if (!/^[a-z0-9_]{1,40}$/.test(name)) {
      throw new Error("A tenant's name is 1 to 40 small letters, digits or underscores.");
    }
    const schema = `tenant_${name}`;
    await this.db.transaction().execute(async (db) => {
      await db.schema
        .createTable('tenants')
        .ifNotExists()
        .addColumn('name', 'text', (column) => column.primaryKey())
        .addColumn('schema', 'text', (column) => column.notNull())
        .execute();
      await db.insertInto('tenants').values({ name, schema }).execute();
      await db.schema.createSchema(schema).execute();
      await db.schema
        .withSchema(schema)
        .createTable('invoices')
        .addColumn('id', 'uuid', (column) => column.primaryKey())
        .addColumn('cents', 'integer', (column) => column.notNull())
        .addColumn('due', 'timestamptz', (column) => column.notNull())
        .addColumn('overdue', 'boolean', (column) => column.notNull().defaultTo(false))
        .execute();
    });
  }
}

export const tenants = defineModule({ name: 'tenants', imports: [database], providers: [Tenants] });
