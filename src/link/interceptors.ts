import type { Frequency } from 'tsyringe';
import { append } from './binding.js';

export interface Interceptor {
  readonly after: boolean;
  readonly callback: (...args: never[]) => void;
  readonly frequency: Frequency | undefined;
}

/** The `beforeResolution` and `afterResolution` callbacks of a container and of its parents. */
export class Interceptors {
  readonly byToken = new Map<unknown, Interceptor[]>();

  constructor(private readonly parent: Interceptors | undefined) {}

  add(token: unknown, interceptor: Interceptor): void {
    append(this.byToken, token, interceptor);
  }

  has(token: unknown): boolean {
    return this.byToken.has(token) || (this.parent !== undefined && this.parent.has(token));
  }

  fire(after: boolean, token: unknown, ...args: unknown[]): void {
    this.parent?.fire(after, token, ...args);
    const all = this.byToken.get(token) ?? [];
    for (const interceptor of all.filter((each) => each.after === after)) {
      const index = all.indexOf(interceptor);
      if (index < 0) continue;
      if (interceptor.frequency === 'Once') all.splice(index, 1);
      (interceptor.callback as (...args: unknown[]) => void)(token, ...args);
    }
  }
}
