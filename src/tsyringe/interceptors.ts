// The `beforeResolution` and `afterResolution` callbacks of a container and of its parents.
import type { Frequency } from 'tsyringe';
import { hiddenEdge, type EdgeHook, type GraphNode } from '../core/seams.js';
import { append, NONE } from '../shared/collections.js';

export interface Interceptor {
  readonly when: 'before' | 'after';
  readonly callback: (...args: never[]) => void;
  readonly frequency: Frequency | undefined;
}

export class Interceptors implements EdgeHook {
  #byToken: Map<unknown, Interceptor[]> | undefined;

  constructor(private readonly parent?: Interceptors) {}

  add(token: unknown, interceptor: Interceptor): void {
    append((this.#byToken ??= new Map<unknown, Interceptor[]>()), token, interceptor);
  }

  clear(): void {
    this.#byToken = undefined;
  }

  covers(token: unknown): boolean {
    return !!(this.#byToken?.has(token) || this.parent?.covers(token));
  }

  /** A node's dependencies are resolved in order, so one more before the target fires first. */
  reroute(from: GraphNode, token: unknown, target: GraphNode, isList: boolean): GraphNode {
    const type = isList ? 'All' : 'Single';
    const before = hiddenEdge(from, 'call', () => this.#fire('before', token, type));
    const after = (_: unknown, value: unknown) => {
      this.#fire('after', token, value, type);
      return value;
    };
    return hiddenEdge(from, 'call', after, [before, target]);
  }

  forChild(): Interceptors {
    return new Interceptors(this);
  }

  #fire(when: Interceptor['when'], token: unknown, ...args: unknown[]): void {
    if (this.parent) this.parent.#fire(when, token, ...args);
    const all: Interceptor[] = this.#byToken?.get(token) ?? NONE;
    for (const interceptor of all.filter((each) => each.when === when)) {
      // A callback that resolves the token again may have used this one up.
      const index = all.indexOf(interceptor);
      if (index < 0) continue;
      if (interceptor.frequency === 'Once') all.splice(index, 1);
      (interceptor.callback as (...args: unknown[]) => void)(token, ...args);
    }
  }
}
