// The source of one container's STOPPING signal. The containers above refer to it weakly, so a child
// that is dropped can be collected. Once the signal is in use, they keep it, though not the child.

/** The signals beneath a container. The value is the same as the key's, for one that is to be kept. */
export class Followers extends Map<Pick<WeakRef<StopSignal>, 'deref'>, StopSignal | undefined> {
  private sweepAt = 64;

  /** Drops the entries of those that were collected, each time that the map has doubled. */
  sweep(): void {
    if (this.size < this.sweepAt) return;
    for (const ref of this.keys()) if (!ref.deref()) this.delete(ref);
    this.sweepAt = 64 + 2 * this.size;
  }
}

export class StopSignal {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private readonly ref = typeof WeakRef === 'function' ? new WeakRef(this) : { deref: () => this };
  isAborted = false;

  constructor(private readonly above: readonly Followers[]) {
    allowManyListeners(this.signal);
    for (const followers of above) followers.set(this.ref, undefined).sweep();
    if (!above.length) return;
    onFirstUse(this.signal, () => above.forEach((followers) => followers.set(this.ref, this)));
  }

  abort(): void {
    this.isAborted = true;
    this.controller.abort();
    for (const followers of this.above) followers.delete(this.ref);
  }
}

/** No API tells whether a signal has listeners, or is part of an `AbortSignal.any`. Both begin with a use of it. */
function onFirstUse(signal: AbortSignal, listener: () => void): void {
  const prototype = Object.getPrototypeOf(signal) as object;
  const used = () => (Object.setPrototypeOf(signal, prototype), listener(), signal);
  const watcher = new Proxy(Object.create(prototype) as object, {
    get: (_, key): unknown => Reflect.get(used(), key),
    set: (_, key, value) => Reflect.set(used(), key, value),
  });
  Object.setPrototypeOf(signal, watcher);
}

/** Every open event stream listens to it, and Node would take more than ten for a leak. */
function allowManyListeners(signal: AbortSignal): void {
  const limit = Object.getOwnPropertySymbols(signal).find(
    ({ description }) => description === 'events.maxEventTargetListeners',
  );
  if (limit) Reflect.set(signal, limit, Infinity);
}
