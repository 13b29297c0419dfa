// The class decorators. They only write a record of the class, which bind/ reads.
import { errorOf, invalidInput, notInCore, unknownOption, wrongType } from '../errors/fault.js';
import { classRecords, inheritedHooks } from './class-record.js';
import type { ClassMarker, ScopedMarker, SingletonMarker } from './decorator-types.js';
import { faultInDeps } from './deps.js';
import { isLifecycle, Lifecycle } from './lifecycle.js';
import { declared } from './observer.js';
import {
  faultForLifecycle,
  faultInTypes,
  mergeOptions,
  NO_OPTIONS,
  OPTIONS,
  type RawOptions,
} from './options.js';
import { completed, faultyMembers, readDependencies } from './parameters.js';
import type { Reader } from './reader.js';
import { nameOf, type AbstractClass } from './token.js';

export interface RawClassOptions extends RawOptions {
  readonly deps?: object;
}

/** Marks a class that is built anew for each consumer. */
export const injectable: ClassMarker = (options) => decorator(undefined, options);

/** Marks a class of which each root container builds one instance, under all its tokens. */
export const singleton: SingletonMarker = (options) => decorator(Lifecycle.Singleton, options);

/** Marks a class of which each scope and container builds its own instance, or that has the given lifecycle. */
export const scoped: ScopedMarker = (first?: Lifecycle | object, second?: object) =>
  typeof first === 'number'
    ? decorator(first, second, first)
    : decorator(Lifecycle.ContainerScoped, first);

function decorator(
  lifecycle: Lifecycle | undefined,
  options: object = {},
  first: unknown = options,
) {
  refuseMisuse(lifecycle, first);
  if (typeof options !== 'object' || 'token' in options) {
    const instead = 'List provide(TOKEN, { useClass }) in a module';
    throw errorOf(notInCore('decorators that register a class under a token', instead));
  }
  return (target: object, context?: unknown) =>
    void recordClass(target as AbstractClass, context, lifecycle, options, undefined);
}

/** For plain JavaScript, and compilers that check no types. `first` is the decorator's first argument. */
export function refuseMisuse(lifecycle: Lifecycle | undefined, first: unknown): void {
  if (typeof first === 'function') {
    const summary = `The decorator of ${nameOf(first)} has no brackets.`;
    throw errorOf(invalidInput(summary, 'Call it, as in @singleton().'));
  }
  if (first === null) throw errorOf(wrongType("A decorator's argument", first, 'an object'));
  if (lifecycle !== undefined && !isLifecycle(lifecycle)) {
    throw errorOf(wrongType('The first argument of @scoped()', lifecycle, 'a Lifecycle'));
  }
  if (typeof first === 'string') {
    throw errorOf(wrongType("A decorator's first argument", first, 'an object or a Lifecycle'));
  }
}

/** The part of a standard decorator's second argument that is used. */
interface DecoratorContext {
  readonly kind?: string;
  addInitializer?(initializer: (this: AbstractClass) => void): void;
}

/** Writes the record of a class, and gives its dependencies. Without `deps`, `reader` may know them. */
export function recordClass(
  target: AbstractClass,
  context: unknown,
  lifecycle: Lifecycle | undefined,
  options: RawClassOptions,
  reader: Reader | undefined,
): readonly unknown[] {
  const standard = context as DecoratorContext | undefined;
  if (typeof target !== 'function' || (standard?.kind ?? 'class') !== 'class') {
    throw errorOf(invalidInput('A class decorator is on a member.', 'Put it on the class.'));
  }
  const fault = options.deps && faultInDeps(options.deps, () => `The deps of ${nameOf(target)}`);
  if (fault) throw errorOf(fault);
  // A class may carry both @injectable and a lifecycle decorator, in either order.
  const earlier = classRecords.get(target);
  lifecycle ??= earlier?.lifecycle;
  const hasOptions = Object.keys(options).length > ('deps' in options ? 1 : 0);
  if (hasOptions) refuseBadOptions(target, options, lifecycle);
  const deps = options.deps
    ? (faultyMembers(target) ?? completed(target, options.deps))
    : (earlier?.deps ?? readDependencies(target, reader));
  const base = earlier ?? inheritedHooks(target);
  const record = { deps, lifecycle };
  const isPlain = !hasOptions && base === NO_OPTIONS;
  classRecords.set(
    declared(target),
    isPlain ? record : { ...mergeOptions(options, base), ...record },
  );
  // A standard decorator gets to see the class that decorators above it have put in its place.
  standard?.addInitializer?.(function () {
    if (classRecords.has(this)) return;
    classRecords.set(this, { ...classRecords.get(target), deps: readDependencies(this, reader) });
  });
  return deps;
}

const KEYS: readonly string[] = ['deps', ...OPTIONS];

function refuseBadOptions(target: AbstractClass, options: RawOptions, lifecycle?: Lifecycle): void {
  const subject = () => `the decorator of ${nameOf(target)}`;
  const stray = Object.keys(options).find((key) => !KEYS.includes(key));
  const fault = stray
    ? unknownOption(stray, KEYS, `In ${subject()}, there`)
    : (faultInTypes(options, subject) ?? faultForLifecycle(options, lifecycle, subject));
  if (fault) throw errorOf(fault, { path: [nameOf(target)] });
}
