// Recognises the server of a Hono app before any request has shown it, as `c.env` does.
//
// The listener of @hono/node-server hides which app it serves. So such a server is taken for the
// adapter's only if the adapter knows of no server, and its container is stopping as that closes.
import { STOPPING, type Container } from 'unthread/core';
import { watchServers, type Recogniser } from '../node/idle-connections.js';

/** The container of the latest mounting, until a request has come with its server. */
let awaiting: WeakRef<Container> | undefined;

export function awaitServer(container: Container): void {
  if (typeof WeakRef === 'function') awaiting = new WeakRef(container);
  watchServers(recogniseServer);
}

export function noteServer(): void {
  awaiting = undefined;
}

const recogniseServer: Recogniser = (listener) => {
  const held = awaiting;
  if (held?.deref()?.['~standing']().isClosed !== false || !isHonos(listener)) return undefined;
  return () => awaiting === held && isStopping(held.deref());
};

/** These two names are those of the members of `c.env`, so a minifier keeps them. */
function isHonos(listener: object): boolean {
  return /\bincoming\b[^]*\boutgoing\b/.test(Function.prototype.toString.call(listener));
}

function isStopping(container: Container | undefined): boolean {
  try {
    return container?.resolve(STOPPING).aborted ?? false;
  } catch {
    // It has been disposed.
    return true;
  }
}
