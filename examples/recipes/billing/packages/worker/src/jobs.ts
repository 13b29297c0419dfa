// What each job does, in a scope that knows its tenant. Nothing here needs Redis.
import { Invoices, invoices, TENANT_NAME, type JobData } from '@billing/shared';
import { defineModule, token, use, type Scope } from 'unthread/core';
import { setting } from 'unthread/settings';

export const CLOCK = token('clock', { default: Date.now });
const PAYMENT_TERM = setting.duration('payment term', { default: '30d' });

export function runJob(container: Scope, job: JobData): Promise<void> {
  return container.runInScope((scope) => {
    scope.bind(TENANT_NAME, job.tenant);
    return job.kind === 'issue' ? issue(job.id, job.cents) : markOverdue();
  });
}

function issue(id: string, cents: number): Promise<void> {
  const due = new Date(use(CLOCK)() + use(PAYMENT_TERM));
  return use(Invoices).add({ id, cents, due });
}

function markOverdue(): Promise<void> {
  return use(Invoices).markOverdue(new Date(use(CLOCK)()));
}

export const jobs = defineModule({
  name: 'jobs',
  inputs: { paymentTerm: PAYMENT_TERM },
  imports: [invoices],
});
