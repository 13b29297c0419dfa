// All that the adapter relies on beyond Express's public API.
//
// Express shows middleware nothing of the handlers after it: not their start, their `next`, nor their
// promise. Its router calls each of them through a Layer, so two methods of Layer are wrapped. They
// act as before for a request that has no scope.
import type { Request } from 'express';
import { UnthreadError } from 'unthread/core';

/** Middleware, a handler, an error handler or a `param` callback. */
export type Step = (...args: unknown[]) => unknown;

/** Calls a step. Its `next` is at `nextIndex` in `args`. */
export interface StepCaller {
  callStep(step: Step, args: unknown[], nextIndex: number): unknown;
}

/** Gives the caller for a request's steps, if the request has a scope. */
export type CallerOf = (request: unknown) => StepCaller | undefined;

interface Router {
  readonly stack?: readonly object[];
  readonly params?: Record<string, Step[]>;
}

interface Layer {
  readonly handle: Step & Router;
}

/** Where the request is among the arguments, by the method's name in Express 5 and 4. */
const METHODS = [
  { names: ['handleRequest', 'handle_request'], requestIndex: 0 },
  { names: ['handleError', 'handle_error'], requestIndex: 1 },
];

/** Layer prototypes and `param` callbacks that are wrapped already. */
const wrapped = new WeakSet<object>();

/** Has the steps of this request's copy of Express go through `callerOf`. */
export function wrapSteps(request: Request, callerOf: CallerOf): void {
  // A test may call the middleware with a made-up request, and no router.
  if (typeof request.app !== 'function') return;
  const app = request.app as unknown as { _router?: Router; router?: Router };
  const router = app._router ?? app.router;
  if (!Array.isArray(router?.stack)) throw unsupported('the router');
  wrapParams(router, callerOf);
  const [layer] = router.stack as object[];
  if (layer) wrapLayers(Object.getPrototypeOf(layer) as Record<string, Step>, callerOf);
}

function wrapLayers(prototype: Record<string, Step>, callerOf: CallerOf): void {
  if (wrapped.has(prototype)) return;
  for (const { names, requestIndex } of METHODS) {
    const name = names.find((each) => typeof prototype[each] === 'function');
    if (!name) throw unsupported(`Layer's ${names[0]}`);
    const original = prototype[name]!;
    const standIns = new WeakMap<Layer, { handle: Step; standIn: Layer }>();

    prototype[name] = function (this: Layer, ...args) {
      if (!callerOf(args[requestIndex])) return original.apply(this, args);
      const { handle } = this;
      wrapParams(handle, callerOf);
      // The layer itself stays as it is, for the tools that list an app's routes.
      let known = standIns.get(this);
      if (known?.handle !== handle) {
        const value = wrapStep(handle, requestIndex, callerOf);
        known = { handle, standIn: Object.create(this, { handle: { value } }) as Layer };
        standIns.set(this, known);
      }
      return original.apply(known.standIn, args);
    };
  }
  wrapped.add(prototype);
}

/** A router calls its `param` callbacks itself, and not through a layer. */
function wrapParams({ params }: Router, callerOf: CallerOf): void {
  for (const name in params) {
    const callbacks = params[name]!;
    callbacks.forEach((callback, index) => {
      if (!wrapped.has(callback)) wrapped.add((callbacks[index] = wrapStep(callback, 0, callerOf)));
    });
  }
}

function wrapStep(step: Step, requestIndex: number, callerOf: CallerOf): Step {
  const wrapper: Step = (...args) => {
    const caller = callerOf(args[requestIndex]);
    return caller ? caller.callStep(step, args, requestIndex + 2) : step(...args);
  };
  // Express tells an error handler by its length, and tracing shows the name.
  return Object.defineProperties(wrapper, {
    length: { value: step.length },
    name: { value: step.name },
  });
}

/** Express 5 passes a handler's rejection to `next`. Express 4 takes no notice of it. */
export function catchesRejections(request: Request): boolean {
  return !('_router' in (request.app ?? {}));
}

function unsupported(what: string): UnthreadError {
  return new UnthreadError(
    'INVALID_INPUT',
    `scopePerRequest() cannot find ${what} in this version of Express, so requests could see each other's scopes.`,
    { fix: 'Update unthread, or go back to the version of Express that you had.' },
  );
}
