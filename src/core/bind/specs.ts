// Turns a provider, which is a class or a spec, into a binding.
import { NONE } from '../../shared/collections.js';
import { CONTAINER } from '../declare/built-in-tokens.js';
import { optionsOf } from '../declare/class-record.js';
import type { Callable } from '../declare/query.js';
import { asList } from '../declare/deps.js';
import { fieldsOf } from '../declare/fields.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { isModule } from '../declare/module.js';
import {
  faultForLifecycle,
  HOOKS,
  mergeOptions,
  NO_OPTIONS,
  OPTIONS,
  type RawSpec,
} from '../declare/options.js';
import { completed, dependenciesOf } from '../declare/parameters.js';
import { isTokenProvider } from '../declare/provider.js';
import { installed } from '../declare/reader.js';
import { isToken, type Class } from '../declare/token.js';
import { invalidInput, wrongType } from '../errors/fault.js';
import { createBinding, type Binding, type BindingOptions, type Origin } from './binding.js';
import { faultInSpec, strayOption, subjectOf } from './check-spec.js';
import { faulty } from './messages.js';

/** The dependencies of a factory that lists none. */
export const TAKES_CONTAINER: readonly unknown[] = [CONTAINER];

/** Reads entry `index` of a `providers` list. A bad entry gives a binding of kind `fault`. */
export function fromProvider(provider: unknown, index: number, origin: Origin): Binding {
  if (typeof provider === 'function') return fromClass(provider as Class, origin);
  const where = `providers[${index}]`;
  if (isModule(provider)) {
    return faulty(invalidInput(`${where} is a module.`, 'Move it to modules or imports.'));
  }
  if (!isTokenProvider(provider)) {
    return faulty(wrongType(where, provider, 'a class, provide() or wrap()'));
  }
  const { token, '~recipe': spec } = provider;
  if (!isToken(token)) return faulty(wrongType(`The token of ${where}`, token, 'a token'));
  const stray = strayOption(token, spec);
  return stray ? faulty(stray, token) : fromSpec(token, spec, origin);
}

/** A class that provides itself, as its decorators say. */
export function fromClass(target: Class, origin: Origin): Binding {
  const options = optionsOf(target);
  if ('code' in options) return faulty(options, target);
  return classBinding(target, target, origin, dependenciesOf(target), options);
}

function classBinding(
  target: Class,
  token: unknown,
  origin: Origin,
  deps: readonly unknown[],
  options: BindingOptions,
): Binding {
  const fields = fieldsOf(target);
  if (fields.length) {
    deps = [...deps, ...fields.map(({ dependency }) => dependency)];
    options = { ...options, fields };
  }
  const binding = createBinding('class', target, token, origin, deps);
  return configure(binding, options.lifecycle ?? Lifecycle.Transient, options);
}

export function fromSpec(token: unknown, given: RawSpec, origin: Origin): Binding {
  const spec = installed.reader?.specOf(given) ?? given;
  const fault = faultInSpec(token, spec);
  const binding = fault ? faulty(fault, token) : fromValidSpec(token, spec, origin);
  if (typeof spec.key === 'string') binding.options = { ...binding.options, key: spec.key };
  if (spec.override && binding.kind !== 'fault') {
    binding.options = { ...binding.options, override: true };
  }
  return binding;
}

function fromValidSpec(token: unknown, spec: RawSpec, origin: Origin): Binding {
  if ('useClass' in spec) return fromClassSpec(token, spec, origin);
  if ('useValue' in spec) return fromValueSpec(token, spec, origin);

  const { lifecycle = Lifecycle.Transient } = spec;
  const deps = spec.deps && asList(spec.deps);
  const options = mergeOptions(spec, NO_OPTIONS);
  if ('useToken' in spec) {
    const alias = createBinding('alias', undefined, token, origin, [spec.useToken]);
    return configure(alias, lifecycle, options);
  }
  const fn = (spec.useWrapper ?? spec.useAsyncFactory ?? spec.useFactory) as Callable;
  const promise = spec.useAsyncFactory ? 'awaited' : isAsyncFunction(fn) ? 'injected' : undefined;
  const binding = spec.useWrapper
    ? createBinding('wrap', fn, token, origin, deps ?? NONE)
    : createBinding('factory', fn, token, origin, deps ?? TAKES_CONTAINER);
  return configure(binding, lifecycle, { ...options, promise, fixed: spec['~fixed'] });
}

function fromValueSpec(token: unknown, spec: RawSpec, origin: Origin): Binding {
  const { useValue, onStop, onDispose = false, eager } = spec;
  if (!HOOKS.some((hook) => spec[hook])) {
    return createBinding('value', useValue, token, origin);
  }
  // Hooks must run once, so the value acts as a singleton. It is closed only if they say so, and
  // since it exists already, `start` sees to it that it is stopped.
  const options = { ...mergeOptions({ onDispose, eager: eager ?? !!onStop }, spec), fixed: true };
  const binding = createBinding('factory', () => useValue, token, origin);
  return configure(binding, Lifecycle.Singleton, options);
}

function fromClassSpec(token: unknown, spec: RawSpec, origin: Origin): Binding {
  const target = spec.useClass as Class;
  const decorated = optionsOf(target);
  if ('code' in decorated && spec.lifecycle === undefined) return faulty(decorated, token);
  const ofClass = 'code' in decorated ? NO_OPTIONS : decorated;
  const options = mergeOptions(spec, ofClass);
  const { lifecycle = Lifecycle.Transient } = options;
  const isApart = spec.lifecycle !== undefined || !!spec.deps;
  const offersClass = token !== target && lifecycle !== Lifecycle.Transient && !isApart;
  // With nothing of its own to say, it stands for whichever binding holds the class's instance.
  if (offersClass && OPTIONS.every((key) => spec[key] === undefined)) {
    const alias = createBinding('classAlias', target, token, origin);
    return configure(alias, Lifecycle.Transient, { offersClass });
  }
  const deps = spec.deps ? completed(target, spec.deps) : dependenciesOf(target);
  // A spec may make a transient of a shared class, and then there is nothing to share.
  const shared = lifecycle === Lifecycle.Singleton ? options.shared : spec.shared;
  const guess = spec.lifecycle === undefined ? ofClass.guess : undefined;
  return classBinding(target, token, origin, deps, {
    ...options,
    shared,
    offersClass,
    isApart,
    guess,
  });
}

function configure(binding: Binding, lifecycle: Lifecycle, options: BindingOptions): Binding {
  binding.lifecycle = lifecycle;
  binding.options = options;
  // A wrap has no lifecycle until it is put around something.
  if (lifecycle === Lifecycle.Singleton || binding.kind === 'wrap') return binding;
  const fault = faultForLifecycle(options, lifecycle, () => subjectOf(binding.token));
  return fault ? faulty(fault, binding.token) : binding;
}

export function isAsyncFunction(fn: unknown): boolean {
  return (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}
