// Node's streams dispose themselves by dropping what is not yet written. This writes it first.
import { afterPause, setLimit } from '../../shared/timers.js';

/** How often a flush is looked at, and how long it may make no progress, in milliseconds. */
const INTERVAL = 100;
const PATIENCE = 5000;

/** The part of a Node stream that is used. */
interface Stream {
  readonly destroyed: boolean;
  readonly writableLength?: number;
  readonly writableFinished?: boolean;
  readonly readableLength?: number;
  readonly readableFlowing?: boolean | null;
  readonly bytesWritten?: number;
  readonly _handle?: { readonly writeQueueSize?: number } | null;
  readonly _isStdio?: boolean;
  readonly _transform?: unknown;
  end(): unknown;
  on(event: string, listener: (error?: Error) => void): unknown;
  listenerCount(event: string): number;
}

/** A disposer to use in the place of `method`, if that is Node's own for a writable stream. */
export function flushFirst(value: object, key: PropertyKey, method: () => unknown) {
  // It asks with `in`, as a strict proxy throws on a read of a member that it lacks.
  if (!('writableFinished' in value) || !isNodesOwn(value, key)) return undefined;
  const stream = value as Stream;
  return async () => {
    // The process's own output belongs to no container.
    if (stream._isStdio || stream.destroyed) return;
    const isStuck = hasMoreToPassOn(stream) && !(await flush(stream));
    const closed = method.call(value);
    if (!isStuck) return void (await closed);
    // A stream that is stuck may never finish closing either.
    Promise.resolve(closed).catch(() => {});
    throw new Error(
      `The stream passed nothing on for ${PATIENCE / 1000} s, so the rest was dropped.`,
    );
  };
}

function hasMoreToPassOn(stream: Stream): boolean {
  if (stream._transform) return hasReader(stream);
  const isIdleSocket = stream.readableFlowing !== undefined && !stream.writableLength;
  return !stream.writableFinished && !isIdleSocket;
}

/** What a transform gives out has nowhere to go unless something reads it. */
function hasReader(stream: Stream): boolean {
  return !!stream.readableFlowing || ['data', 'readable'].some((on) => stream.listenerCount(on));
}

/** Ends the stream. It resolves when no more can be passed on, and to `false` if it is stuck. */
function flush(stream: Stream): Promise<boolean> {
  let cancel: (() => void) | undefined;
  return new Promise<boolean>((resolve, reject) => {
    const watch = (later: (look: () => void) => void, before = '', waited = 0): void => {
      const { writableLength, readableLength, bytesWritten, _handle } = stream;
      const now = [writableLength, readableLength, bytesWritten, _handle?.writeQueueSize].join();
      if (stream._transform && !hasReader(stream)) resolve(true);
      else if (now === before && waited >= PATIENCE) resolve(false);
      else later(() => cancel && watch(later, now, now === before ? waited + INTERVAL : INTERVAL));
    };
    // The global timer keeps the process alive, but a test may have faked it. So real time counts too.
    watch((look) => (cancel = setLimit(look, INTERVAL, true)));
    watch((look) => afterPause(look, INTERVAL));
    stream.on('error', reject);
    for (const event of [stream._transform ? 'end' : 'finish', 'close']) {
      stream.on(event, () => resolve(true));
    }
    stream.end();
  }).finally(() => (cancel = void cancel?.()));
}

function isNodesOwn(holder: object | null, key: PropertyKey): boolean {
  while (holder && !Object.hasOwn(holder, key)) holder = Reflect.getPrototypeOf(holder);
  if (!holder || !Object.hasOwn(holder, 'constructor')) return false;
  return /^(Readable|Writable|Duplex)$/.test(holder.constructor.name);
}
