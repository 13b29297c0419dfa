// A child container for each tenant, made at its first request.
import { createContainer, defineModule, singleton, token, type Container } from 'unthread';

const TENANT = token<string>('tenant');

@singleton()
class Templates {}

@singleton({ deps: [TENANT, Templates], onStart: 'open', onDispose: 'close' })
class Site {
  constructor(
    readonly tenant: string,
    readonly templates: Templates,
  ) {}

  open = async () => console.log(`opened ${this.tenant}`);
  close = () => console.log(`closed ${this.tenant}`);
}

const common = defineModule({ name: 'common', providers: [Templates] });
const site = defineModule({ name: 'site', inputs: { tenant: TENANT }, providers: [Site] });

const app = createContainer({ modules: [common], strict: true });
const tenants = new Map<string, Container>();

async function containerOf(tenant: string): Promise<Container> {
  const child =
    tenants.get(tenant) ?? app.createChildContainer({ modules: [site], values: { tenant } });
  tenants.set(tenant, child);
  // Concurrent calls share one start, and one that failed is tried again.
  await child.start();
  return child;
}

async function evict(tenant: string): Promise<void> {
  const child = tenants.get(tenant);
  tenants.delete(tenant);
  await child?.dispose();
}

const request = async (tenant: string) =>
  (await containerOf(tenant)).runInScope((scope) => scope.resolve(Site));

const [north, again, south] = await Promise.all(['north', 'north', 'south'].map(request));
console.log(north === again, north === south, north.templates === south.templates);
await evict('north');
await app.dispose();
