import { Lifecycle } from './lifecycle.js';
import { passesArgumentsOn, sourceOf, sourceParameters } from './constructor-source.js';
import { isWant, type Want } from './dependency.js';
import { processWide } from './process-wide.js';
import type { AbstractClass } from './token.js';
import { globalRegistrations, recordedParameters } from './tsyringe-internals.js';

/** What our decorators said of a class. */
interface ClassRecord {
  readonly deps: readonly unknown[];
  readonly lifecycle: Lifecycle | undefined;
}

export const classRecords = processWide('classes', new WeakMap<object, ClassRecord>());

/** The lifecycle that a decorator from either package gave the class. */
export function lifecycleOf(target: AbstractClass): Lifecycle {
  return (
    classRecords.get(target)?.lifecycle ??
    selfRegistration(target)?.options.lifecycle ??
    Lifecycle.Transient
  );
}

export function isDecorated(target: AbstractClass): boolean {
  return classRecords.has(target) || !!(recordedParameters(target) ?? selfRegistration(target));
}

/** One dependency for each constructor parameter. */
export function dependenciesOf(target: AbstractClass): readonly unknown[] {
  const record = classRecords.get(target);
  if (record) return record.deps;
  const recorded = recordedParameters(target);
  if (!recorded) {
    const base: unknown = Object.getPrototypeOf(target);
    if (isClass(base) && hasDependencies(base) && passesArgumentsOn(target)) {
      return dependenciesOf(base);
    }
  }
  const entries = recorded?.entries ?? [];
  const count = recorded?.emitted ? target.length : sourceParameters(target).length;
  const deps = Array.from({ length: Math.max(entries.length, count) }, (_, index) => {
    const { injected, value } = entries[index] ?? {};
    if (injected || (isClass(value) && !isBuiltIn(value))) return value;
    return tokenless(target, index, value);
  });
  const last = deps.at(-1);
  const rest =
    isWant(last) && last.want === 'parameter' && sourceParameters(target).at(-1)?.name === '.';
  return rest ? deps.slice(0, -1) : deps;
}

/** The parameters of built-in and old-style bases, such as `EventEmitter`, are options instead. */
function hasDependencies(base: AbstractClass): boolean {
  return isDecorated(base) || (!isBuiltIn(base) && sourceOf(base).startsWith('class'));
}

/** Adds the required parameters that `deps` leaves out, so that linking reports them. */
export function completed(target: AbstractClass, deps: readonly unknown[]): readonly unknown[] {
  const result = [...deps];
  while (result.length < target.length) result.push(tokenless(target, result.length));
  return result;
}

function tokenless(owner: AbstractClass, index: number, type?: unknown): Want {
  const defaulted = index >= owner.length && sourceParameters(owner)[index]?.defaulted !== false;
  return { want: 'parameter', token: type, owner, index, defaulted };
}

function selfRegistration(target: AbstractClass) {
  return globalRegistrations(target).find(
    ({ provider }) => (provider as { useClass?: unknown }).useClass === target,
  );
}

function isClass(value: unknown): value is AbstractClass {
  return typeof value === 'function' && value !== Function.prototype;
}

/** `String`, `Object`, `Map` and the like: what compilers emit for types that are no token. */
function isBuiltIn(type: AbstractClass): boolean {
  const global = Object.hasOwn(globalThis, type.name);
  return global && (globalThis as Record<string, unknown>)[type.name] === type;
}
