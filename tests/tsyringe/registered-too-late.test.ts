import { createContainer, inject, injectAll, singleton } from 'unthread';
import { warning, watchConsole } from '../support/warnings.js';

const printed = watchConsole();

class Real {}
class Fake {}

@singleton()
class Server {
  constructor(
    @inject('auth') readonly auth: unknown,
    @injectAll('plugin') readonly plugins: unknown[],
  ) {}
}

/** What is printed once `change` has run on a container that has built the server. */
async function after(change) {
  const app = createContainer().register('auth', Real).registerInstance('plugin', 1);
  app.resolve(Server);
  await change(app);
  return printed.warnings;
}

test.each([
  ['register', 'auth', (app) => app.register('auth', { useFactory: () => 1 })],
  ['registerInstance', 'auth', (app) => app.registerInstance('auth', new Fake())],
  ['registerSingleton', 'auth', (app) => app.registerSingleton('auth', Fake)],
  ['registerType', 'auth', (app) => app.registerType('auth', Fake)],
  ['one more entry of a list', 'plugin', (app) => app.registerInstance('plugin', 2)],
])('%s comes too late for a singleton', async (_, name, change) => {
  expect(await after(change)).toEqual([
    warning('BOUND_TOO_LATE', `${name} was bound after Server`),
  ]);
});

test.each([
  ['the same class', (app) => app.register('auth', Real)],
  ['a new token', (app) => app.register('other', Fake)],
  ['clearInstances before it', (app) => (app.clearInstances(), app.register('auth', Fake))],
  ['clearInstances after it', (app) => app.register('auth', Fake).clearInstances()],
  ['the singleton anew', (app) => app.register('auth', Fake).registerSingleton(Server)],
])('a registration with %s is in time', async (_, change) => {
  expect(await after(change)).toEqual([]);
});
