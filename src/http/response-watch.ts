import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { onResponseClose } from './response-close.js';

/**
 * Calls `release` when a Node response has closed and the app has finished with it. After a hang-up
 * the app is still at work, until it ends the response, pipes into it, or `timeout` has passed.
 */
export class ResponseWatch {
  #hungUp = false;
  #answered = false;
  #source: Readable | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly timeout: number,
    private readonly release: () => void,
  ) {
    response.on('pipe', (source: Readable) => {
      this.#source = source;
      this.answer();
    });
    onResponseClose(request, response, () => {
      // The app's own listeners for 'close' come after this one, and may need the scope.
      if (response.writableEnded) process.nextTick(release);
      else this.#hangUp();
    });
  }

  /** Says that the app will do no more for this response. */
  answer(): void {
    this.#answered = true;
    if (this.#hungUp) setImmediate(() => this.#finish());
  }

  #hangUp(): void {
    this.#hungUp = true;
    this.#timer = setTimeout(this.release, this.timeout).unref();
    if (this.#answered || this.response.errored) return this.answer();
    // A closed response emits no more events, so the calls themselves are the only sign.
    for (const method of ['end', 'destroy'] as const) {
      const original = this.response[method].bind(this.response) as (...args: unknown[]) => never;
      this.response[method] = (...args: unknown[]) => {
        this.answer();
        return original(...args);
      };
    }
  }

  #finish(): void {
    const done = () => {
      clearTimeout(this.#timer);
      this.release();
    };
    // A source that is being torn down, such as a generator, may still be using the scope.
    if (this.#source?.destroyed && this.#source.closed === false) this.#source.once('close', done);
    else done();
  }
}
