// One registration of the Fastify plugin.
import type { FastifyRequest } from 'fastify';
import type { Container } from 'unthread/core';
import { Roster } from '../../shared/roster.js';
import type { Lease, LeaseOwner } from '../scope-lease.js';

export const HOST = Symbol('unthread.host');

/** A Fastify instance at or beneath a registration of the plugin. */
export interface Hosted {
  readonly [HOST]: Host;
}

/** A registration's settings, and the scopes that it has open. */
export class Host implements LeaseOwner<FastifyRequest> {
  readonly #open = new Roster<Lease>();
  #onDrained: (() => void) | undefined;

  constructor(
    readonly container: Container,
    readonly onError: LeaseOwner<FastifyRequest>['onError'],
    readonly hangUpTimeout: number,
    readonly ambient: boolean,
  ) {}

  opened(lease: Lease): void {
    const seat = this.#open.add(lease);
    lease.onDisposed = () => {
      seat.leave();
      if (this.#open.isEmpty) this.#onDrained?.();
    };
  }

  /** Ends the event streams and WebSockets, which the server would wait on for ever. */
  cutOffEndless(): void {
    for (const { connection } of this.#open.members) if (connection?.endless) connection.cutOff();
  }

  /**
   * Waits for the open scopes, and gives the number that it had to dispose at the timeout. The server
   * waits only for connections, and a handler can outlive its own.
   */
  async drain(): Promise<number> {
    if (this.#open.isEmpty) return 0;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#onDrained = resolve;
      timer = setTimeout(resolve, this.hangUpTimeout);
    });
    clearTimeout(timer);
    const left = this.#open.members;
    for (const lease of left) lease.end();
    return left.length;
  }
}
