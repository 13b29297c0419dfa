// A parent aborts the STOPPING signals of its children, without holding on to the children for that.
import { createContainer, STOPPING } from 'unthread';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { rejectionOf } from '../../support/faults.js';
import { holder, ONCE, turn } from '../../support/providers.js';

const providers = [holder('taker', [STOPPING], ONCE)];

/** Gives the signal of a new child to `fn`, drops the child, and says what is left of it. */
async function dropChildOf(parent, fn: (signal: AbortSignal) => unknown = () => {}) {
  const refs = (() => {
    const child = parent.createChildContainer({ providers });
    const taker = child.resolve('taker');
    fn(taker.deps[0]);
    return Object.entries({ child, taker, signal: taker.deps[0] }).map(
      ([name, each]) => [name, new WeakRef(each)] as const,
    );
  })();
  for (let round = 0; round < 3; round++) await turn().then(() => global.gc());
  return refs.filter(([, ref]) => ref.deref()).map(([name]) => name);
}

test('a dropped child is collected with its signal, if nothing uses that', async () => {
  const app = createContainer();
  expect(await dropChildOf(app)).toEqual([]);
  await app.dispose();
});

describe.each([
  ['its parent', (app) => app],
  ['a dropped parent of its own', (app) => app.createChildContainer()],
])('beneath %s, a dropped child still tells', (_, parentIn) => {
  test.each([
    ['a listener', (signal, told) => signal.addEventListener('abort', told)],
    ['onabort', (signal, told) => (signal.onabort = told)],
    ['events.once', (signal, told) => void once(signal, 'abort').then(told)],
    ['a timer', (signal, told) => void sleep(60_000, 0, { signal }).catch(told)],
    ['AbortSignal.any', (signal, told) => (AbortSignal.any([signal]).onabort = told)],
  ])('%s', async (_, listen) => {
    const [app, told] = [createContainer(), jest.fn()];
    // Each new child makes the parent look over those before it.
    const listenAmongMany = (signal) => {
      listen(signal, told);
      for (let count = 0; count < 100; count++) app.createChildContainer().resolve(STOPPING);
    };
    expect(await dropChildOf(parentIn(app), listenAmongMany)).toEqual(['signal']);
    await app.dispose();
    await turn();
    expect(told).toHaveBeenCalledTimes(1);
  });

  test('what only holds the signal', async () => {
    const app = createContainer();
    let held;
    await dropChildOf(parentIn(app), (signal) => (held = signal));
    expect(held).toBeInstanceOf(AbortSignal);
    await app.dispose();
    expect([held.aborted, Object.getPrototypeOf(held)]).toEqual([true, AbortSignal.prototype]);
  });
});

test("a child's signal outlives its parent's rollback, and aborts with that parent", async () => {
  const onReady = () => Promise.reject(new Error('down'));
  const app = createContainer({ providers: [holder('server', [], { ...ONCE, onReady })] });
  const signal = app.createChildContainer().resolve(STOPPING);
  await rejectionOf(app.start());
  expect(signal.aborted).toBe(false);
  await app.dispose();
  expect(signal.aborted).toBe(true);
});
