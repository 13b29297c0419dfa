// The seam through which the default entry point adds its ways to declare things.
// It is one for the process, because what a class declares does not depend on who builds it.
import type { Fault } from '../errors/fault.js';
import type { Query } from './query.js';
import type { Lifecycle } from './lifecycle.js';
import { processWide } from './process-wide.js';
import type { RawSpec } from './options.js';
import type { AbstractClass } from './token.js';

/** What is recorded for a constructor parameter: a dependency, or a type that may serve as one. */
export type RecordedParameter =
  | { readonly kind: 'dependency' | 'class'; readonly value: unknown }
  | { readonly kind: 'other'; readonly value?: unknown };

export interface Recorded {
  readonly parameters: readonly RecordedParameter[];
  /** There is an entry for every parameter. */
  readonly complete: boolean;
}

export interface Reader {
  /** What is recorded for the constructor of this very class. */
  recorded(target: AbstractClass): Recorded | undefined;
  /** The lifecycle that a decorator other than ours gave this very class. */
  lifecycleOf(target: AbstractClass): Lifecycle | undefined;
  /** Whether these words of a parameter name a class that may have been defined after `owner`. */
  namesLaterClass(words: readonly string[], owner: AbstractClass): boolean;
  /** A fault in the decorators of the class's members. */
  faultIn(target: AbstractClass): Fault | undefined;
  /** Is told that a container of the core has no provider for `token`, though a decorator may have. */
  noteUnprovided(token: unknown): void;
  /** Why a parameter with this recorded type has no token, and what to do. */
  explainParameter(type: unknown): { why: string; fix: string };
  /** What a dependency means, where the core would misread it. */
  queryOf(dep: object): Query | undefined;
  /** The same spec, in the core's terms. */
  specOf(spec: RawSpec): RawSpec;
}

export const installed = processWide<{ reader?: Reader }>('reader', {});
