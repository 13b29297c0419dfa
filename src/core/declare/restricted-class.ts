// The type of a class whose constructor is protected or private.
//
// The compiler compares the visibility of two constructor types by their first signatures alone, and
// not at all if one of those has no declaration. The declarations below make such a signature. The
// usual `{ prototype: T }` would not do: every function fits it, whatever `T` is.
/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-unused-vars */

/** Its constructor has no declaration, but takes no arguments. */
declare abstract class Blank {}

/** The signature of this union has the declaration of the first member and the parameters of both. */
declare const blankOrAny: typeof Blank | (abstract new <_ = never>(...args: any[]) => Blank);

declare abstract class Undeclared extends blankOrAny {}

type UndeclaredSignature = typeof Undeclared;
type SignatureOf<T> = abstract new (...args: any[]) => T;

/** A class of `T`, whoever may call its constructor. */
export interface RestrictedClass<T> extends UndeclaredSignature, SignatureOf<T> {}
