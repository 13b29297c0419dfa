// Vue puts a proxy over all that it can reach from a reactive object. A container stays out of that.
import { reactive, readonly, ref } from '@vue/reactivity';
import { CONTAINER, createContainer, provide, singleton, token } from 'unthread';
import { ONCE, PER_SCOPE, service } from '../../support/providers.js';
import { watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
const USER = token<object>('user', { perScope: true });

@singleton({ deps: [CONTAINER] })
class Router {
  constructor(readonly container) {}
  page() {
    return this.container.resolve('db');
  }
}

describe.each([
  ['reactive', (it) => reactive(it)],
  ['readonly', (it) => readonly(it)],
  ['ref', (it) => ref(it).value],
  ['a member of reactive state', (it) => reactive({ nested: [it] }).nested[0]],
])('inside %s', (_, inVue: <T>(it: T) => T) => {
  afterEach(() => expect(printed).toEqual({ warnings: [], errors: [] }));

  test('a container starts, resolves the same instances and disposes', async () => {
    const log = [];
    const app = createContainer({ providers: [service(log, 'db')] });
    await inVue(app).start();
    expect(inVue(app).resolve('db')).toBe(app.resolve('db'));
    expect(inVue(inVue(app).createChildContainer()).resolve('db')).toBe(app.resolve('db'));
    await inVue(app).dispose();
    expect(log).toEqual(['start db', 'ready db', 'stop db', 'dispose db']);
  });

  test('a scope binds, resolves and disposes', async () => {
    const [user, onDispose] = [{}, jest.fn()];
    const useFactory = (given) => ({ given });
    const providers = [provide('cart', { useFactory, deps: [USER], onDispose, ...PER_SCOPE })];
    const scope = createContainer({ providers }).createScope();
    const cart = inVue(scope).bind(USER, user).resolve<any>('cart');
    expect([cart === scope.resolve('cart'), cart.given === user]).toEqual([true, true]);
    await inVue(scope).dispose();
    expect(onDispose.mock.calls[0][0]).toBe(cart);
  });

  test.each([
    ['a class', Router],
    ['a factory that a child asked first', 'router'],
  ])('a service from %s resolves through its container', (_, router: any) => {
    const app = createContainer({
      providers: [
        provide('db', { useValue: {} }),
        provide('router', { useFactory: (it) => new Router(it), ...ONCE }),
      ],
    });
    expect(inVue(app.createChildContainer().resolve<Router>(router)).page()).toBe(
      app.resolve('db'),
    );
  });
});
