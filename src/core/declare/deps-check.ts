// The types that check `deps` against a constructor. Where they do not fit, the class is required to
// have members whose names say why, since the compiler prints those names in full.
import type { Resolved, ResolvedAll } from './dependency.js';
import type { RestrictedClass } from './restricted-class.js';
import type { AbstractClass } from './token.js';

/** Any class, whoever may call its constructor. A union also avoids the crash noted at `Class`. */
export type AnyClass = AbstractClass | RestrictedClass<unknown>;

/** The signature only serves to infer from, which ignores its visibility. */
export type ParametersOf<C> = C extends (abstract new (...args: infer Args) => unknown) | AnyClass
  ? Args
  : never;

/** The instances of `C`, whatever its type arguments. */
export type InstanceOf<C> = C extends { prototype: infer Prototype }
  ? unknown extends Prototype
    ? Resolved<C>
    : Prototype
  : never;

/** Adds impossible members to `C` unless its constructor takes what `Deps` inject. */
export type TakesDeps<C, Deps> = Deps extends undefined
  ? unknown
  : Deps extends readonly unknown[]
    ? Accepts<C, ResolvedAll<Deps>> extends true
      ? unknown
      : ListMismatch<ResolvedAll<Deps>, ParametersOf<C>>
    : TakesNamed<C, [deps: Resolved<Deps>], NonNullable<ParametersOf<C>[0]>>;

/** The second condition is for a generic class, whose type arguments it infers from `Args`. */
export type Accepts<C, Args extends readonly unknown[]> =
  Args extends ParametersOf<C>
    ? true
    : C extends abstract new (...args: Args) => unknown
      ? Args['length'] extends ParametersOf<C>['length']
        ? true
        : false
      : false;

/** Names each position of a list that does not fit. */
export type ListMismatch<Given, Wanted> = Explained<
  {
    [
      Index in Misfits<
        Given,
        Wanted,
        keyof Given & `${number}`
      > as `deps do not match the constructor at deps[${Index & string}]`
    ]: Misfit<Given, Wanted, Index>;
  },
  { 'deps do not match the constructor': Wanted }
>;

/** The check of named `deps`. `Wanted` is the type of the constructor's first parameter. */
export type TakesNamed<C, Args extends readonly unknown[], Wanted> =
  Accepts<C, Args> extends true
    ? Explained<StrayKeys<Args[0], Wanted>, unknown>
    : [never] extends ParametersOf<C>
      ? [Wanted] extends [object]
        ? Explained<KeyMismatch<Args[0], Wanted> & StrayKeys<Args[0], Wanted>, NotOneObject<C>>
        : NotOneObject<C>
      : NotOneObject<C>;

export type NotOneObject<C> = {
  'with named deps, the constructor must take one object that has their keys': ParametersOf<C>;
};

/** Names each required key that is missing, and each key whose type does not fit. */
export type KeyMismatch<Given, Wanted> = {
  [
    Key in Exclude<keyof Wanted, keyof Given> as object extends Pick<Wanted, Key>
      ? never
      : `deps.${Key & Printable} is missing`
  ]: Wanted[Key];
} & {
  [Key in Misfits<Given, Wanted> as `deps.${Key & Printable} has the wrong type`]: Misfit<
    Given,
    Wanted,
    Key
  >;
};

/** A stray key may be an optional one that is misspelt. A parameter that names no key takes any. */
export type StrayKeys<Given, Wanted> = [KeysOf<Wanted>] extends [never]
  ? unknown
  : {
      [
        Key in Exclude<
          keyof Given,
          KeysOf<Wanted>
        > as `deps.${Key & Printable} is not a key that the constructor takes`
      ]: never;
    };

export type Printable = string | number;

export type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** The keys or positions at which what is given does not fit what is wanted. */
export type Misfits<Given, Wanted, Key = keyof Given> = Key extends keyof Given & keyof Wanted
  ? [Given[Key]] extends [Wanted[Key]]
    ? never
    : Key
  : never;

export type Misfit<Given, Wanted, Key> = Key extends keyof Given & keyof Wanted
  ? { injects: Given[Key]; parameter: Wanted[Key] }
  : never;

/** `Reasons` as one plain object, which the compiler prints by its members, or else `IfNone`. */
export type Explained<Reasons, IfNone> = [keyof Reasons] extends [never]
  ? IfNone
  : { [Key in keyof Reasons]: Reasons[Key] };
