// Gives each request one scope, which closes after the response, every withServices and after().
import { headers } from 'next/headers';
import { after } from 'next/server';
import type { Scope } from 'unthread/core';
import { tasksBesides } from './after-tasks';
import type { Services } from './container';
import { sharedApp } from './shared-app';

type OpenRequest = { scope: Scope; services: Services; pending: Promise<unknown>[] };

const host = globalThis as { unthreadRequests?: WeakMap<Headers, Promise<OpenRequest>> };
const requests = (host.unthreadRequests ??= new WeakMap<Headers, Promise<OpenRequest>>());

async function open(requestHeaders: Headers): Promise<OpenRequest> {
  const app = sharedApp();
  await app.start();
  return new Promise((resolve, reject) => {
    // Next.js waits for the disposers, and logs their errors.
    let follow!: (closed: Promise<void>) => void;
    const pending = tasksBesides(() => after(new Promise<void>((done) => (follow = done))));
    pending.push(new Promise<void>((responded) => after(responded)));
    const closed = app.container.runInScope(async (scope) => {
      resolve({ scope, services: app.servicesOf(scope, requestHeaders), pending });
      for (const promise of pending) await promise; // This also sees those that are added later.
    });
    closed.catch(reject);
    follow(closed);
  });
}

export async function withServices<T>(fn: (services: Services) => T): Promise<Awaited<T>> {
  // This is one object for the whole request. Asking for it also stops a page from being prerendered.
  const requestHeaders = await headers();
  if (!requests.has(requestHeaders)) requests.set(requestHeaders, open(requestHeaders));
  const { scope, services, pending } = await requests.get(requestHeaders)!;
  const result = scope.run(async () => fn(services));
  pending.push(Promise.allSettled([result]));
  return await result;
}
