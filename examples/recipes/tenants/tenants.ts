// A child container for each tenant, made at its first request and again after it has stopped.
import { CONTAINER, singleton, STOPPING, type Container } from 'unthread/core';
import { site } from './site.js';

@singleton({ deps: [CONTAINER, STOPPING] })
export class Tenants {
  private readonly children = new Map<string, { child: Container; stopping: AbortSignal }>();

  constructor(
    private readonly root: Container,
    private readonly stopping: AbortSignal,
  ) {}

  async containerOf(tenant: string): Promise<Container> {
    // While the whole app stops, a tenant's container still serves the requests in progress.
    const hasStopped = this.children.get(tenant)?.stopping.aborted && !this.stopping.aborted;
    if (hasStopped) await this.evict(tenant);
    const { child } = this.children.get(tenant) ?? this.add(tenant);
    await child.start(); // Concurrent calls share one start.
    return child;
  }

  /** It stays listed until it has closed, so that a tenant is never open twice. */
  async evict(tenant: string): Promise<void> {
    const entry = this.children.get(tenant);
    try {
      await entry?.child.dispose();
    } finally {
      if (this.children.get(tenant) === entry) this.children.delete(tenant);
    }
  }

  private add(tenant: string) {
    const child = this.root.createChildContainer({ modules: [site], values: { tenant } });
    const entry = { child, stopping: child.resolve(STOPPING) };
    this.children.set(tenant, entry);
    return entry;
  }
}
