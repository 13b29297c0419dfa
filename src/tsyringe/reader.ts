// Teaches the core to read what tsyringe declares: emitted types, its decorators, delay() and its
// caching factories.
import { classRecords, invalidInput, isQuery, nameOf, record } from '../core/seams.js';
import type { AbstractClass, Fault, Query, RawSpec, Reader } from '../core/seams.js';
import { isObject } from '../shared/collections.js';
import { warn } from '../shared/warn.js';
import { cachingSpec } from './caching-factories.js';
import { findCopiesFor } from './copies.js';
import { namesLaterClass } from './definition-order.js';
import {
  delayedProxy,
  globalRegistrations,
  injectionIn,
  isDelayed,
  recordedParameters,
  type Registration,
} from './internals.js';

export const reader: Reader = {
  recorded: recordedParameters,
  lifecycleOf,
  namesLaterClass,
  faultIn,
  noteUnprovided,
  explainParameter,
  queryOf,
  specOf,
};

/** tsyringe's decorators give a lifecycle by registering the class for itself. */
function lifecycleOf(target: AbstractClass) {
  if (!classRecords.has(target)) findCopiesFor(target);
  return globalRegistrations(target).find(
    ({ provider }) => (provider as RawSpec).useClass === target,
  )?.options.lifecycle;
}

function faultIn(target: AbstractClass): Fault | undefined {
  let onProperty = injectionIn(target) === 'property';
  let holder: unknown = target.prototype;
  for (; isObject(holder) && holder !== Object.prototype; holder = Object.getPrototypeOf(holder)) {
    const found = injectionIn(holder);
    if (found === 'parameter') warnOfMethod(holder, target);
    onProperty ||= found === 'property';
  }
  return onProperty ? propertyInjection(target) : undefined;
}

/** It is no fault, because the method still works for a caller that passes the argument. */
function warnOfMethod(prototype: object, target: AbstractClass): void {
  const message = `@inject has no effect on the parameter of a method of ${nameOf(target)}. Give the parameter a default, as in \`logger = use(LOGGER)\`, or move it to the constructor.`;
  warn({ code: 'INJECT_ON_METHOD', message, oncePer: prototype });
}

function propertyInjection(target: AbstractClass): Fault {
  return invalidInput(
    `tsyringe's @inject is on a property of ${nameOf(target)}, but it injects only constructor parameters.`,
    "Import inject from 'unthread', which also injects fields.",
  );
}

const unprovided = new Set<unknown>();

/** It is no fault, because a library's own container need not want what the app has registered. */
function noteUnprovided(token: unknown): void {
  const isForOther = ({ provider }: Registration) => (provider as RawSpec).useClass !== token;
  if (unprovided.has(token) || !globalRegistrations(token).some(isForOther)) return;
  unprovided.add(token);
  const message = `${nameOf(token)} is registered with tsyringe, which a container from unthread/core does not look at. List its provider in a module, or import createContainer from 'unthread'.`;
  warn({ code: 'NOT_IN_CORE', message });
}

function explainParameter(type: unknown) {
  let why = `its type, ${nameOf(type)}, is not a token`;
  let fix =
    'Put @inject(TOKEN) on it, or give the class @injectable({ deps: [...] }) with a token for each parameter.';
  if (type === undefined) {
    why =
      'no type was recorded for it. The class is not decorated, its compiler emits no metadata, or a circular import left the type undefined';
  } else if (type === Object || type === Function) {
    why =
      'its type does not exist at run time. It is an interface, union or function, or a class brought in by `import type` or a circular import';
    fix = `If its class comes from \`import type\`, drop \`type\`. Otherwise: ${fix}`;
  }
  return { why, fix };
}

const toProxy = (resolve: () => unknown) => record(delayedProxy(resolve), 'untouchable');
const toList = (value: unknown) => [value];

/** A delayed class gives its proxy, however it is asked for. */
function queryOf(dep: object): Query | undefined {
  if (isDelayed(dep)) {
    const lazy: Query = { query: 'lazy', get: () => dep.wrap(), postponed: true };
    return { query: 'call', deps: [lazy], fn: toProxy };
  }
  if (!isQuery(dep) || !('token' in dep) || !isDelayed(dep.token)) return undefined;
  if (dep.query === 'all') return { query: 'call', deps: [dep.token], fn: toList };
  return dep.query === 'one' ? queryOf(dep.token) : undefined;
}

function specOf(spec: RawSpec): RawSpec {
  const { useClass, ...rest } = spec;
  if (isDelayed(useClass)) return { ...rest, useToken: useClass };
  return cachingSpec(spec) ?? spec;
}
