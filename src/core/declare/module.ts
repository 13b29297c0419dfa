// Modules: named groups of providers, with the types that carry their inputs to the root.
import { didYouMean } from '../../shared/did-you-mean.js';
import { UnthreadError } from '../errors/unthread-error.js';
import type { Resolved } from './dependency.js';
import { declared } from './observer.js';
import type { Provider } from './provider.js';
import { requireName, type InjectionToken, type OptionalToken } from './token.js';

/** One input of a module, as a type. Inputs are a union of these, which keeps checking linear. */
export interface Input<Key extends string = string, T = unknown> {
  /** Its key in `values`. */
  readonly key: Key;
  /** The token that the key binds. */
  readonly token: T;
}

/** The values that bind `Inputs`, by key. Those whose token has a default may be left out. */
export type InputValues<Inputs extends Input> = {
  readonly [I in Inputs as MayBeLeftOut<I> extends true ? never : I['key']]: ValueOf<I>;
} & {
  readonly [I in Inputs as MayBeLeftOut<I> extends true ? I['key'] : never]?:
    ValueOf<I> | undefined;
};

type ValueOf<I extends Input> = unknown extends I['token'] ? unknown : Resolved<I['token']>;

type MayBeLeftOut<I extends Input> = string extends I['key']
  ? true
  : I extends { readonly token: OptionalToken } | { readonly '~branch': true }
    ? true
    : false;

/** What `with` takes: the same, or another token to take each value from. */
export type OwnValues<Inputs extends Input, Values = InputValues<Inputs>> = {
  [Key in keyof Values]: Values[Key] | FromToken<Values[Key]>;
};

/** Made by {@link fromToken}. */
export interface FromToken<T> {
  /** Private to unthread. */
  readonly '~from': InjectionToken;
  /** Exists in types only. */
  readonly '~resolves'?: [T];
}

/** What makes a module a `choose`. */
export interface Choice {
  readonly selector: InjectionToken;
  readonly branches: ReadonlyMap<string, Module>;
}

/** Every input that the given modules, and those they import, leave for the root to bind. */
export type InputsOf<Modules extends readonly Module[]> = NonNullable<
  Modules[number]['~inputs']
>[0];

/** A named group of providers, made by {@link defineModule}. It is plain data and holds no instances. */
export interface Module<Inputs extends Input = Input> {
  /** Its name in messages and graphs. */
  readonly name: string;
  /** Its own inputs that are still for the root to bind, by key. */
  readonly inputs: Readonly<Record<string, InjectionToken>>;
  /** The modules that it imports. */
  readonly imports: readonly Module[];
  /** What it provides. */
  readonly providers: readonly Provider[];
  /** The tokens that others may use, or `undefined` if they may use all. */
  readonly exports: readonly InjectionToken[] | undefined;
  /** Private to unthread. */
  readonly '~bound': ReadonlyMap<unknown, unknown>;
  /** Private to unthread. The module that `with` made this an instance of. */
  readonly '~origin'?: Module;
  /** Private to unthread. Set by `choose`. */
  readonly '~choice'?: Choice;
  /** Exists in types only. */
  readonly '~inputs'?: [Inputs];
}

/** A module whose own inputs are known to the compiler. */
export interface DefinedModule<Own extends Input, Imported extends Input> extends Module<
  Own | Imported
> {
  /** A new instance of the module, with some of its own inputs bound for it alone. */
  with<Key extends Own['key']>(
    values: Partial<Record<Key, unknown>> & OwnValues<Extract<Own, Input<NoInfer<Key>>>>,
  ): DefinedModule<Exclude<Own, Input<Key>>, Imported>;
}

/** What {@link defineModule} takes. */
export interface ModuleOptions<Inputs, Imports> {
  /** Its name in messages and graphs. */
  readonly name: string;
  /** The values that the root must bind, by their key in `values`. */
  readonly inputs?: Inputs;
  /** Modules that come with this one, and whose exports it prefers. */
  readonly imports?: Imports;
  /** Classes, and the results of `provide` and `wrap`. */
  readonly providers?: readonly Provider[];
  /** The tokens that others may use. Without it they may use all. */
  readonly exports?: readonly InjectionToken[];
}

/**
 * Groups providers under a name. Faults in them are reported by `createContainer`.
 *
 * @example
 * const storage = defineModule({ name: 'storage', inputs: { dir: DIR }, providers: [Store] });
 */
export function defineModule<
  Inputs extends Readonly<Record<string, InjectionToken>> = Record<never, never>,
  const Imports extends readonly Module[] = [],
>(
  options: ModuleOptions<Inputs, Imports>,
): DefinedModule<
  { [Key in keyof Inputs & string]: Input<Key, Inputs[Key]> }[keyof Inputs & string],
  InputsOf<Imports>
> {
  requireName(
    (options as { name?: unknown } | undefined)?.name,
    "defineModule({ name: 'storage' })",
  );
  const { name, inputs = {}, imports = [], providers = [], exports, ...rest } = options;
  const [stray] = Object.keys(rest);
  if (stray !== undefined || Object(inputs) !== inputs) {
    const known = ['inputs', 'imports', 'providers', 'exports'];
    const summary = stray
      ? `A module has no option ${stray}.${didYouMean(stray, known)}`
      : 'inputs must be an object.';
    throw new UnthreadError('INVALID_INPUT', summary, { module: name });
  }
  return instantiate({ name, inputs, imports, providers, exports, '~bound': new Map() }) as never;
}

/** Whether `value` was made by {@link defineModule} or by a module's `with`. */
export function isModule(value: unknown): value is Module {
  return typeof value === 'object' && value !== null && '~bound' in value;
}

/**
 * For `with`: feeds an input from another token, as the module's importer sees that token.
 *
 * @example
 * const orders = database.with({ url: fromToken(ORDERS_URL) });
 */
export function fromToken<D extends InjectionToken>(token: D): FromToken<Resolved<D>> {
  return { '~from': token };
}

/** The module that `module` is an instance of, or itself. */
export function originOf(module: Module): Module {
  return module['~origin'] ?? module;
}

function instantiate(parts: Module): Module {
  const module: Module & { with(values: object): Module } = {
    ...parts,
    with(values) {
      const inputs = new Map(Object.entries(module.inputs));
      const bound = new Map(module['~bound']);
      for (const [key, value] of Object.entries({ ...values })) {
        if (!inputs.has(key)) {
          const summary = `with() got ${key}, which is not an unbound input of this module.`;
          throw new UnthreadError('INVALID_INPUT', summary + didYouMean(key, inputs.keys()), {
            module: module.name,
          });
        }
        bound.set(inputs.get(key), value);
        inputs.delete(key);
      }
      return instantiate({
        ...module,
        inputs: Object.fromEntries(inputs),
        '~bound': bound,
        '~origin': originOf(module),
      });
    },
  };
  return declared(module);
}
