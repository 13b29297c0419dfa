// What each tenant has for itself, and what all of them share.
import { defineModule, singleton, token } from 'unthread/core';

const TENANT = token<string>('tenant');

@singleton()
export class Templates {}

@singleton({ deps: [TENANT, Templates], onStart: 'open', onRun: 'watch', onDispose: 'close' })
export class Site {
  constructor(
    readonly tenant: string,
    readonly templates: Templates,
  ) {}

  async open(): Promise<void> {
    console.log(`opened ${this.tenant}`);
  }

  /** The place for a tenant's background work. If it fails, only this tenant's container stops. */
  async watch(): Promise<void> {}

  async close(): Promise<void> {
    console.log(`closed ${this.tenant}`);
  }
}

export const common = defineModule({ name: 'common', providers: [Templates] });
export const site = defineModule({ name: 'site', inputs: { tenant: TENANT }, providers: [Site] });
