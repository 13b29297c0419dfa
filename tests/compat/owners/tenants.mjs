// A strict service with a pg pool, a Kysely on it, and a schema for each request. It serves two
// tenants and stops. The arguments are Kysely's package, the database's URL, and `stated` or not.
import pg from 'pg';
import { createContainer, Lifecycle, provide, token } from '../../../dist/core.mjs';

const [kysely, connectionString, stated] = process.argv.slice(2);
const { Kysely, PostgresDialect } = await import(kysely);
const borrowed = stated === 'stated' ? { onDispose: false } : {};
const TENANT = token('tenant', { perScope: true });

const app = createContainer({
  strict: true,
  providers: [
    provide('pool', {
      useFactory: () => new pg.Pool({ connectionString }),
      onDispose: 'end',
      lifecycle: Lifecycle.Singleton,
    }),
    provide('db', {
      deps: ['pool'],
      useFactory: (pool) => new Kysely({ dialect: new PostgresDialect({ pool }) }),
      lifecycle: Lifecycle.Singleton,
      ...borrowed,
    }),
    provide('tenant db', {
      deps: { db: 'db', tenant: TENANT },
      useFactory: ({ db, tenant }) => db.withSchema(tenant),
      lifecycle: Lifecycle.ContainerScoped,
      ...borrowed,
    }),
  ],
});

for (const tenant of ['north', 'south']) {
  const read = (scope) =>
    scope.bind(TENANT, tenant).resolve('tenant db').selectFrom('shop').selectAll().execute();
  console.log(await app.runInScope(read).then(([row]) => row.name, String));
}
console.log(await app.dispose().then(() => 'closed', String));
