// A multi-tenant app written for tsyringe: each tenant is a child that registers its own context.
import { onBoth } from './both-containers.js';
import { createContainer, defineModule, Lifecycle, provide } from 'unthread';
import { inject, injectable, singleton } from 'tsyringe';

function tenantApp(root) {
  @singleton()
  class Leases {
    count = 0;
    constructor(@inject('context') readonly context: { id: string }) {}
  }
  @injectable()
  class Wallet {
    constructor(
      @inject('context') readonly context: { id: string },
      leases: Leases,
    ) {
      leases.count++;
    }
  }
  const leases = root.registerInstance('context', { id: 'root' }).resolve(Leases);
  const wallets = ['a', 'b'].map((id) =>
    root.createChildContainer().registerInstance('context', { id }).resolve(Wallet),
  );
  return { leased: leases.count, wallets: wallets.map(({ context }) => context.id) };
}

test('with shareSingletons it gives the results that it gave on tsyringe', async () => {
  const { tsyringe, unthread } = await onBoth(tenantApp);
  expect(tsyringe).toEqual({ leased: 2, wallets: ['a', 'b'] });
  expect(tenantApp(createContainer({ shareSingletons: true }))).toEqual(tsyringe);
  expect(unthread).toEqual({ leased: 0, wallets: ['a', 'b'] });
});

test('one registration can be shared on its own', () => {
  const root = createContainer().registerInstance('context', 'root');
  const options = { lifecycle: Lifecycle.Singleton, shared: true };
  root.register('leases', { useFactory: (c) => ({ of: c.resolve('context') }) }, options);
  const tenant = root.createChildContainer().registerInstance('context', 'tenant');
  expect(tenant.resolve('leases')).toBe(root.resolve('leases'));
});

test('a file that is evaluated twice registers twice, unless a module lists its class', () => {
  const evaluate = () => {
    @injectable({ token: 'handler' })
    class Handler {}
    return Handler;
  };
  const [Old, New] = [evaluate(), evaluate()];
  expect(createContainer().resolveAll('handler')).toEqual([expect.any(Old), expect.any(New)]);
  const module = defineModule({ name: 'm', providers: [provide('handler', { useClass: New })] });
  expect(createContainer({ modules: [module] }).resolveAll('handler')).toEqual([expect.any(New)]);
});
