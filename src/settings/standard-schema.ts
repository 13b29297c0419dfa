// The part of the Standard Schema interface that settings use.

/** A validator from any library that implements Standard Schema, such as zod or valibot. */
export interface StandardSchema<Output = unknown> {
  /** The members that the standard defines, as far as settings use them. */
  readonly '~standard': {
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

export type Verdict<Output = unknown> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}
