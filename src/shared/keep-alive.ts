// Keeps a Node process from ending, for the entry points that run only on Node.
import { builtIn } from './built-in.js';

/** Returns the function that lets go. An open port, unlike an endless timer, troubles no fake clock. */
export function keepAlive(): () => void {
  // jsdom hides the global.
  const threads = builtIn<{ MessageChannel: typeof MessageChannel }>('node:worker_threads');
  const channel = new (threads?.MessageChannel ?? MessageChannel)();
  channel.port1.on('message', () => {});
  return () => channel.port1.close();
}
