// How timers and promises refer to a store. They may outlive it by far, so when it closes, its
// handle lets go of it, and all that it held can be collected.
import type { IncludedModule } from '../bind/binding.js';

export class Handle<Store> {
  /** The modules that contexts in this store see. A context holds an index into this list. */
  modules: IncludedModule[] | undefined = undefined;
  /** Once the store is closed: the values that `current` can still give. */
  lastValues: ReadonlyMap<unknown, unknown> | undefined = undefined;

  constructor(
    private open: Store | undefined,
    readonly parent: Handle<Store> | undefined,
    /** Gives the store that stands in for a closed one. */
    private readonly closed: () => Store,
  ) {}

  get store(): Store {
    return this.open ?? this.closed();
  }

  indexOf(module: IncludedModule): number {
    const index = (this.modules ??= []).indexOf(module);
    return index < 0 ? this.modules.push(module) - 1 : index;
  }

  /** Whether its store was made from that of `other`. Handles keep their parents, so this works after closing. */
  isUnder(other: Handle<Store>): boolean {
    return this === other || !!this.parent?.isUnder(other);
  }

  release(): void {
    this.open = this.modules = undefined;
  }
}
