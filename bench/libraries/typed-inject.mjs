import { createInjector, Scope } from 'typed-inject';

function annotate(list) {
  for (const { Class, keys } of list) Class.inject = keys;
  return list;
}

const provide = (injector, list, scope) =>
  list.reduce((outer, { Class, key }) => outer.provideClass(key, Class, scope), injector);

// It searches from the newest provider back, so what is measured is provided last: its best case.
const server = (c) =>
  provide(createInjector(), annotate([...c.others, ...c.shared]), Scope.Singleton);

export default {
  inTurn(c) {
    const app = server(c);
    return ({ key }) => app.resolve(key);
  },
  tree(c) {
    const app = provide(createInjector(), annotate(c.tree), Scope.Transient);
    return () => app.resolve('t0');
  },
  request(c) {
    const app = server(c);
    annotate(c.scoped);
    return (request) =>
      provide(app.provideValue('request', request), c.scoped, Scope.Singleton).resolve('handler');
  },
};
