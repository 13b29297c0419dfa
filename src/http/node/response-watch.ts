// Holds a request's scope until its Node response is over and the app has finished with it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { backgroundTimer, type Lease, type Release } from '../scope-lease.js';
import { BodySources } from './body-sources.js';
import { NodeConnection } from './connection.js';
import type { Runner } from './emit-in-scope.js';
import { afterOtherListeners, hasConnection, onResponseOver } from './response-over.js';
import { followUpgrade, isUpgrade } from './web-socket.js';

type Method = (...args: unknown[]) => unknown;

/** The longest pause between two looks at streams that have yet to stop, in ms. */
const LONGEST_PAUSE = 250;

/**
 * A hang-up does not stop the app. It is taken to be at work until it has answered, which is to end
 * the response, pipe into it or upgrade it, and until the streams behind the answer have stopped.
 */
export class ResponseWatch {
  /** Whether the connection was lost before the response had been ended. */
  hungUp = false;
  #answered = false;
  #piped = false;
  #sources: BodySources | undefined;
  #releaseApp: Release | undefined;
  #timer: NodeJS.Timeout | undefined;
  #watched: { end?: Method; destroy?: Method } | undefined;

  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly lease: Lease,
    runner: Runner = lease,
  ) {
    response.on('pipe', (source: Readable) => {
      this.addSource(source);
      if (!this.hungUp) return;
      this.#piped = true;
      this.#waitForApp();
    });
    lease.connect(new NodeConnection(request, response));
    if (isUpgrade(request)) {
      const socket = hasConnection(request) ? request.socket : response.socket;
      if (socket?.once) followUpgrade(socket, lease, runner, () => this.answer());
    }
    onResponseOver(request, response, () => this.#over());
  }

  /** Says that the handler will do no more for this response. */
  answer(): void {
    this.#answered = true;
    this.#lookSoon();
  }

  /** Makes a stream count as part of the response, though it may never be piped into it. */
  addSource(stream: Readable): void {
    (this.#sources ??= new BodySources()).add(stream);
  }

  /**
   * Takes a call of `end` or `destroy` as the answer, which a closed response would not show.
   * Compression puts its own `end` in front, so this may be called again to get ahead of that.
   */
  watchForEnd(): void {
    const methods = this.response as unknown as Record<'end' | 'destroy', Method>;
    const watched = (this.#watched ??= {});
    for (const name of ['end', 'destroy'] as const) {
      const original = methods[name];
      if (original === watched[name]) continue;
      methods[name] = watched[name] = (...args) => {
        this.answer();
        return original.apply(this.response, args);
      };
    }
  }

  #over(): void {
    const { response, lease } = this;
    const ended = response.writableEnded;
    this.hungUp = !ended;
    this.#answered ||= ended || Boolean(response.errored);
    this.#piped = this.#sources?.unfinished ?? false;
    if (!ended) this.watchForEnd();
    if (!ended || this.#sources?.busy(true)) this.#waitForApp();
    const release = () => lease.responseOver(ended ? 'sent' : 'lost');
    // A Lambda may be frozen as soon as it has answered.
    if (ended && !hasConnection(this.request)) queueMicrotask(release);
    // Another turn of the event loop is dear, and needless if only this listens for what is to come.
    else if (ended && !this.#hasOtherListeners) process.nextTick(release);
    else afterOtherListeners(release);
  }

  get #hasOtherListeners(): boolean {
    const { request, response } = this;
    return response.listenerCount('close') > 1 || request.listenerCount('close') > 0;
  }

  #waitForApp(): void {
    this.#releaseApp ??= this.lease.holdForSign();
    this.#lookSoon();
  }

  #lookSoon(): void {
    if (this.#releaseApp && (this.#answered || this.#piped)) setImmediate(() => this.#look(1));
  }

  /** A stream emits nothing when it stalls, so the streams are looked at from time to time. */
  #look(pause: number): void {
    clearTimeout(this.#timer);
    if (!this.lease.ended && this.#sources?.busy(this.#answered)) {
      this.#timer = backgroundTimer(() => this.#look(Math.min(pause * 2, LONGEST_PAUSE)), pause);
    } else {
      this.#releaseApp?.();
      this.#releaseApp = undefined;
    }
  }
}
