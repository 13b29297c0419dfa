/** @jest-environment jsdom */
// jsdom hides the symbols by which Node's own objects are disposed.
import { createContainer, Lifecycle, provide } from 'unthread';
import { open } from 'node:fs/promises';

test('under jsdom a FileHandle that a factory opened is closed', async () => {
  const recipe = { useAsyncFactory: () => open(__filename), lifecycle: Lifecycle.Singleton };
  const app = createContainer({ providers: [provide('file', recipe)] });
  const handle = await app.resolveAsync<any>('file');
  await app.dispose();
  expect(handle.fd).toBe(-1);
});
