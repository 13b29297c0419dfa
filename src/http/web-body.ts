// Holds a request's scope while a web stream is sent as the body of its response.
import { cancellablePause } from '../shared/timers.js';
import type { Exchange } from './exchange.js';

/** How long a body whose client has left may go unread before it is stopped, in ms. */
const UNREAD = 100;

/** Stands in for a body, so that its source runs in the scope and its end can be seen. */
export class WebBody {
  /** What to send in place of the source. */
  readonly stream: ReadableStream<Uint8Array>;
  /** Settles once nothing more will be sent, and says whether the source came to its end. */
  readonly over: Promise<boolean>;
  readonly #cancel: (reason: unknown) => Promise<void>;
  /** Whether the stream is waiting for its reader, and not for its source. */
  #awaitsReader = true;
  #hasLostClient = false;
  #cancelPause: (() => void) | undefined;

  /** @param readAhead - How many chunks to read before anyone asks for them. */
  constructor(exchange: Exchange, source: ReadableStream<Uint8Array>, readAhead: number) {
    let onOver: (reachedEnd: boolean) => void;
    this.over = new Promise((resolve) => (onOver = resolve));
    const reader = source.getReader();
    const { scope } = exchange;
    const release = exchange.holdForSign();
    let whole = false;
    let cancelled: { reason: unknown; finished: Promise<void> } | undefined;

    this.#cancel = (reason) => {
      if (whole) return Promise.resolve();
      if (cancelled) return cancelled.finished;
      this.#awaitReader(false);
      cancelled = {
        reason,
        finished: exchange.run(() => reader.cancel(reason), scope).finally(release),
      };
      onOver(false);
      return cancelled.finished;
    };
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>) => {
      this.#awaitReader(false);
      try {
        const chunk = await exchange.run(() => reader.read(), scope);
        // A body that was cut short must not look whole.
        if (cancelled) return controller.error(cancelled.reason);
        if (!chunk.done) return (this.#awaitReader(true), controller.enqueue(chunk.value));
        controller.close();
      } catch (error) {
        controller.error(error);
      }
      whole = true;
      onOver(true);
      release();
    };
    this.stream = new ReadableStream({ pull, cancel: this.#cancel }, { highWaterMark: readAhead });
  }

  /** Stops the source. Nobody is left to hear if that fails. */
  abandon(reason: unknown): void {
    this.#cancel(reason).catch(() => {});
  }

  /** Stops the source if nobody has begun to read it, as when middleware has dropped the body. */
  abandonIfUnread(): void {
    if (!this.stream.locked) this.abandon(new Error('The body of the response was never sent.'));
  }

  /**
   * Says that the client has left. Some versions of Hono's server then stop reading and never cancel,
   * so the source is stopped if it goes unread. Middleware that reads on still gets all of it.
   */
  loseClient(): void {
    this.#hasLostClient = true;
    this.#awaitReader(this.#awaitsReader);
  }

  #awaitReader(isWaiting: boolean): void {
    this.#awaitsReader = isWaiting;
    this.#cancelPause?.();
    if (!isWaiting || !this.#hasLostClient) return;
    const stop = () => this.abandon(new Error('The client has hung up.'));
    this.#cancelPause = cancellablePause(stop, UNREAD, true);
  }
}
