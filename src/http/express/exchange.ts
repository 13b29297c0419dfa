// One Express request, whose scope is held by each middleware and handler that it passes.
import type { Request, Response } from 'express';
import { nextTurn } from '../../shared/timers.js';
import { printError } from '../../shared/warn.js';
import { isPromise } from '../exchange.js';
import type { Step } from '../internals.js';
import { NodeExchange } from '../node/exchange.js';
import { catchesRejections, type StepCaller } from './internals.js';

export class ExpressExchange extends NodeExchange<Request> implements StepCaller {
  /** How many steps have begun and not called `next`. One of them owes the answer. */
  #owing = 0;
  /** The step that began last, until it calls `next`. */
  #latest: Step | undefined;
  /** That step has returned from its `async` function with no answer, after the client left. */
  #gaveUp = false;

  constructor(request: Request, response: Response) {
    super(request, request, response);
  }

  describe(): string {
    const { method, baseUrl, originalUrl = '' } = this.subject;
    const route = this.subject.route as { path: unknown } | undefined;
    const path = route ? `${baseUrl}${String(route.path)}` : originalUrl.split('?')[0];
    return `${method} ${path}${this.#latest?.name ? ` (in ${this.#latest.name})` : ''}`;
  }

  callStep(step: Step, args: unknown[], nextIndex: number): unknown {
    const next = args[nextIndex] as Step;
    let passed: { error: unknown } | undefined;
    const passOn = (error: unknown) => {
      if (!passed) this.#passedOn();
      passed = { error };
    };
    args[nextIndex] = (error: unknown) => (passOn(error), this.resume(() => next(error)));

    this.#owing++;
    this.#latest = step;
    this.#gaveUp = false;
    // An `end` that middleware has put in front may take the answer long before Node's sees it.
    if (Object.hasOwn(this.response, 'end')) this.watchForEnd();
    const heardBefore = this.request.aborted ? this.request.listeners('aborted') : undefined;
    let result: unknown;
    try {
      result = this.resume(() => step(...args));
    } catch (error) {
      passOn(error);
      throw error;
    }
    if (heardBefore) this.#tellLateReader(heardBefore);
    // express-ws upgrades first, and marks the request when the socket reaches a route.
    if (this.upgrading && (this.request as { wsHandled?: boolean }).wsHandled) this.answer();
    if (!isPromise(result)) return result;

    this.hold();
    return result.then(
      (value) => {
        this.release();
        if (!passed) this.#returned(step);
        return value;
      },
      (error: unknown) => {
        this.release();
        const handled = passed?.error === error;
        passOn(error);
        if (catchesRejections(this.subject)) throw error;
        // On Express 4 the rejection stays unhandled, unless a wrapper may have dealt with it.
        if (handled) return;
        if (!this.response.writableEnded) throw error;
        printError('A handler failed, and its response has been ended:', error);
      },
    );
  }

  /**
   * The body parser of Express 4.17 would wait for ever on a body that is already lost. This tells it
   * of the loss as a later one would, and so it fails as the parsers of later versions do.
   */
  #tellLateReader(heardBefore: unknown[]): void {
    const { request } = this;
    if (request.listenerCount('data') === 0) return;
    for (const listener of request.listeners('aborted') as Step[]) {
      if (!heardBefore.includes(listener)) this.run(() => listener.call(request));
    }
  }

  /**
   * An `async` step that returns after its client has left has most likely given up. It may yet have
   * left a callback to go on, so the scope waits for that, but a shutdown does not.
   */
  #returned(step: Step): void {
    if (!this.hungUp && !this.request.socket?.destroyed) return;
    this.#gaveUp ||= this.#latest === step;
    if (this.response.headersSent || (this.#gaveUp && this.stopping)) this.answer();
  }

  protected override onStopping(): void {
    super.onStopping();
    if (this.#gaveUp) this.answer();
  }

  protected override onOver(ended: boolean): void {
    super.onOver(ended);
    if (this.hungUp && this.#owing === 0) this.#awaitNextStep();
  }

  /** A handler may be waiting for 'drain', or for the rest of the body, and neither will come. */
  protected override mayBeStuck(): boolean {
    return this.response.headersSent || !this.request.complete;
  }

  #passedOn(): void {
    this.#owing--;
    this.#latest = undefined;
    if (this.hungUp || this.response.writableEnded) this.#awaitNextStep();
  }

  /** Holds the scope until the next step has begun. If there is none, the request is answered. */
  #awaitNextStep(): void {
    this.hold();
    // Express leaves a router in a later turn, which it asks for after this has.
    nextTurn(() =>
      nextTurn(() => {
        if (this.#owing === 0) this.answer();
        this.release();
      }),
    );
  }
}
