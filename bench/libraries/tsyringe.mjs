import 'reflect-metadata';
import { container, injectable, Lifecycle } from 'tsyringe';

function decorate(list) {
  for (const { Class, deps } of list) {
    Reflect.defineMetadata('design:paramtypes', [...deps], Class);
    injectable()(Class);
  }
  return list;
}

function register(list, lifecycle) {
  for (const { Class } of list) container.register(Class, { useClass: Class }, { lifecycle });
}

function server(c) {
  register(decorate([...c.others, ...c.shared]), Lifecycle.Singleton);
  register(decorate([...c.scoped, ...c.closing]), Lifecycle.ContainerScoped);
}

export default {
  inTurn(c) {
    server(c);
    return ({ Class }) => container.resolve(Class);
  },
  tree(c) {
    register(decorate(c.tree), Lifecycle.Transient);
    const { T0 } = c;
    return () => container.resolve(T0);
  },
  request(c) {
    server(c);
    const { Handler } = c;
    return (request) =>
      container.createChildContainer().registerInstance('request', request).resolve(Handler);
  },
  disposal(c) {
    server(c);
    const { Checkout } = c;
    return async (request) => {
      const child = container.createChildContainer().registerInstance('request', request);
      const checkout = child.resolve(Checkout);
      await child.dispose();
      return checkout;
    };
  },
};
