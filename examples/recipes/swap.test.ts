// A swap loses no work, and one that fails changes nothing.
import { setImmediate as turn } from 'node:timers/promises';
import { createContainer, defineModule, type Container } from 'unthread/core';
import { gate } from '../support/gate.js';
import { listPrices, sale, shop, Till } from './swap/shop.js';
import { Swappable } from './swap/swappable.js';

let root: Container;
let app: Swappable;
let log: jest.SpyInstance;

const lines = () => log.mock.calls.flat();
const price = () => app.run((scope) => scope.resolve(Till).prices.lamp);
const saleAt = (lamp: number) => sale(`sale at ${lamp}`, async () => ({ lamp }));

beforeEach(async () => {
  log = jest.spyOn(console, 'log').mockImplementation(() => {});
  root = createContainer({ modules: [shop], strict: true });
  await root.start();
  app = new Swappable(root, listPrices);
  await app.swap(saleAt(80));
});

afterEach(async () => {
  await root.dispose();
  log.mockRestore();
});

test('work that has begun finishes on the old module, while new work gets the new one', async () => {
  const goOn = gate();
  const begun = app.run((scope) => goOn.passed.then(() => scope.resolve(Till).prices.lamp));
  const swapped = app.swap(saleAt(60));
  await turn();
  expect(await price()).toBe(60);
  expect(lines()).toEqual(['database opened']);

  goOn.open();
  expect(await begun).toBe(80);
  await swapped;
  expect(lines()).toEqual(['database opened', 'sale at 80 closed']);
});

test.each([
  ['fails to start', sale('broken', () => Promise.reject(Error('no list'))), 'no list'],
  ['lacks a provider', defineModule({ name: 'empty' }), 'prices'],
])('after a replacement that %s, the old one serves on', async (_, replacement, message) => {
  await expect(app.swap(replacement)).rejects.toThrow(message);
  expect(await price()).toBe(80);
  expect(lines()).toEqual(['database opened']);
});

test('swaps that overlap leave one module open', async () => {
  await Promise.all([app.swap(saleAt(60)), app.swap(saleAt(40))]);
  expect(await price()).toBe(40);
  expect(lines().sort()).toEqual(['database opened', 'sale at 60 closed', 'sale at 80 closed']);
});
