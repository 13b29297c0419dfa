// One registration of the Fastify plugin.
import type { FastifyRequest } from 'fastify';
import type { Container } from 'unthread/core';
import type { LeaseOwner } from '../scope-lease.js';

export const HOST = Symbol('unthread.host');

/** A Fastify instance at or beneath a registration of the plugin. */
export interface Hosted {
  readonly [HOST]: Host;
}

/** One registration of the plugin: its settings, and a count of the scopes that it has open. */
export class Host implements LeaseOwner<FastifyRequest> {
  open = 0;
  #onDrained: (() => void) | undefined;

  constructor(
    readonly container: Container,
    readonly onError: LeaseOwner<FastifyRequest>['onError'],
    readonly hangUpTimeout: number,
    readonly ambient: boolean,
  ) {}

  readonly onDisposed = () => {
    if (--this.open === 0) this.#onDrained?.();
  };

  /**
   * Waits for the open scopes, and gives the number that outlasted the timeout. The server waits
   * only for connections, and a handler can outlive its own.
   */
  async drain(): Promise<number> {
    if (this.open === 0) return 0;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#onDrained = resolve;
      timer = setTimeout(resolve, this.hangUpTimeout);
    });
    clearTimeout(timer);
    return this.open;
  }
}
