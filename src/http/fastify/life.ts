// Ties the start and the end of a container to those of a Fastify app.
//
// Either may be in charge. An app outside the container starts and disposes it. An app that is a
// provider is started and closed by the container's hooks, and neither may then wait for the other.
import type { FastifyInstance } from 'fastify';
import type { Container } from 'unthread/core';
import { setLimit } from '../../shared/timers.js';
import type { Registration } from './exchange.js';

type Close = (...args: unknown[]) => unknown;

/**
 * @param owned - The containers that this registration starts and disposes, a parent before its child.
 * @param given - The container that it was given, or that it inherited.
 */
export function tieLives(
  app: FastifyInstance,
  registration: Registration,
  owned: readonly Container[],
  given: Container,
): void {
  const { unfinished, hangUpTimeout } = registration;
  const root = rootOf(app);
  const loadedByContainer = given['~standing']().caller !== undefined;
  let closedByContainer = false;
  let disposing = false;
  let cancelLimit: (() => void) | undefined;

  const isClosingHook = () => {
    const { caller } = given['~standing']();
    return caller === 'stop' || caller === 'dispose';
  };
  const close = root.close as Close; // eslint-disable-line @typescript-eslint/unbound-method
  (root as { close: Close }).close = function (...args) {
    if (!isClosingHook()) return close.apply(this, args);
    closedByContainer = true;
    if (!disposing) return close.apply(this, args);
    // It is this app's own close that has set the hook off. The server has closed by now.
    return args[0] ? void (args[0] as () => void)() : Promise.resolve();
  };

  app.addHook('onReady', async function startContainer() {
    const ready = !given['~standing']().isForTest;
    for (const container of owned) {
      const standing = container['~standing']();
      const isProvider = container === given && (loadedByContainer || standing.hasSingleton(root));
      if (!isProvider) await container.start({ ready });
      // A start would wait for the factory that is waiting for this hook.
      else if (standing.isStarting || standing.caller === 'construction') continue;
      // An app that is injected into in a test must not be made to listen by its own onReady.
      else if (!isClosingHook()) await container.start({ ready: false });
    }
  });

  app.addHook('preClose', function announceStop(done) {
    closedByContainer ||= isClosingHook();
    if (!closedByContainer) {
      for (const container of owned) container['~announceStop']();
      // The server would wait for ever on an event stream or a WebSocket.
      cancelLimit = setLimit(() => {
        for (const { connection } of unfinished) if (connection?.endless) connection.cutOff();
      }, hangUpTimeout);
    }
    done();
  });

  app.addHook('onClose', async function disposeContainer() {
    cancelLimit?.();
    // The container that is closing this app sees to itself, and to its children.
    if (closedByContainer) return;
    // The server has waited only for connections, and a handler can outlive its own.
    if (unfinished.size > 0) {
      await new Promise<void>((resolve) => {
        registration.onFinished = resolve;
        cancelLimit = setLimit(resolve, hangUpTimeout, true);
      });
      cancelLimit?.();
    }
    if (unfinished.size > 0) {
      app.log.warn(`Disposing the container under ${unfinished.size} unfinished request(s)`);
      for (const exchange of unfinished) exchange.end();
    }
    disposing = true;
    await owned[0]?.dispose();
  });
}

/** A plugin's instance inherits from the app that `Fastify()` made. */
export function rootOf(app: FastifyInstance): FastifyInstance {
  const parent = Object.getPrototypeOf(app) as FastifyInstance | null;
  return parent && 'close' in parent ? rootOf(parent) : app;
}
