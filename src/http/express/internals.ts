// All that the adapter relies on beyond Express's public API.
//
// Express shows middleware nothing of the handlers after it: not their start, their `next`, nor their
// promise. Its router calls each of them through a Layer, so two methods of Layer are wrapped. They
// act as before for a request that has no scope.
import type { EventEmitter } from 'node:events';
import type { Request } from 'express';
import { inPlaceOf, unsupported, type Step } from '../internals.js';

/** Calls a step. Its `next` is at `nextIndex` in `args`. */
export interface StepCaller {
  callStep(step: Step, args: unknown[], nextIndex: number): unknown;
  run<Result>(fn: () => Result): Result;
}

/** The key under which a request that has a scope keeps its {@link StepCaller}. */
export const CALLER = Symbol('unthread.exchange');

const callerOf = (request: unknown) => (request as { [CALLER]?: StepCaller } | undefined)?.[CALLER];

interface Router {
  readonly stack?: readonly object[];
  readonly params?: Record<string, Step[]>;
}

interface Layer {
  handle: Step & Router;
  readonly route?: Router;
}

/** Layer's methods for a request and for an error, in Express 5 and in Express 4. */
const METHODS = [
  ['handleRequest', 'handle_request'],
  ['handleError', 'handle_error'],
];

/** The prototypes and `param` callbacks that are wrapped already. */
const wrapped = new WeakSet<object>();

/** Tries the Express that is installed, so that one which is laid out otherwise fails at set-up. */
export function checkExpress(): void {
  let router: Router | undefined;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is an optional peer
    router = (require('express') as typeof import('express')).Router().use(() => {});
  } catch {
    // The app has its Express from elsewhere, or a mock of it. Its first request checks that one.
  }
  if (router?.stack) requireSteps(router);
}

/** Has the steps of this request's copy of Express go through the request's caller. */
export function wrapSteps({ app }: Request): void {
  // A test may call the middleware with a made-up request, and no router.
  if (typeof app === 'function') requireSteps((app as { _router?: Router })._router ?? app.router);
}

/** Whether `app` is an Express app with one of `wanted` in it. What is in a sub-app does not show. */
export function hasMiddleware(app: object, wanted: WeakSet<object>): boolean {
  if (!('defaultConfiguration' in app)) return false;
  // On Express 4, reading `router` throws.
  const router = Reflect.get(app, 'lazyrouter' in app ? '_router' : 'router') as Router | undefined;
  const routers = new Set([router]);
  for (const each of routers) {
    for (const { handle, route } of (each?.stack ?? []) as Layer[]) {
      if (wanted.has(handle)) return true;
      const inner = route ?? handle;
      if (Array.isArray(inner?.stack)) routers.add(inner);
    }
  }
  return false;
}

/**
 * Has the listeners of requests or of responses run in their scope, and says whether it could. This
 * is done once, on Express's prototype, because each property that is added to its objects is slow.
 */
export function wrapEmit(emitter: EventEmitter): boolean {
  const ofApp = Object.getPrototypeOf(emitter) as EventEmitter;
  if (wrapped.has(ofApp)) return true;
  if (!Object.hasOwn(ofApp, 'app')) return false;
  // Each app has a prototype of its own, which inherits from the one that all apps share.
  let prototype = ofApp;
  while (Object.hasOwn(prototype, 'app')) prototype = Object.getPrototypeOf(prototype) as never;
  if (!wrapped.has(prototype)) wrapSharedEmit(prototype);
  wrapped.add(ofApp).add(prototype);
  return true;
}

function wrapSharedEmit(prototype: EventEmitter): void {
  const above = Object.getPrototypeOf(prototype) as EventEmitter;
  const own = Object.getOwnPropertyDescriptor(prototype, 'emit')?.value as Step | undefined;
  prototype.emit = function (this: EventEmitter & { req?: Request }, ...args) {
    const emit = () => (own ?? above.emit).apply(this, args) as boolean;
    const caller = this.listenerCount(args[0]) > 0 && callerOf(this.req ?? this);
    return caller ? caller.run(emit) : emit();
  };
}

function requireSteps(router: Router | undefined): void {
  const missing = wrapRouter(router ?? {});
  if (missing) unsupported('Express', missing);
}

/** Wraps the steps of a router from any copy of Express, or says what it lacks for that. */
function wrapRouter({ stack, params }: Router): string | undefined {
  if (!Array.isArray(stack) || !params) return 'the router';
  const prototype = Object.getPrototypeOf(stack[0] ?? {}) as Record<string, Step>;
  if (stack.length > 0 && !wrapped.has(prototype)) {
    const names = METHODS.map((both) => both.find((name) => typeof prototype[name] === 'function'));
    if (names.includes(undefined)) return `Layer's ${METHODS[names.indexOf(undefined)]![0]}`;
    names.forEach((name, index) => (prototype[name!] = wrapMethod(prototype[name!]!, index)));
    wrapped.add(prototype);
  }
  // A router calls its `param` callbacks itself, and not through a layer.
  for (const name in params) {
    params[name]!.forEach((callback, index, callbacks) => {
      if (!wrapped.has(callback)) wrapped.add((callbacks[index] = wrapStep(callback, 0)));
    });
  }
  return undefined;
}

/**
 * The method finds a wrapper in place of the layer's handler, and the handler is back before it runs.
 * So the tools that list an app's routes, or know a layer by its identity, see no change.
 */
function wrapMethod(method: Step, requestIndex: number): Step {
  const wrappers = new WeakMap<Layer, { handle: Step; wrapper: Step }>();
  return function (this: Layer, ...args) {
    const { handle } = this;
    const isSkipped = requestIndex === 0 ? handle.length > 3 : handle.length !== 4;
    // A route or a router is no step. It only leads to the layers in it.
    if (isSkipped || this.route || !callerOf(args[requestIndex]) || !wrapRouter(handle)) {
      return method.apply(this, args);
    }
    let known = wrappers.get(this);
    if (known?.handle !== handle) {
      // A setter, such as express-async-errors adds, would wrap the handler again at each call.
      Object.defineProperty(this, 'handle', { value: handle, writable: true, configurable: true });
      known = { handle, wrapper: wrapStep(handle, requestIndex, () => (this.handle = handle)) };
      wrappers.set(this, known);
    }
    this.handle = known.wrapper;
    try {
      return method.apply(this, args);
    } finally {
      if (this.handle === known.wrapper) this.handle = handle;
    }
  };
}

function wrapStep(step: Step, requestIndex: number, before?: () => void): Step {
  return inPlaceOf(step, (...args) => {
    before?.();
    const caller = callerOf(args[requestIndex]);
    return caller ? caller.callStep(step, args, requestIndex + 2) : step(...args);
  });
}

/** Express 5 passes a handler's rejection to `next`. Express 4 takes no notice of it. */
export function catchesRejections(request: Request): boolean {
  return !('_router' in (request.app ?? {}));
}
