// Wraps each hook and handler that Fastify calls, so that it runs in its request's scope and holds it.
import type { FastifyReply } from 'fastify';
import type { Release } from '../scope-lease.js';
import { exchangeOf, type Exchange } from './exchange.js';
import type { Step, StepKind } from './internals.js';

type Call = (exchange: Exchange, step: Step, args: unknown[]) => unknown;

const wrapped = new WeakSet<object>();

/** Marks a function as one that needs no wrapping. */
export function asWrapped<Fn extends object>(fn: Fn): Fn {
  wrapped.add(fn);
  return fn;
}

const CALLS: Record<StepKind, Call> = {
  onRequest: callEarlyHook,
  preParsing: callEarlyHook,
  preValidation: callEarlyHook,
  preHandler: callEarlyHook,
  handler: callHandler,
  errorHandler: callHandler,
  preSerialization: callLateHook,
  onError: callLateHook,
  onSend: callLateHook,
  onResponse: callLateHook,
  onTimeout: callLateHook,
  onRequestAbort: callLateHook,
};

/** Fastify has bound `step` already, so it needs no `this`. */
export function wrapStep(step: Step, kind: StepKind): Step {
  if (wrapped.has(step)) return step;
  const call = CALLS[kind];
  const requestIndex = kind === 'errorHandler' ? 1 : 0;
  const wrapper: Step = (...args) => {
    const exchange = exchangeOf(args[requestIndex]);
    return exchange ? call(exchange, step, args) : step(...args);
  };
  // Tracing plugins and printRoutes show the name.
  return asWrapped(Object.defineProperty(wrapper, 'name', { value: step.name }));
}

/** A hook before the handler may reply and never call `done`, so the reply is its sign. */
function callEarlyHook(exchange: Exchange, hook: Step, args: unknown[]): unknown {
  const done = args.pop() as Step;
  const doneInScope: Step = (...results) => exchange.lease.resume(() => done(...results));
  const result = exchange.lease.resume(() => hook(...args, doneInScope));
  return isThenable(result) ? holdUntilSettled(exchange, result) : result;
}

function callHandler(exchange: Exchange, handler: Step, args: unknown[]): unknown {
  const result = exchange.lease.run(() => handler(...args));
  return isThenable(result) ? holdUntilSettled(exchange, result, true) : result;
}

/** A hook that runs once there is a reply holds the scope until it calls `done`, or its promise settles. */
function callLateHook({ lease }: Exchange, hook: Step, args: unknown[]): unknown {
  const done = args.pop() as Step;
  let finished = false;
  let release: Release | undefined = undefined;
  const doneInScope: Step = (...results) => {
    finished = true;
    release?.();
    return lease.resume(() => done(...results));
  };
  const result = lease.resume(() => hook(...args, doneInScope));
  if (!isThenable(result)) {
    if (!finished) release = lease.holdForSign();
    return result;
  }
  const promise = Promise.resolve(result);
  const settle = lease.hold();
  promise.then(settle, settle);
  return promise;
}

function holdUntilSettled(exchange: Exchange, result: PromiseLike<unknown>, answers = false) {
  if (Object.is(result, exchange.reply) && exchange.reply.sent) return result;
  // A query builder runs again at each `then`, so Fastify gets this promise in its place.
  const promise = Promise.resolve(result);
  exchange.countRunning(1);
  promise.then(
    (payload) => {
      // With no payload and no client, Fastify sends nothing.
      if (answers && payload === undefined) exchange.response.answer();
      exchange.countRunning(-1);
    },
    () => exchange.countRunning(-1),
  );
  return promise;
}

/** Makes a reply serialize in its request's scope, whoever sends it, and shows who waits for it. */
export function wrapReplies(prototype: FastifyReply): void {
  const { send, then } = prototype; // eslint-disable-line @typescript-eslint/unbound-method
  if (wrapped.has(send)) return;

  prototype.send = asWrapped(function (this: FastifyReply, payload?: unknown) {
    const lease = exchangeOf(this.request)?.lease;
    return lease ? lease.run(() => send.call(this, payload)) : send.call(this, payload);
  });
  prototype.then = function (this: FastifyReply, fulfilled, rejected) {
    const exchange = exchangeOf(this.request);
    if (!exchange || this.sent) return then.call(this, fulfilled, rejected);
    exchange.countAwaitingReply(1);
    then.call(
      this,
      () => (exchange.countAwaitingReply(-1), fulfilled()),
      rejected && ((error) => (exchange.countAwaitingReply(-1), rejected(error))),
    );
  };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}
