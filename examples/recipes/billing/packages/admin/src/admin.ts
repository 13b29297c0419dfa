// The admin command, which adds a tenant and ends. It needs PostgreSQL, but no Redis.
import { LOG, Tenants, tenants } from '@billing/shared';
import { CONTAINER, defineModule, singleton, type Resolved } from 'unthread/core';
import { setting } from 'unthread/settings';

const NAME = setting.string('new tenant', { description: 'The name of the tenant to add' });

const needs = { container: CONTAINER, tenants: Tenants, log: LOG, name: NAME };

@singleton({ deps: needs, onRun: 'run' })
class AddTenant {
  constructor(private readonly deps: Resolved<typeof needs>) {}

  async run(): Promise<void> {
    const { container, tenants, log, name } = this.deps;
    await tenants.add(name);
    log.info({ tenant: name }, 'tenant added');
    await container.dispose();
  }
}

export const admin = defineModule({
  name: 'admin',
  inputs: { addTenant: NAME },
  imports: [tenants],
  providers: [AddTenant],
});
