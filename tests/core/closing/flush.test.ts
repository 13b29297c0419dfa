// A stream is flushed whatever a test has done to the timers.
import { createContainer, provide } from 'unthread';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';

function owning<T>(useFactory: () => T) {
  const app = createContainer({ providers: [provide('it', { useFactory })] });
  return { app, it: app.resolve<T>('it') };
}

describe('under fake timers that no test advances', () => {
  // Node's streams themselves need the real nextTick.
  beforeEach(() => jest.useFakeTimers({ doNotFake: ['nextTick'] }));
  afterEach(() => jest.useRealTimers());

  test('a file gets all that was written, and no timer is left', async () => {
    const folder = fs.mkdtempSync(join(tmpdir(), 'unthread-'));
    const { app, it } = owning(() => fs.createWriteStream(join(folder, 'log')));
    it.write('all of it');
    await app.dispose();
    expect([fs.readFileSync(it.path, 'utf8'), jest.getTimerCount()]).toEqual(['all of it', 0]);
    fs.rmSync(folder, { recursive: true });
  });

  test('a transform whose reader leaves during the flush is closed', async () => {
    const { app, it } = owning(() => new PassThrough());
    const reader = it.pipe(new PassThrough());
    for (let count = 0; count < 10; count++) it.write(Buffer.alloc(100_000));
    const disposed = app.dispose();
    while (!it.writableEnded) await null;
    it.unpipe(reader);
    await disposed;
    expect(it.destroyed).toBe(true);
  });
});
