/** @jest-environment jsdom */
// Under jsdom a timer is a number, and AbortSignal is the window's.
import { createContainer, STOPPING } from 'unthread/core';
import { runApp } from 'unthread/node';

test('under jsdom runApp waits out its delay and shuts down', async () => {
  const app = createContainer();
  const running = runApp(app, { drainDelay: 5, startTimeout: 60_000 });
  await app.start();
  process.emit('SIGTERM');
  expect(app.resolve(STOPPING).aborted).toBe(true);
  await running;
  expect(() => app.createScope()).toThrow(/disposed/);
});
