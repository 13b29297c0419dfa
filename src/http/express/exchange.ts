// One Express request and its response, and what holds their scopes.
import type { Request, Response } from 'express';
import { token, type Container, type OptionalToken } from 'unthread/core';
import { emitInScope } from '../node/emit-in-scope.js';
import { ResponseWatch } from '../node/response-watch.js';
import { isPromise, ScopeLease, type LeaseOwner, type Release } from '../scope-lease.js';
import { catchesRejections, type Step, type StepCaller } from './internals.js';

/** The Express request, bound in each request's scope. */
export const REQUEST: OptionalToken<Request> = token<Request>('request', { perScope: true });

interface Opened {
  readonly lease: ScopeLease<Request>;
  readonly watch: ResponseWatch;
}

/** A request has a scope for each container that it meets. All of them last as long as it does. */
export class Exchange implements StepCaller {
  readonly #opened = new Map<Container, Opened>();
  /** That of the middleware that the request passed last. */
  #current!: Opened;
  /** How many steps have begun and not called `next`. One of them owes the answer. */
  #steps = 0;

  constructor(
    private readonly request: Request,
    private readonly response: Response,
  ) {}

  /** Makes the request's scope from this container the current one, and opens it if need be. */
  enter(owner: LeaseOwner<Request>): void {
    this.#current = this.#opened.get(owner.container) ?? this.#open(owner);
    this.request.scope = this.#current.lease.scope;
  }

  #open(owner: LeaseOwner<Request>): Opened {
    const { request, response } = this;
    const lease = new ScopeLease(owner, request);
    lease.scope.bind(REQUEST, request);
    // A handler may be waiting for 'drain', or for the rest of the body, and neither will come.
    lease.mayBeStuck = () => response.headersSent || !request.complete;
    const opened = { lease, watch: new ResponseWatch(request, response, lease, this) };
    if (this.#opened.size === 0) {
      emitInScope(request, this);
      emitInScope(response, this);
    }
    this.#opened.set(owner.container, opened);
    return opened;
  }

  run<Result>(fn: () => Result): Result {
    return this.#current ? this.#current.lease.run(fn) : fn();
  }

  call<Result>(fn: () => Result): Result {
    const result = this.run(fn);
    return isPromise(result) ? (result.finally(this.#hold()) as Result) : result;
  }

  callStep(step: Step, args: unknown[], nextIndex: number): unknown {
    const next = args[nextIndex] as Step;
    let passed: { error: unknown } | undefined;
    const passOn = (error: unknown) => {
      if (!passed) this.#stepPassedOn();
      passed = { error };
    };
    args[nextIndex] = (error: unknown) => (
      passOn(error),
      this.#current.lease.resume(() => next(error))
    );

    this.#steps++;
    for (const { watch } of this.#opened.values()) watch.watchForEnd();
    let result: unknown;
    try {
      result = this.#current.lease.resume(() => step(...args));
    } catch (error) {
      passOn(error);
      throw error;
    }
    // express-ws upgrades first, and marks the request when the socket reaches a route.
    if ((this.request as { wsHandled?: boolean }).wsHandled) this.#answer();
    if (!isPromise(result)) return result;

    const outcome = result.then(
      (value) => {
        // The handler was streaming, saw the client leave, and has returned.
        if (!passed && this.#current.watch.hungUp && this.response.headersSent) this.#answer();
        return value;
      },
      (error: unknown) => {
        const handled = passed?.error === error;
        passOn(error);
        if (catchesRejections(this.request)) throw error;
        // On Express 4 the rejection stays unhandled, unless a wrapper may have dealt with it.
        if (handled) return;
        if (!this.response.writableEnded) throw error;
        console.error('A handler failed, and its response has been ended:', error);
      },
    );
    return outcome.finally(this.#hold());
  }

  /** Holds the scope until the next step has begun. If there is none, the request is answered. */
  #stepPassedOn(): void {
    const responseHolds = !this.response.writableEnded && !this.#current.watch.hungUp;
    if (--this.#steps > 0 && responseHolds) return;
    const release = responseHolds ? undefined : this.#hold();
    // Express leaves a router in a later turn, which it asks for after this has.
    setImmediate(() =>
      setImmediate(() => {
        if (this.#steps === 0) this.#answer();
        release?.();
      }),
    );
  }

  #hold(): Release {
    const releases = Array.from(this.#opened.values(), ({ lease }) => lease.hold());
    return () => releases.forEach((release) => release());
  }

  #answer(): void {
    for (const { watch } of this.#opened.values()) watch.answer();
  }
}
