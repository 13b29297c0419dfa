// A cron that queues a job for each tenant, until the app begins to stop.
import { addAbortListener } from 'node:events';
import { LOG, QUEUE, queue, Tenants, tenants } from '@billing/shared';
import { Cron } from 'croner';
import { CONTAINER, defineModule, singleton, STOPPING, type Resolved } from 'unthread/core';
import { setting } from 'unthread/settings';

const PATTERN = setting.string('cron', {
  description: 'When to look for overdue invoices',
  default: '0 * * * *',
});

const needs = {
  container: CONTAINER,
  stopping: STOPPING,
  tenants: Tenants,
  queue: QUEUE,
  log: LOG,
  pattern: PATTERN,
};

@singleton({ deps: needs, onReady: 'begin' })
class Schedule {
  constructor(private readonly deps: Resolved<typeof needs>) {}

  begin(): void {
    const { container, stopping, log, pattern } = this.deps;
    const options = { protect: true, catch: (err: unknown) => log.error({ err }, 'cron failed') };
    const cron = new Cron(pattern, options, () => container.runInScope(() => this.tick()));
    addAbortListener(stopping, () => {
      cron.stop();
      log.info('cron stopped');
    });
  }

  private async tick(): Promise<void> {
    const { tenants, queue } = this.deps;
    for (const { name } of await tenants.all()) {
      await queue.add('markOverdue', { tenant: name, kind: 'markOverdue' });
    }
  }
}

export const schedule = defineModule({
  name: 'schedule',
  inputs: { cron: PATTERN },
  imports: [tenants, queue],
  providers: [Schedule],
});
