// A request whose app writes to Node's response itself, as with Express and Fastify.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { afterThisCall, cancellablePause, nextTurn } from '../../shared/timers.js';
import { Exchange, type Release } from '../exchange.js';
import type { Step } from '../internals.js';
import { BodySources } from './body-sources.js';
import { NodeConnection } from './connection.js';
import { hasConnection, onResponseOver } from './response-over.js';
import { followUpgrade, isUpgrade } from './web-socket.js';

/** The longest pause between two looks at streams that have yet to stop, in ms. */
const LONGEST_PAUSE = 250;

/**
 * A hang-up does not stop the app. It is taken to be at work until it has answered, which is to end
 * the response, pipe into it or upgrade it, and until the streams behind the answer have stopped.
 */
export abstract class NodeExchange<Subject> extends Exchange<Subject> {
  /** Whether the connection was lost before the response had been ended. */
  protected hungUp = false;
  protected upgrading = false;
  #answered = false;
  #piped = false;
  #sources: BodySources | undefined;
  #releaseApp: Release | undefined;
  #cancelLook: (() => void) | undefined;
  #watched: { end?: Step; destroy?: Step } | undefined;

  constructor(
    subject: Subject,
    protected readonly request: IncomingMessage,
    protected readonly response: ServerResponse,
    ambient?: boolean,
  ) {
    super(subject, ambient);
  }

  /** Begins to follow the response. Call it once the first scope is open. */
  follow(): void {
    const { request, response } = this;
    response.on('pipe', (source: Readable) => {
      this.addSource(source);
      if (!this.hungUp) return;
      this.#piped = true;
      this.#waitForApp();
    });
    this.connect(new NodeConnection(request, response));
    this.upgrading = isUpgrade(request);
    if (this.upgrading) {
      const socket = hasConnection(request) ? request.socket : response.socket;
      if (socket?.once) followUpgrade(socket, this, () => this.answer());
    }
    onResponseOver(request, response, (ended) => this.onOver(ended));
  }

  /** Says that the handler will do no more for this response. */
  protected answer(): void {
    this.#answered = true;
    this.#lookSoon();
  }

  /** Makes a stream count as part of the response, though it may never be piped into it. */
  protected addSource(stream: Readable): void {
    (this.#sources ??= new BodySources()).add(stream);
  }

  /**
   * Takes a call of `end` or `destroy` as the answer, which a closed response would not show.
   * Compression puts its own `end` in front, so this may be called again to get ahead of that.
   */
  protected watchForEnd(): void {
    const methods = this.response as unknown as Record<'end' | 'destroy', Step>;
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

  protected onOver(ended: boolean): void {
    const { request, response } = this;
    this.hungUp = !ended;
    // `errored` is null after a hang-up, and what the app passed if it has called `destroy`.
    this.#answered ||= ended || ('errored' in response && response.errored !== null);
    this.#piped = this.#sources?.unfinished ?? false;
    if (!ended) this.watchForEnd();
    if (!ended || this.#sources?.busy(true)) this.#waitForApp();
    const release = () => this.responseOver(ended ? 'sent' : 'lost');
    // Listeners for the events that are still to come get the rest of this turn of the event loop.
    // A Lambda, which has no connection, may be frozen as soon as it has answered.
    const hasEventsToCome =
      !ended ||
      (hasConnection(request) &&
        (response.listenerCount('close') > 1 || request.listenerCount('close') > 0));
    if (hasEventsToCome) nextTurn(release);
    else afterThisCall(release);
  }

  #waitForApp(): void {
    this.#releaseApp ??= this.holdForSign();
    this.#lookSoon();
  }

  #lookSoon(): void {
    if (this.#releaseApp && (this.#answered || this.#piped)) nextTurn(() => this.#look(1));
  }

  /** A stream emits nothing when it stalls, so the streams are looked at from time to time. */
  #look(pause: number): void {
    this.#cancelLook?.();
    if (!this.ended && this.#sources?.busy(this.#answered)) {
      const lookAgain = () => this.#look(Math.min(pause * 2, LONGEST_PAUSE));
      this.#cancelLook = cancellablePause(lookAgain, pause);
    } else {
      this.#releaseApp?.();
      this.#releaseApp = undefined;
    }
  }
}
