// The source of one container's STOPPING signal. The containers above refer to it weakly, so a child
// that is dropped can be collected. While the signal may have listeners they keep it, but not the child.

/** A set that is looked over each time that it has doubled, which keeps the cost of that linear. */
class SweptSet<T> extends Set<T> {
  #sweepAt = 64;

  sweep(look: (member: T) => unknown): void {
    if (this.size < this.#sweepAt) return;
    this.forEach(look);
    this.#sweepAt = 64 + 2 * this.size;
  }
}

/** The signals beneath a container. */
export class Followers {
  readonly all = new SweptSet<{ deref(): StopSignal | undefined }>();
  readonly kept = new SweptSet<StopSignal>();
}

export class StopSignal {
  readonly #controller = new AbortController();
  readonly #ref = typeof WeakRef === 'function' ? new WeakRef(this) : { deref: () => this };
  readonly signal: AbortSignal = this.#controller.signal;
  isAborted = false;

  constructor(private readonly above: readonly Followers[]) {
    // Every open event stream listens to it, and Node would take more than ten for a leak.
    const limit = nodesKey(this.signal, 'events.maxEventTargetListeners');
    if (limit) Reflect.set(this.signal, limit, Infinity);
    for (const { all, kept } of above) {
      all.add(this.#ref).sweep((ref) => ref.deref() ?? all.delete(ref));
      kept.sweep((other) => isUnheard(other.signal) && other.#keepOnceUsed());
    }
    if (above.length) this.#keepOnceUsed();
  }

  /** No event tells of a new listener, or of an `AbortSignal.any`, but both begin by reading a member. */
  #keepOnceUsed(): void {
    const { signal } = this;
    const prototype = Object.getPrototypeOf(signal) as object;
    const used = () => {
      for (const { kept } of this.above) kept.add(this);
      return Object.setPrototypeOf(signal, prototype) as object;
    };
    const watcher = new Proxy(Object.create(prototype) as object, {
      get: (_, key): unknown => Reflect.get(used(), key),
      set: (_, key, value) => Reflect.set(used(), key, value),
    });
    Object.setPrototypeOf(signal, watcher);
    for (const { kept } of this.above) kept.delete(this);
  }

  abort(): void {
    this.isAborted = true;
    this.#controller.abort();
    for (const { all, kept } of this.above) {
      all.delete(this.#ref);
      kept.delete(this);
    }
  }
}

/** Whether nothing listens to `signal` or depends on it. Only Node shows that, so elsewhere it is `false`. */
function isUnheard(signal: AbortSignal): boolean {
  const events = nodesKey(signal, 'kEvents');
  const listeners = events && (Reflect.get(signal, events) as Map<string, { size: number }>);
  return !!listeners && !listeners.get('abort')?.size && !nodesKey(signal, 'kDependantSignals');
}

function nodesKey(signal: AbortSignal, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(signal).find(({ description }) => description === name);
}
