// All that the adapter relies on beyond the public API of Hono and its Node server.
import type { Context, Next } from 'hono';
import type { StreamingApi } from 'hono/utils/stream';
import { inPlaceOf, readSymbol } from '../internals.js';

type Handler = (context: Context, next: Next) => unknown;

/** What a router found: for each handler, a pair of the handler and its route. */
type MatchResult = readonly [readonly (readonly [[Handler, unknown], unknown])[]];

/** The pairs and prototypes that are done. Another library may since have wrapped our wrapper. */
const wrapped = new WeakSet<object>();
let matchKey: symbol | undefined;

/**
 * Has the `next` of the request's later middleware go through `callNext`. Hono shows its list of
 * them from version 4.8, through the one getter of `c.req` whose key is a symbol. This says whether
 * it did.
 */
export function wrapLaterMiddleware(
  { req }: Context,
  callNext: (context: Context, next: Next) => Promise<void>,
): boolean {
  if (!matchKey || !(matchKey in req)) {
    [matchKey] = Object.getOwnPropertySymbols(Object.getPrototypeOf(req));
  }
  const matches =
    matchKey && (req as unknown as Record<symbol, MatchResult | undefined>)[matchKey]?.[0];
  if (!Array.isArray(matches)) return false;
  for (let index = req.routeIndex + 1; index < matches.length; index++) {
    const pair = (matches as MatchResult[0])[index]![0];
    if (wrapped.has(pair)) continue;
    const [handler] = pair;
    pair[0] = inPlaceOf(handler, (context, next) =>
      handler(context, () => callNext(context, next)),
    );
    wrapped.add(pair);
  }
  return true;
}

/** Calls `listener` just before each later handler, which is when Hono sets `routeIndex`. */
export function beforeEachHandler({ req }: Context, listener: () => void): void {
  let index = req.routeIndex;
  Object.defineProperty(req, 'routeIndex', {
    get: () => index,
    set(next: number) {
      index = next;
      listener();
    },
  });
}

/** Calls `listener` each time that a handler has set the response. It may set another. */
export function afterEachResponse(context: Context, listener: () => void): void {
  const prototype = Object.getPrototypeOf(context) as Context;
  let isInListener = false;
  Object.defineProperty(context, 'res', {
    configurable: true,
    get: () => Reflect.get(prototype, 'res', context),
    set(response: Response | undefined) {
      Reflect.set(prototype, 'res', response, context);
      if (!response || isInListener) return;
      isInListener = true;
      try {
        listener();
      } finally {
        isInListener = false;
      }
    },
  });
}

/** Whether the Node server has the whole body at hand. Touching `body` would cost its fast path. */
export function hasPlainBody(response: Response): boolean {
  const cache = readSymbol(response, 'cache');
  return Array.isArray(cache) && !isWebStream(cache[1]);
}

function isWebStream(body: unknown): body is ReadableStream {
  return typeof (body as Partial<ReadableStream> | null)?.getReader === 'function';
}

/** What to call when the callback behind a body has ended. */
const onClose = new WeakMap<ReadableStream, () => void>();
let watching = false;

/**
 * Tells `begin` of each callback of `stream`, `streamText` and `streamSSE`, and calls what `begin`
 * returned when that callback has ended. These helpers drop the callback's promise, but they pass
 * their body to `c.newResponse`, and call `close` on their stream at the end.
 */
export function watchStreamCallbacks(context: Context, begin: () => () => void): void {
  const newResponse = context.newResponse as (...args: unknown[]) => Response;
  context.newResponse = (...args: unknown[]) => {
    const [body] = args;
    // Middleware passes on an earlier body together with its response, and a helper passes none.
    if (isWebStream(body) && args.length === 1) {
      watchEveryCopy();
      const [earlier, end] = [onClose.get(body), begin()];
      onClose.set(body, () => (earlier?.(), end()));
    }
    return newResponse(...args);
  };
}

/** Says that nothing more will write this body, as when it has been read to its end. */
export function endStreamCallback(body: ReadableStream): void {
  onClose.get(body)?.();
}

/** Hono has one class for `require` and another for `import`. Any other gives no sign of its end. */
function watchEveryCopy(): void {
  if (watching) return;
  watching = true;
  type Exports = { StreamingApi: typeof StreamingApi };
  // Hono is an optional peer, so this file has to load, and to bundle, without it.
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    watchClose((require('hono/utils/stream') as Exports).StreamingApi);
  } catch {
    // The other copy may still be there.
  }
  import('hono/utils/stream').then((module) => watchClose(module.StreamingApi)).catch(() => {});
}

function watchClose({ prototype }: { prototype: Pick<StreamingApi, 'close'> }): void {
  if (wrapped.has(prototype)) return;
  wrapped.add(prototype);
  const { close } = prototype;
  prototype.close = function (this: StreamingApi) {
    endStreamCallback(this.responseReadable);
    return close.call(this);
  };
}
