// Follows the tasks that are given to after(), so that a scope and a shutdown can wait for them.
//
// Next.js hands each task to the waitUntil of its request context, which a host may provide.
type RequestContext = { waitUntil?(task: Promise<unknown>): void };

const REQUEST_CONTEXT = Symbol.for('@next/request-context');
const host = globalThis as {
  [REQUEST_CONTEXT]?: { get(): RequestContext | undefined };
  unthreadTasks?: { running: Set<Promise<unknown>>; ofLatestRequest?: Promise<unknown>[] };
};
const tasks = (host.unthreadTasks ??= { running: new Set() });

export function followAfterTasks() {
  const platform = host[REQUEST_CONTEXT];
  // Where Next.js handles the signals itself, it needs to keep the tasks to wait for them.
  const { NODE_ENV, NEXT_MANUAL_SIG_HANDLE } = process.env;
  if (!platform && NODE_ENV === 'production' && !NEXT_MANUAL_SIG_HANDLE) return;

  host[REQUEST_CONTEXT] = {
    get() {
      const context = platform?.get();
      const ofRequest: Promise<unknown>[] = [];
      const waitUntil = (task: Promise<unknown>) => {
        context?.waitUntil?.(task);
        const ended = task.catch(console.error).finally(() => tasks.running.delete(ended));
        tasks.running.add(ended);
        ofRequest.push(ended);
        tasks.ofLatestRequest = ofRequest;
      };
      return { ...context, waitUntil };
    },
  };
}

/** Calls `addTask`, and returns the other tasks of its request. Those added later join the list. */
export function tasksBesides(addTask: () => void): Promise<unknown>[] {
  delete tasks.ofLatestRequest;
  addTask();
  const ofRequest = host.unthreadTasks?.ofLatestRequest ?? [];
  ofRequest.pop();
  return ofRequest;
}

export async function allTasksEnded() {
  for (const task of tasks.running) await task; // This also sees those that are added later.
}
