// Keeps a Node process from ending, for the entry points that run only on Node.
import { MessageChannel } from 'node:worker_threads';

/** Returns the function that lets go. An open port, unlike an endless timer, troubles no fake clock. */
export function keepAlive(): () => void {
  const channel = new MessageChannel();
  channel.port1.on('message', () => {});
  return () => channel.port1.close();
}
