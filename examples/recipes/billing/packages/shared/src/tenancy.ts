// The tenant of a request or job: its name is bound, and the rest is looked up once in that scope.
import { defineModule, Lifecycle, provide, token } from 'unthread/core';
import { DATABASE, type Database } from './database.js';
import { Tenants, tenants } from './tenants.js';

export const TENANT_NAME = token<string>('tenant name', { perScope: true });
export const TENANT = token<{ name: string; schema: string }>('tenant');
export const TENANT_DATABASE = token<Database>('tenant database');

export const tenancy = defineModule({
  name: 'tenancy',
  imports: [tenants],
  providers: [
    provide(TENANT, {
      deps: [Tenants, TENANT_NAME],
      lifecycle: Lifecycle.ContainerScoped,
      useAsyncFactory: (tenants, name) => tenants.find(name),
    }),
    provide(TENANT_DATABASE, {
      deps: [DATABASE, TENANT],
      lifecycle: Lifecycle.ContainerScoped,
      useFactory: (db, tenant) => db.withSchema(tenant.schema),
      onDispose: false, // Closing it would end every tenant's pool.
    }),
  ],
});
