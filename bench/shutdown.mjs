// Stops many tenants under runApp, each with an onStop and a disposer that take 20 ms.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createContainer, Lifecycle, provide } from 'unthread/core';
import { runApp } from 'unthread/node';
import { median, verdict } from './report.mjs';

const LAUNCHES = 5;

/** Runs in a process of its own, and prints what its shutdown took. */
async function stopTenants(count) {
  const single = (token, options) => provide(token, { lifecycle: Lifecycle.Singleton, ...options });
  let written = 0;
  const write = async ({ pool }) => void (await sleep(20), pool.isOpen && written++);
  const app = createContainer({
    providers: [
      single('pool', {
        useFactory: () => ({ isOpen: true }),
        onDispose: (pool) => (pool.isOpen = false),
      }),
    ],
  });
  const tenant = single('tenant', {
    useFactory: (pool) => ({ pool }),
    deps: ['pool'],
    onStop: write,
    onDispose: write,
  });
  for (let index = 0; index < count; index++) {
    app.createChildContainer({ providers: [tenant] }).resolve('tenant');
  }
  const running = runApp(app);
  await sleep(10);
  globalThis.gc();
  const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
  process.kill(process.pid, 'SIGTERM');
  await running;
  const { user, system } = process.cpuUsage(cpuBefore);
  if (written !== 2 * count) throw new Error(`Only ${written} of ${2 * count} writes were made.`);
  console.log(JSON.stringify({ ms: performance.now() - began, cpu: (user + system) / 1000 }));
}

function measure(count) {
  const args = ['--expose-gc', fileURLToPath(import.meta.url), String(count)];
  const runs = Array.from({ length: LAUNCHES }, () =>
    JSON.parse(execFileSync(process.execPath, args)),
  );
  const [ms, cpu] = ['ms', 'cpu'].map((key) => median(runs.map((run) => run[key])));
  console.log(
    `  ${count} tenants: all finished in ${ms.toFixed(0)} ms, with ${cpu.toFixed(0)} ms of CPU`,
  );
  return cpu;
}

if (process.argv[2]) await stopTenants(Number(process.argv[2]));
else {
  console.log("A shutdown of many tenants, under runApp's default limit");
  const [few, many] = [1000, 10_000].map(measure);
  verdict('CPU for ten times the tenants', many / few, { atMost: 15 });
}
