// Next.js calls register once as the server starts, and never during `next build`.
export async function register() {
  if (process.env.NEXT_RUNTIME === 'nodejs') {
    (await import('./server/after-tasks')).followAfterTasks();
    if (process.env.NODE_ENV === 'production') await (await import('./server/run')).run();
  }
}
