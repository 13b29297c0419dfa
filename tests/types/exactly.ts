// An assertion about a type, which `any` does not satisfy.
type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export declare function exactly<Expected>(): <Actual>(
  actual: Actual & (Same<Actual, Expected> extends true ? unknown : never),
) => void;
