// Tells of each connection that a server of this process accepts, without touching the server.
import type * as Diagnostics from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { builtIn } from '../../shared/built-in.js';

type Listener = (socket: Socket) => void;

/**
 * The channel outlives a test file, and a subscriber would keep that file's whole sandbox in memory.
 * So all copies of the package share one subscription, which holds their listeners weakly.
 */
const LISTENERS = Symbol.for('unthread.acceptedSockets');
type Channel = Diagnostics.Channel & { [LISTENERS]?: Set<WeakRef<Listener>> };

/** Calls `listener` for as long as the caller keeps it. Away from Node it does nothing. */
export function onSocketAccepted(listener: Listener): void {
  const diagnostics = builtIn<typeof Diagnostics>('node:diagnostics_channel');
  const channel: Channel | undefined = diagnostics?.channel?.('net.server.socket');
  if (!channel || typeof WeakRef !== 'function') return;
  (channel[LISTENERS] ??= subscribe(channel)).add(new WeakRef(listener));
}

function subscribe(channel: Channel): Set<WeakRef<Listener>> {
  const listeners = new Set<WeakRef<Listener>>();
  channel.subscribe((message) => {
    for (const held of listeners) {
      const listener = held.deref();
      if (listener) listener((message as { socket: Socket }).socket);
      else listeners.delete(held);
    }
  });
  return listeners;
}
