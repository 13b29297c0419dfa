import type { Module } from '../declare/module.js';
import { append, NONE, remember, type Binding } from './binding.js';

/** A module as one container included it. Its indexes are made when first needed. */
export class LinkedModule {
  readonly name: string;
  readonly imports: LinkedModule[] = [];
  readonly providers: Binding[] = [];
  #own: Map<unknown, Binding[]> | undefined;
  #passedOn: Map<unknown, Binding[]> | undefined;

  constructor(
    readonly definition: Module,
    /** `undefined` if it exports all its providers. */
    readonly exports: ReadonlySet<unknown> | undefined,
  ) {
    this.name = definition.name;
  }

  /** Its providers, and the inputs that were given a value. */
  get own(): Map<unknown, Binding[]> {
    if (!this.#own) {
      this.#own = new Map();
      for (const provided of this.providers) append(this.#own, provided.token, provided);
    }
    return this.#own;
  }

  /** What its direct imports export for `token`, each binding once. */
  imported(token: unknown): Binding[] {
    return remember((this.#passedOn ??= new Map<unknown, Binding[]>()), token, () => [
      ...new Set(this.imports.flatMap((module) => module.#exported(token))),
    ]);
  }

  #exported(token: unknown): Binding[] {
    if (!this.exports) return this.own.get(token)?.filter(({ kind }) => kind !== 'input') ?? NONE;
    return this.exports.has(token) ? (this.own.get(token) ?? this.imported(token)) : NONE;
  }
}
