// Node's streams dispose themselves by dropping what is not yet written. This writes it first.

/** The part of a Node stream that is used. The last two are those of a duplex. */
interface Stream {
  readonly destroyed: boolean;
  readonly writableLength?: number;
  readonly writableFinished?: boolean;
  readonly _isStdio?: boolean;
  end(): unknown;
  on(event: string, listener: (error?: Error) => void): unknown;
  readonly readableFlowing?: boolean | null;
  readonly _transform?: unknown;
}

/** A disposer to use in the place of `method`, if that is Node's own for a writable stream. */
export function flushFirst(value: object, key: PropertyKey, method: () => unknown) {
  const stream = value as Stream;
  if (stream.writableFinished === undefined || !isNodesOwn(value, key)) return undefined;
  return async () => {
    // The process's own output belongs to no container.
    if (stream._isStdio) return;
    if (stream.destroyed) return;
    const event = eventOfFlush(stream);
    if (event) {
      await new Promise((resolve, reject) => {
        stream.on('error', reject);
        for (const each of [event, 'close']) stream.on(each, resolve);
        stream.end();
      });
    }
    await method.call(value);
  };
}

/** The event that shows that all has been passed on, or `undefined` if there is nothing to wait for. */
function eventOfFlush(stream: Stream): 'end' | 'finish' | undefined {
  // What a transform gives out has nowhere to go unless something reads it.
  if (stream._transform) return stream.readableFlowing === null ? undefined : 'end';
  const isIdleSocket = stream.readableFlowing !== undefined && !stream.writableLength;
  return stream.writableFinished || isIdleSocket ? undefined : 'finish';
}

function isNodesOwn(holder: object | null, key: PropertyKey): boolean {
  while (holder && !Object.hasOwn(holder, key)) holder = Reflect.getPrototypeOf(holder);
  if (!holder || !Object.hasOwn(holder, 'constructor')) return false;
  return /^(Readable|Writable|Duplex)$/.test(holder.constructor.name);
}
