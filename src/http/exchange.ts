// One request and its response, with the rule that all the adapters share for when its scope ends.
//
// The response holds the scope, and so does each piece of code that runs for the request. When the
// last hold is released, the scope is disposed. An adapter's job is only to take the holds.
import type { OptionalToken, Scope } from 'unthread/core';
import { NONE } from '../shared/collections.js';
import { afterThisCall, cancellablePause, setLimit } from '../shared/timers.js';
import { printError, warn } from '../shared/warn.js';
import type { Mounting } from './mounting.js';

/** Gives up one hold. Later calls do nothing. */
export type Release = () => void;

/** What a shutdown needs of a request's connection. */
export interface Connection {
  /** Whether the response has no end of its own, as an event stream or a WebSocket has none. */
  readonly endless: boolean;
  /** Has the connection closed after this response, and not kept alive. */
  closeAfterResponse?(): void;
  /** Ends a response that is under way. */
  cutOff(): void;
}

interface Opened {
  readonly mounting: Mounting<never>;
  readonly scope: Scope;
}

/** How long a shutdown waits for a sign from an event stream whose client has left, in ms. */
const WHEN_STOPPING = 1000;

/** A request has a scope for each container that it meets, and all of them end together. */
export abstract class Exchange<Subject = unknown> {
  /** The scope that the request's code runs in now. */
  scope!: Scope;
  /** Whether the disposal has begun. */
  ended = false;
  /** Is called when the disposal is over, however it went. */
  onDisposed: (() => void) | undefined;
  connection: Connection | undefined;
  protected stopping = false;
  protected hangUpTimeout = 0;
  protected outcome: 'sent' | 'lost' | undefined;
  #opened: readonly Opened[] = NONE;
  /** The first hold is the response's, until {@link responseOver}. */
  #holds = 1;
  #awaitingSign: Set<Release> | undefined;
  #cancelLimit: (() => void) | undefined;

  /**
   * @param subject - What the app's `onError` is given.
   * @param ambient - `false` turns `use` off.
   */
  constructor(
    protected readonly subject: Subject,
    readonly ambient = true,
  ) {}

  /** The method and the route, and the code that the request is waiting for where that is known. */
  abstract describe(): string;

  /** Makes the scope from this mounting's container current. In a shutdown it throws `DISPOSED`. */
  enter<T>(mounting: Mounting<Subject>, token: OptionalToken<T>, request: T): void {
    const known = this.#opened.find((each) => each.mounting.container === mounting.container);
    if (known || this.ended) return void (this.scope = known?.scope ?? this.scope);
    this.scope = mounting.container['~beginWork']({
      onShutdown: (step) => (step === 'closing' ? this.connection?.cutOff() : this.onStopping()),
      describe: () => this.describe(),
      onError: (error) => void this.#report(mounting, error, "A request's waitUntil failed"),
    });
    const opened = { mounting, scope: this.scope };
    this.#opened = this.#opened.length === 0 ? [opened] : [...this.#opened, opened];
    this.hangUpTimeout = Math.max(this.hangUpTimeout, mounting.hangUpTimeout);
    this.scope.bind(token, request);
  }

  /** Gives the request its connection, for a shutdown to close. */
  connect(connection: Connection): void {
    this.connection = connection;
    if (this.stopping) connection.closeAfterResponse?.();
  }

  /** Holds the scope for work whose end is sure to be seen, until one call of {@link release}. */
  hold(): void {
    this.#holds++;
  }

  release(): void {
    // A framework starts the next step in the same turn as the last one settles, so look again then.
    if (--this.#holds === 0) afterThisCall(() => this.#holds === 0 && this.end());
  }

  /**
   * Holds the scope for work that may end without a sign, such as a callback that is never called.
   * Once the response is over, the hold lasts `hangUpTimeout` at most.
   */
  holdForSign(): Release {
    const waiting = (this.#awaitingSign ??= new Set());
    const release = () => void (waiting.delete(release) && this.release());
    waiting.add(release);
    this.hold();
    if (this.outcome) this.#startTimer();
    return release;
  }

  /** Releases the response's hold, which may dispose the scope at once. Later calls do nothing. */
  protected responseOver(outcome: 'sent' | 'lost'): void {
    if (this.outcome) return;
    this.outcome = outcome;
    if (--this.#holds === 0) this.end();
    else this.#startTimer();
  }

  /** Calls `fn` beneath the scope. If that is disposed, `fn` still runs, and `use` says so. */
  run<Result>(fn: () => Result, scope = this.scope): Result {
    return this.ambient ? scope['~enter'](fn) : fn();
  }

  /** The same for the next step of the request, where the app's own `other.run(next)` counts. */
  resume<Result>(fn: () => Result): Result {
    return this.ambient ? this.scope['~enter'](fn, true) : fn();
  }

  /** Like {@link run}, and holds the scope for a promise from `fn`, whose rejection stays unhandled. */
  call<Result>(fn: () => Result, scope = this.scope): Result {
    const result = this.run(fn, scope);
    if (!isPromise(result)) return result;
    this.hold();
    return result.finally(() => this.release()) as Result;
  }

  /** Disposes the scope now, whatever holds it. */
  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.#cancelLimit?.();
    let left = this.#opened.length;
    const onDisposed = () => --left === 0 && this.onDisposed?.();
    for (const { mounting, scope } of this.#opened) {
      const report = (error: unknown) =>
        this.#report(mounting, error, "The request's scope failed to dispose").then(onDisposed);
      void scope.dispose().then(onDisposed, report);
    }
  }

  /** Is called when a shutdown begins, or as the scope opens during one. */
  protected onStopping(): void {
    if (this.stopping) return;
    this.stopping = true;
    if (!this.outcome) this.connection?.closeAfterResponse?.();
    else if (this.connection?.endless) this.#startTimer();
  }

  /** Whether the code that still runs may be waiting on the lost connection, and so never end. */
  protected mayBeStuck(): boolean {
    return false;
  }

  /** Where an error goes if the app has no `onError`. */
  protected log(summary: string, error: unknown): void {
    printError(`${summary}:`, error);
  }

  #startTimer(): void {
    if (this.ended) return;
    this.#cancelLimit?.();
    const hurried = this.stopping && this.connection?.endless && this.hangUpTimeout > WHEN_STOPPING;
    const giveUp = () => {
      this.#awaitingSign?.forEach((release) => release());
      if (!hurried && this.#holds > 0 && this.outcome === 'lost') this.#warnOfHandler();
    };
    this.#cancelLimit = hurried
      ? cancellablePause(giveUp, WHEN_STOPPING, true)
      : setLimit(giveUp, this.hangUpTimeout);
  }

  #warnOfHandler(): void {
    // A shutdown has closed the scope, and has said so.
    if (this.scope['~standing']().isClosed) return;
    const stuck = this.mayBeStuck();
    const fate = stuck
      ? 'It may be waiting on the lost connection, so its scope is disposed now.'
      : 'Its scope stays open until it ends.';
    warn({
      message: `A handler is still running ${this.hangUpTimeout} ms after its client hung up: ${this.describe()}. ${fate} Make it stop when the client leaves, or raise hangUpTimeout.`,
    });
    if (stuck) this.end();
  }

  async #report({ onError }: Mounting<never>, error: unknown, summary: string): Promise<void> {
    try {
      await (onError ? onError(error, this.subject as never) : this.log(summary, error));
    } catch (failure) {
      printError('onError failed:', failure, '\nIt was given:', error);
    }
  }
}

/** True of a real promise only. Calling `then` on a query builder would run its query. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return (value as Promise<unknown> | undefined)?.[Symbol.toStringTag] === 'Promise';
}
