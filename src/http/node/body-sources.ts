// The Node streams that feed a response, and whether the code behind them may still be running.
import type { Duplex, Readable } from 'node:stream';

/** A stream, with the one internal that is read: whether a call of its `read` is under way. */
type Source = Readable &
  Partial<Pick<Duplex, 'write' | 'writableEnded'>> & {
    readonly _readableState?: { reading?: boolean };
  };

/** The streams behind one response. */
export class BodySources {
  readonly #streams = new Set<Source>();
  /** A stream in the middle of a chain closed before it could say what fed it. */
  #startUnknown = false;

  add(stream: Source): void {
    if (this.#streams.has(stream)) return;
    this.#streams.add(stream);
    // Being unpiped is the only way in which a stream such as gzip tells what feeds it.
    stream.on('unpipe', (upstream: Source) => {
      if (this.#streams.has(upstream)) return;
      this.#startUnknown ||= upstream.closed && isFed(upstream);
      this.add(upstream);
    });
  }

  /** Whether one of them had more to send. */
  get unfinished(): boolean {
    return [...this.#streams].some((stream) => !stream.readableEnded);
  }

  /**
   * Whether code may still be running for one of them.
   *
   * @param answered - The handler has shown that it will write no more.
   */
  busy(answered: boolean): boolean {
    return this.#startUnknown || [...this.#streams].some((stream) => isBusy(stream, answered));
  }
}

/** Whether other code was still writing into the stream. */
function isFed(stream: Source): boolean {
  return typeof stream.write === 'function' && !stream.writableEnded;
}

function isBusy(stream: Source, answered: boolean): boolean {
  // A generator that is being torn down has its `finally` still to run.
  if (stream.destroyed) return stream.closed === false;
  if (typeof stream.write === 'function') return isFed(stream) && !answered;
  // One that is left alone reads on until its buffer is full.
  return stream._readableState?.reading === true;
}
