// The invoices of whichever tenant is being served. No method takes a tenant, so none can mix them up.
import { currentAsync, defineModule, singleton } from 'unthread/core';
import type { Database } from './database.js';
import { tenancy, TENANT_DATABASE } from './tenancy.js';

export interface Invoice {
  id: string;
  cents: number;
  due: Date;
}

@singleton({ deps: [currentAsync(TENANT_DATABASE)] })
export class Invoices {
  constructor(private readonly database: () => Promise<Database>) {}

  async list() {
    const db = await this.database();
    return db.selectFrom('invoices').selectAll().execute();
  }

  /** BullMQ runs a job again after a crash, so an id that is already there is left alone. */
  async add(invoice: Invoice): Promise<void> {
    const db = await this.database();
    const insert = db.insertInto('invoices').values(invoice);
    await insert.onConflict((conflict) => conflict.column('id').doNothing()).execute();
  }

  async markOverdue(now: Date): Promise<void> {
    const db = await this.database();
    const late = db.updateTable('invoices').where('due', '<', now).where('overdue', '=', false);
    await late.set({ overdue: true }).execute();
  }
}

export const invoices = defineModule({
  name: 'invoices',
  imports: [tenancy],
  providers: [Invoices],
});
