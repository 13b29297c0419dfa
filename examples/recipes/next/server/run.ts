// Starts the container with the server, and disposes it on SIGTERM after the requests and their tasks.
import { Server } from 'node:http';
import { singleton } from 'unthread/core';
import { runApp } from 'unthread/node';
import { allTasksEnded } from './after-tasks';
import { sharedApp } from './shared-app';

/**
 * Next.js does not hand out its HTTP server, and takes requests before any code of the app runs. So
 * the server is found among Node's open handles, which only this undocumented method lists.
 */
function openServers(): Server[] {
  const handles = (process as unknown as { _getActiveHandles(): unknown[] })._getActiveHandles();
  return handles.filter((handle) => handle instanceof Server);
}

@singleton({ eager: true, onStop: 'close' })
class HttpServer {
  async close() {
    for (const server of openServers()) {
      // A connection that is kept alive after its last response would hold the server open.
      const sweep = setInterval(() => server.closeIdleConnections(), 100);
      await new Promise((closed) => server.close(closed));
      clearInterval(sweep);
    }
    await allTasksEnded();
  }
}

export async function run() {
  const app = sharedApp();
  await app.start().catch((error) => {
    console.error(error);
    process.exit(1); // Next.js would keep its port open, with nothing to serve.
  });
  if (!process.env.NEXT_MANUAL_SIG_HANDLE) {
    console.warn('Set NEXT_MANUAL_SIG_HANDLE=true, or Next.js exits before anything is disposed.');
    return;
  }
  await app.container.createChildContainer({ providers: [HttpServer] }).start();
  void runApp(app.container).then(() => process.exit());
}
