// runApp under the real PM2, whose daemon lives in a temporary folder and contacts nothing.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

const home = mkdtempSync(join(tmpdir(), 'pm2-'));
writeFileSync(join(home, 'module_conf.json'), JSON.stringify({ pm2: { sysmonit: 'false' } }));

// Nothing else is inherited, so no key of a PM2 account is either.
const env = {
  PATH: process.env.PATH,
  HOME: home,
  PM2_HOME: home,
  // No version ping at the first run, and no daily check.
  PM2_DISCRETE_MODE: 'true',
  PM2_DISABLE_VERSION_CHECK: 'true',
  // No agent is launched.
  PM2_NO_INTERACTION: 'true',
  PM2_AGENT_ONLINE: 'true',
};
const command = join(__dirname, 'pm2/node_modules/pm2/bin/pm2');
const pm2 = async (...args) =>
  (await promisify(execFile)(process.execPath, [command, ...args], { env, cwd: home })).stdout;

afterAll(async () => {
  await pm2('kill');
  rmSync(home, { recursive: true, maxRetries: 5 });
});

/** Starts the app, and returns a function that gives the steps of each of its processes. */
async function launch(name, options, START = '') {
  const STEPS = join(home, `${name}.steps`);
  const app = {
    name,
    script: join(__dirname, '../node/fixtures/worker.cjs'),
    env: { STEPS, START },
    autorestart: false,
    merge_logs: true,
    // Time enough on a busy machine. A process that does not end still gets SIGKILL.
    kill_timeout: 15_000,
    listen_timeout: 30_000,
    pmx: false,
    vizion: false,
    ...options,
  };
  writeFileSync(join(home, `${name}.json`), JSON.stringify({ apps: [app] }));
  await pm2('start', `${name}.json`);
  return () => {
    const steps = new Map();
    const text = existsSync(STEPS) ? readFileSync(STEPS, 'utf8') : '';
    for (const [, pid, step] of text.matchAll(/^(\d+) (.*)\n/gm)) {
      steps.set(pid, [...(steps.get(pid) ?? []), step]);
    }
    return [...steps.values()];
  };
}

async function until(isDone) {
  for (const deadline = Date.now() + 30_000; !(await isDone()); await sleep(50)) {
    if (Date.now() > deadline) throw new Error(`PM2 never got to ${isDone}`);
  }
}

const statesOf = async (name) =>
  JSON.parse(await pm2('jlist'))
    .filter((each) => each.name === name)
    .map(({ pm2_env: { status, exit_code } }) => [status, exit_code]);

test.each(['cluster', 'fork'])('in %s mode a failed start exits with 1', async (exec_mode) => {
  const steps = await launch(exec_mode, { exec_mode }, 'fails');
  await until(() => steps().flat().includes('exit 1'));
  await until(async () => (await statesOf(exec_mode))[0][0] !== 'online');
  expect(await statesOf(exec_mode)).toEqual([['stopped', 1]]);
  expect(steps()).toEqual([['closed', 'exit 1']]);
  expect(readFileSync(join(home, `logs/${exec_mode}-error.log`), 'utf8')).toContain('out of order');
});

test('in cluster mode, reload and stop end every worker with 0 and no SIGKILL', async () => {
  const steps = await launch('web', { exec_mode: 'cluster', instances: 2 });
  await until(() => steps().length === 2);
  await pm2('reload', 'web');
  await until(() => steps().length === 4);
  const ended = ['ready', 'closed', 'exit 0'];
  expect(steps()).toEqual([ended, ended, ['ready'], ['ready']]);
  await pm2('stop', 'web');
  expect(steps()).toEqual([ended, ended, ended, ended]);
  expect(readFileSync(join(home, 'pm2.log'), 'utf8')).not.toContain('SIGKILL');
});
