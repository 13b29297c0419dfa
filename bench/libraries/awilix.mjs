import { asClass, asValue, createContainer, InjectionMode, Lifetime } from 'awilix';

function register(app, list, lifetime) {
  for (const { Class, key } of list) {
    const dispose = Class.prototype.dispose && ((instance) => instance.dispose());
    app.register(key, asClass(Class, { lifetime, dispose }));
  }
  return app;
}

const empty = () => createContainer({ injectionMode: InjectionMode.CLASSIC });

function server(c) {
  const app = register(empty(), [...c.others, ...c.shared], Lifetime.SINGLETON);
  return register(app, [...c.scoped, ...c.closing], Lifetime.SCOPED);
}

export default {
  inTurn(c) {
    const app = server(c);
    return ({ key }) => app.resolve(key);
  },
  tree(c) {
    const app = register(empty(), c.tree, Lifetime.TRANSIENT);
    return () => app.resolve('t0');
  },
  request(c) {
    const app = server(c);
    return (request) => app.createScope().register('request', asValue(request)).resolve('handler');
  },
  disposal(c) {
    const app = server(c);
    return async (request) => {
      const scope = app.createScope().register('request', asValue(request));
      const checkout = scope.resolve('checkout');
      await scope.dispose();
      return checkout;
    };
  },
};
