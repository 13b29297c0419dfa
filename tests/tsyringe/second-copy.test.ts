// A library may bring a tsyringe of its own, whose decorators register in another global container.
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createContainer, defineModule, injectable, isProvider } from 'unthread';
import { isShared } from './both-containers.js';

const root = join(__dirname, '../..');
let folder;
beforeEach(() => {
  mkdirSync(join(root, 'build'), { recursive: true });
  folder = mkdtempSync(join(root, 'build/tsyringe-'));
  cpSync(join(root, 'node_modules/tsyringe'), join(folder, 'node_modules/tsyringe'), {
    recursive: true,
  });
});
afterEach(() => rmSync(folder, { recursive: true }));

const loadCopy = () => jest.requireActual(join(folder, 'node_modules/tsyringe'));

function singletonOfCopy() {
  class Cache {}
  loadCopy().singleton()(Cache);
  return Cache;
}

test('its singleton is one, whether or not a module lists it', () => {
  const Cache = singletonOfCopy();
  const modules = [defineModule({ name: 'library', providers: [Cache] })];
  expect(isShared(createContainer(), Cache)).toBe(true);
  expect(isShared(createContainer({ modules }), Cache)).toBe(true);
});

test('its scoped class is one for each scope', () => {
  const copy = loadCopy();
  class Basket {}
  copy.scoped(copy.Lifecycle.ContainerScoped)(Basket);
  const app = createContainer();
  const scope = app.createScope();
  expect(isShared(scope, Basket)).toBe(true);
  expect(scope.resolve(Basket)).not.toBe(app.createScope().resolve(Basket));
});

test('its entries are in a list beside ours', () => {
  const HANDLER = Symbol('handler');
  class Theirs {}
  loadCopy().injectable({ token: HANDLER })(Theirs);
  @injectable({ token: HANDLER })
  class Ours {}
  expect(createContainer().resolveAll(HANDLER)).toEqual([expect.any(Theirs), expect.any(Ours)]);
});

describe('when it is loaded after the container was made', () => {
  test.each([
    ['resolved', (app) => app],
    ['given to a child', (app, Cache) => app.createChildContainer({ providers: [Cache] })],
    ['registered', (app, Cache) => app.register(Cache, { useClass: Cache })],
  ])('a singleton that is %s is one', (_, containerFor) => {
    const app = createContainer();
    const Cache = singletonOfCopy();
    expect(isShared(containerFor(app, Cache), Cache)).toBe(true);
  });

  test('a plugin’s singleton is a provider', async () => {
    await createContainer().start();
    expect(isProvider(singletonOfCopy())).toBe(true);
  });
});
