// One job, with a fake for its invoices and a fixed clock. It runs under Jest and under Vitest.
import { Invoices, type Invoice } from '@billing/shared';
import { pino } from 'pino';
import { createContainer, provide } from 'unthread/core';
import { containerPerTest } from 'unthread/testing';
import { CLOCK, jobs, runJob } from './jobs.js';

const app = createContainer({
  modules: [jobs],
  values: { 'database.url': 'never opened', log: pino({ enabled: false }) },
  strict: true,
});
const container = containerPerTest(app, {
  providers: [provide(CLOCK, { useValue: () => Date.parse('2030-01-01') })],
});

test('an invoice is due after 30 days', async () => {
  const added: Invoice[] = [];
  const add: Invoices['add'] = async (invoice) => void added.push(invoice);
  container().bind(Invoices, { add } as Invoices);

  await runJob(container(), { tenant: 'north', kind: 'issue', id: 'a', cents: 500 });
  expect(added).toEqual([{ id: 'a', cents: 500, due: new Date('2030-01-31') }]);
});
