// The wording of the faults that lie in the shape of a graph.
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';

/** The longest chain of providers that is resolved. */
export const MAX_DEPTH = 1200;

export function cycle(token: unknown): Fault {
  return {
    code: 'CYCLE',
    summary: `${nameOf(token)} depends on itself.`,
    fix: 'Remove one of these dependencies, or inject it as lazy(() => ...) and call it after construction.',
  };
}

export function captive(singleton: unknown, scoped: unknown): Fault {
  const [holder, held] = [nameOf(singleton), nameOf(scoped)];
  return {
    code: 'CAPTIVE',
    summary: `The singleton ${holder} depends on ${held}, but each scope has its own ${held}.`,
    fix: `Inject current(${held}) and call it in the method that needs it, call use(${held}) there, or make ${holder} scoped. For what is asynchronous, inject currentAsync(${held}).`,
  };
}

export const TOO_DEEP: Fault = {
  code: 'TOO_DEEP',
  summary: `The chain of dependencies is too deep for the stack (the limit is ${MAX_DEPTH}).`,
  fix: 'Shorten it, or cut it with lazy(). A provider with named deps counts twice.',
};
