import type { Context } from 'hono';
import type { ScopeLease } from '../scope-lease.js';

/** Keeps the scope open until the response's body has been read to its end, fails or is cancelled. */
export function holdForBody(context: Context, lease: ScopeLease<Context>): void {
  const response = context.res;
  if (!response.body || response.body.locked) return;
  const reader = (response.body as ReadableStream<Uint8Array>).getReader();
  const { signal } = context.req.raw;
  const release = lease.hold();
  const finish = () => {
    signal.removeEventListener('abort', abandon);
    release();
  };
  let cancelling: Promise<void> | undefined;
  const cancel = (reason: unknown) =>
    (cancelling ??= lease.run(() => reader.cancel(reason)).finally(finish));
  // The delay lets a plain body finish. Nobody is left to hear that a source failed to stop.
  const abandon = () => void setTimeout(() => void cancel(signal.reason).catch(() => {}));

  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        try {
          const chunk = await lease.run(() => reader.read());
          if (!chunk.done) return controller.enqueue(chunk.value);
          // A body that was cut short must not look whole.
          if (cancelling) return controller.error(signal.reason);
          controller.close();
        } catch (error) {
          controller.error(error);
        }
        finish();
      },
      cancel,
    },
    // Reading ahead finds the end of a plain body, though the caller may never read it.
    { highWaterMark: 2 },
  );
  context.res = new Response(body, response);

  // Hono answers HEAD by dropping the body of a GET unread.
  if (signal.aborted || context.req.method === 'HEAD') abandon();
  else signal.addEventListener('abort', abandon);
}
