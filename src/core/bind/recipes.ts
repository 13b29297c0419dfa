// Turns a provider, which is a class or a recipe, into a binding.
import { NONE } from '../../shared/collections.js';
import { CONTAINER } from '../declare/built-in-tokens.js';
import { optionsOf } from '../declare/class-record.js';
import type { Callable } from '../declare/dependency.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { completed, dependenciesOf } from '../declare/parameters.js';
import { isTokenProvider, type RawRecipe } from '../declare/provider.js';
import { installed } from '../declare/reader.js';
import { isToken, type Class } from '../declare/token.js';
import { wrongType } from '../errors/fault.js';
import { createBinding, type Binding, type BindingOptions, type Origin } from './binding.js';
import { faulty } from './faults.js';
import { faultInOptions, faultInRecipe, strayOption } from './recipe-faults.js';

/** The dependencies of a factory that lists none. */
export const TAKES_CONTAINER: readonly unknown[] = [CONTAINER];

/** Reads entry `index` of a `providers` list. A bad entry gives a binding of kind `fault`. */
export function fromProvider(provider: unknown, index: number, origin: Origin): Binding {
  if (typeof provider === 'function') return fromClass(provider as Class, origin);
  const where = `providers[${index}]`;
  if (!isTokenProvider(provider)) {
    return faulty(wrongType(where, provider, 'a class, provide() or wrap()'));
  }
  const { token, '~recipe': recipe } = provider;
  if (!isToken(token)) return faulty(wrongType(`The token of ${where}`, token, 'a token'));
  const stray = strayOption(token, recipe);
  return stray ? faulty(stray, token) : fromRecipe(token, recipe, origin);
}

/** A class that provides itself, as its decorators say. */
export function fromClass(target: Class, origin: Origin): Binding {
  const options = optionsOf(target);
  if ('code' in options) return faulty(options, target);
  const binding = createBinding('class', target, target, origin, dependenciesOf(target));
  binding.lifecycle = options.lifecycle ?? Lifecycle.Transient;
  binding.options = options;
  return binding;
}

export function fromRecipe(token: unknown, given: RawRecipe, origin: Origin): Binding {
  const recipe = installed.reader?.recipeOf(given) ?? given;
  const fault = faultInRecipe(token, recipe);
  if (fault) return faulty(fault, token);
  const binding = readRecipe(token, recipe, origin);
  const unusable = binding.kind !== 'fault' && faultInOptions(binding, recipe);
  return unusable ? faulty(unusable, token) : binding;
}

function readRecipe(token: unknown, recipe: RawRecipe, origin: Origin): Binding {
  const { deps, lifecycle = Lifecycle.Transient, onStart, onDispose, shared } = recipe;
  const options = { onStart, onDispose, shared, fixed: recipe['~fixed'] };
  if ('useClass' in recipe) return readClassRecipe(token, recipe, origin);
  if ('useValue' in recipe) {
    const { useValue } = recipe;
    if (!onStart && !onDispose) return createBinding('value', useValue, token, origin);
    // Hooks must run once, so the value acts as a singleton. It is closed only if they say so.
    const binding = createBinding('factory', () => useValue, token, origin);
    const once = { ...options, onDispose: onDispose ?? false, fixed: true };
    return configure(binding, Lifecycle.Singleton, once);
  }
  if ('useToken' in recipe) {
    const alias = createBinding('alias', undefined, token, origin, [recipe.useToken]);
    return configure(alias, lifecycle, options);
  }
  const fn = (recipe.useWrapper ?? recipe.useAsyncFactory ?? recipe.useFactory) as Callable;
  const promise = recipe.useAsyncFactory ? 'awaited' : isAsyncFunction(fn) ? 'injected' : undefined;
  const binding = recipe.useWrapper
    ? createBinding('wrap', fn, token, origin, deps ?? NONE)
    : createBinding('factory', fn, token, origin, deps ?? TAKES_CONTAINER);
  return configure(binding, lifecycle, { ...options, promise });
}

function readClassRecipe(token: unknown, recipe: RawRecipe, origin: Origin): Binding {
  const target = recipe.useClass as Class;
  const found = optionsOf(target);
  if ('code' in found && recipe.lifecycle === undefined) return faulty(found, token);
  const decorated = 'code' in found ? {} : found;
  const lifecycle = recipe.lifecycle ?? decorated.lifecycle ?? Lifecycle.Transient;
  const offersClass =
    token !== target &&
    lifecycle !== Lifecycle.Transient &&
    recipe.lifecycle === undefined &&
    !recipe.deps;
  const { onStart, onDispose, shared } = recipe;
  // With nothing of its own to say, it stands for whichever binding holds the class's instance.
  if (offersClass && (onStart ?? onDispose ?? shared) === undefined) {
    const alias = createBinding('classAlias', target, token, origin);
    return configure(alias, Lifecycle.Transient, { offersClass });
  }
  const deps = recipe.deps ? completed(target, recipe.deps) : dependenciesOf(target);
  const options = { onStart, onDispose, shared: shared ?? decorated.shared, offersClass };
  return configure(createBinding('class', target, token, origin, deps), lifecycle, options);
}

function configure(binding: Binding, lifecycle: Lifecycle, options: BindingOptions): Binding {
  binding.lifecycle = lifecycle;
  binding.options = options;
  return binding;
}

export function isAsyncFunction(fn: unknown): boolean {
  return (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}
