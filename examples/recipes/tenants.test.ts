// A request reaches its tenant during a shutdown, and after the tenant's own container has stopped.
import { setImmediate as turn } from 'node:timers/promises';
import { Hono } from 'hono';
import { createContainer, provide, type Container } from 'unthread/core';
import { scopePerRequest } from 'unthread/hono';
import { gate } from '../support/gate.js';
import { common, Site } from './tenants/site.js';
import { Tenants } from './tenants/tenants.js';

afterEach(() => jest.restoreAllMocks());

describe.each(['onStop hooks run', 'it waits for work'])('while %s', (phase) => {
  test.each([
    ['north', ['opened north', 'closed north']],
    ['south', ['opened north', 'opened south', 'closed south', 'closed north']],
  ])('a request for %s, when only north has started, gives 200', async (tenant, lines) => {
    const log = jest.spyOn(console, 'log').mockImplementation(() => {});
    const [arrived, goOn, stopped] = [gate(), gate(), gate()];
    const onStop = () => stopped.passed;
    const root = createContainer({
      modules: [common],
      providers: [provide(Tenants, { useClass: Tenants, onStop })],
      strict: true,
    });
    const tenants = root.resolve(Tenants);
    await tenants.containerOf('north');
    const app = new Hono().use(scopePerRequest(root)).get('/:tenant', async (c) => {
      arrived.open();
      await goOn.passed;
      const child = await tenants.containerOf(c.req.param('tenant'));
      return c.text(await child.runInScope((scope) => scope.resolve(Site).tenant));
    });

    const answer = app.request(`/${tenant}`);
    await arrived.passed;
    const disposed = root.dispose();
    if (phase === 'it waits for work') stopped.open();
    await turn();
    goOn.open();
    const response = await answer;
    expect([response.status, await response.text()]).toEqual([200, tenant]);
    stopped.open();
    await disposed;
    expect(log.mock.calls.flat()).toEqual(lines);
  });
});

describe('a tenant whose container has stopped', () => {
  let root: Container;
  let tenants: Tenants;
  let log: jest.SpyInstance;
  const lines = () => log.mock.calls.flat();
  const request = async (tenant: string) =>
    (await tenants.containerOf(tenant)).runInScope((scope) => scope.resolve(Site));

  beforeEach(() => {
    log = jest.spyOn(console, 'log').mockImplementation(() => {});
    root = createContainer({ modules: [common], providers: [Tenants], strict: true });
    tenants = root.resolve(Tenants);
  });
  afterEach(() => root.dispose());

  test('is built again after its onRun failed, and the others are left alone', async () => {
    const [broken, reported] = [gate(), gate()];
    const error = jest.spyOn(console, 'error').mockImplementation(reported.open);
    jest
      .spyOn(Site.prototype, 'watch')
      .mockImplementationOnce(() => broken.passed.then(() => Promise.reject(Error('lost'))));
    const [north, south] = [await request('north'), await request('south')];

    broken.open();
    await reported.passed;
    expect(await request('north')).not.toBe(north);
    expect(await request('south')).toBe(south);
    expect(lines()).toEqual(['opened north', 'opened south', 'closed north', 'opened north']);
    expect(error).toHaveBeenCalledTimes(1);
  });

  test('is built again after its start failed', async () => {
    jest.spyOn(Site.prototype, 'open').mockRejectedValueOnce(Error('down'));
    await expect(request('north')).rejects.toThrow('down');
    expect(await request('north')).toBe(await request('north'));
    expect(lines()).toEqual(['closed north', 'opened north']);
  });

  test('is built again after an eviction whose disposer failed', async () => {
    const first = await request('north');
    jest.spyOn(Site.prototype, 'close').mockRejectedValueOnce(Error('stuck'));
    await expect(tenants.evict('north')).rejects.toThrow('stuck');
    expect(await request('north')).not.toBe(first);
  });

  test.each([
    ['evict', () => tenants.evict('north')],
    ['its own dispose', async () => (await tenants.containerOf('north')).dispose()],
  ])('by %s is built once for all who wait, when the old one has closed', async (_, stop) => {
    const first = await request('north');
    const [closing, closed] = [gate(), gate()];
    jest.spyOn(Site.prototype, 'close').mockImplementationOnce(() => {
      closing.open();
      return closed.passed;
    });
    const stopped = stop();
    await closing.passed;

    const waiting = Promise.all([request('north'), request('north')]);
    await turn();
    expect(lines()).toEqual(['opened north']);
    closed.open();
    const [one, other] = await waiting;
    await stopped;
    expect(one).not.toBe(first);
    expect(other).toBe(one);
    expect(await request('north')).toBe(one);
  });
});
