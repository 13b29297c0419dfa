import { Lifecycle } from '../declare/lifecycle.js';
import { CONTAINER } from '../declare/built-in-tokens.js';
import { classRecords, completed, dependenciesOf, lifecycleOf } from '../declare/class-record.js';
import { isTokenProvider, type RawRecipe } from '../declare/provide.js';
import { isToken, type AbstractClass } from '../declare/token.js';
import { isDelayed, isInstanceCaching } from '../declare/tsyringe-internals.js';
import { binding, NONE, type Binding } from './binding.js';
import { fault, invalid, nameOf, unknownKey } from './faults.js';
import type { LinkedModule } from './linked-module.js';

const WAYS = [
  'useValue',
  'useClass',
  'useFactory',
  'useAsyncFactory',
  'useToken',
  'useWrapper',
] as const;

const KEYS: readonly string[] = [...WAYS.toReversed(), 'deps', 'lifecycle', 'onStart', 'onDispose'];

/** The dependencies of a factory that lists none. */
export const TAKES_CONTAINER: readonly unknown[] = [CONTAINER];

/** Reads entry `index` of a `providers` list. A bad entry gives a binding of kind `fault`. */
export function fromProvider(
  provider: unknown,
  index: number,
  depth: number,
  module?: LinkedModule,
): Binding {
  if (typeof provider === 'function') return fromClass(provider as AbstractClass, depth, module);
  const where = `providers[${index}]`;
  if (!isTokenProvider(provider)) return invalid(where, provider, 'a class, provide() or wrap()');
  if (!isToken(provider.token)) return invalid(`The token of ${where}`, provider.token, 'a token');
  const { token, '~recipe': recipe } = provider;
  const stray = Object.keys(recipe).find((key) => !KEYS.includes(key));
  if (!stray) return fromRecipe(token, recipe, depth, module);
  return unknownKey(stray, KEYS.slice(1), `In the provider of ${nameOf(token)}, there`, token);
}

export function fromClass(target: AbstractClass, depth: number, module?: LinkedModule): Binding {
  const record = classRecords.get(target);
  const result = binding(
    'class',
    target,
    target,
    module,
    depth,
    record?.deps ?? dependenciesOf(target),
  );
  result.lifecycle = record?.lifecycle ?? lifecycleOf(target);
  return result;
}

export function fromRecipe(
  token: unknown,
  recipe: RawRecipe,
  depth: number,
  module?: LinkedModule,
): Binding {
  const ways = WAYS.filter((way) => way in recipe);
  const problem = problemIn(token, recipe, ways);
  if (problem) return problem;

  const way = ways[0]!;
  const target = recipe[way];
  const hooked = !!(recipe.onStart ?? recipe.onDispose);
  const make = (
    kind: Binding['kind'],
    deps: readonly unknown[],
    lifecycle?: Lifecycle,
    made = target,
  ) => {
    const result = binding(kind, token, made, module, depth, deps);
    result.lifecycle = lifecycle ?? Lifecycle.Transient;
    result.recipe = recipe;
    return result;
  };
  if (way === 'useValue') {
    // Hooks must run once, so the value acts as a singleton; it is closed only if they say so.
    if (!hooked) return make('value', NONE);
    recipe = { ...recipe, onDispose: recipe.onDispose ?? false };
    return { ...make('factory', NONE, Lifecycle.Singleton, () => target), fixed: true };
  }
  if (way === 'useFactory' && !recipe.deps && isInstanceCaching(target)) {
    return { ...make('factory', TAKES_CONTAINER, Lifecycle.Singleton), fixed: true };
  }
  if (way === 'useWrapper') return make('wrap', recipe.deps ?? NONE);
  if (way === 'useToken' || isDelayed(target)) return make('alias', [target], recipe.lifecycle);
  if (way !== 'useClass') return make('factory', recipe.deps ?? TAKES_CONTAINER, recipe.lifecycle);

  const type = target as AbstractClass;
  const lifecycle = recipe.lifecycle ?? lifecycleOf(type);
  const plain =
    recipe.lifecycle === undefined && !recipe.deps && !hooked && recipe.onDispose !== false;
  // An alias without deps is tied to the class's one shared binding when it is linked.
  if (plain && token !== type && lifecycle !== Lifecycle.Transient) return make('alias', NONE);
  return make(
    'class',
    recipe.deps ? completed(type, recipe.deps) : dependenciesOf(type),
    lifecycle,
  );
}

/** Whether it offers, under another token, the instance that its class's decorator makes shared. */
export function sharesItsClass({ kind, token, target, deps, recipe, lifecycle }: Binding): boolean {
  if (!recipe || recipe.lifecycle !== undefined || recipe.deps || token === target) return false;
  return kind === 'alias' ? !deps.length : kind === 'class' && lifecycle !== Lifecycle.Transient;
}

function problemIn(
  token: unknown,
  recipe: RawRecipe,
  ways: (typeof WAYS)[number][],
): Binding | undefined {
  const [way] = ways;
  const subject = `the provider of ${nameOf(token)}`;
  const bad = (key: keyof RawRecipe, expected: string) =>
    invalid(
      `In ${subject}, ${key === 'useWrapper' ? 'the wrapper' : key}`,
      recipe[key],
      expected,
      token,
    );
  if (!way || ways.length > 1) {
    const fix = `Give exactly one of ${WAYS.slice(0, -1).join(', ')}.`;
    return fault(
      'INVALID_INPUT',
      `There are ${ways.length} ways to make a value in ${subject}.`,
      fix,
      token,
    );
  }
  const { [way]: target, deps, lifecycle, onStart, onDispose } = recipe;
  if (way === 'useToken' || (way === 'useClass' && isDelayed(target))) {
    if (!isToken(target) && !isDelayed(target)) return bad(way, 'a token');
    if (onStart ?? onDispose) {
      return bad(onStart ? 'onStart' : 'onDispose', 'on the provider that makes the value');
    }
  } else if (way !== 'useValue' && typeof target !== 'function') {
    return bad(way, way === 'useClass' ? 'a class' : 'a function');
  }
  if (deps !== undefined && !Array.isArray(deps)) return bad('deps', 'an array');
  if (lifecycle !== undefined && typeof Lifecycle[lifecycle] !== 'string') {
    return bad('lifecycle', 'a Lifecycle');
  }
  if (onStart !== undefined && typeof onStart !== 'function') return bad('onStart', 'a function');
  if (onDispose && typeof onDispose !== 'function') return bad('onDispose', 'a function or false');
  return undefined;
}
