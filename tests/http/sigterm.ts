// Stops a real service with SIGTERM, and checks that it lost nothing.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { WebSocket } from 'ws';
import { honoSockets } from './fixtures/hono-sockets.cjs';
import { send, until } from './probe.js';

export const FRAMEWORKS = ['fastify', 'express', 'hono'];
export const LAYOUTS = ['outside', 'onStop', 'onDispose'];
const CONNECTIONS = 50;
const MOST_REQUESTS_EACH = 500;

/** Runs `fn` with the service's port and a function that stops it, and leaves no process behind. */
export async function withService(framework, layout, timeout, fn, drainDelay = 0) {
  const program = require.resolve('./fixtures/service.mjs');
  const child = spawn(process.execPath, [
    program,
    framework,
    layout,
    `${timeout}`,
    `${drainDelay}`,
  ]);
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (chunk) => (stdout += chunk));
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill('SIGTERM');
    await until(() => child.exitCode !== null || child.signalCode !== null);
    const [code] = await closed;
    return { code, stderr, ...JSON.parse(stdout.split('\n')[1]) };
  };
  try {
    await until(() => stdout.includes('\n') || child.exitCode !== null);
    expect(stderr).toBe('');
    await fn(parseInt(stdout), stop);
  } finally {
    child.kill('SIGKILL');
  }
}

/** Opens an event stream and a WebSocket. Resolves, once both are open, to a wait for their ends. */
export async function openEndless(framework, port, query = '') {
  const stream = send(port, `/events${query}`);
  if (framework === 'hono' && !honoSockets) return (await stream.firstChunk, () => stream.reply);
  const socket = new WebSocket(`ws://127.0.0.1:${port}/socket${query}`);
  const closed = new Promise((resolve) => socket.on('close', resolve).on('error', () => {}));
  await Promise.all([stream.firstChunk, once(socket, 'open')]);
  return async () => (await closed, stream.reply);
}

/** The moments of `count` signals, in milliseconds after every connection has had an answer. */
export const moments = (count, seed) => fc.sample(fc.noBias(fc.nat(120)), { seed, numRuns: count });

export function expectCleanStop(framework, layout, moment) {
  return withService(framework, layout, 12_000, async (port, stop) => {
    const ended = await openEndless(framework, port, '?polite');
    const idle = new Agent({ keepAlive: true });
    const answered = [(await send(port, '/work/idle', { agent: idle }).reply).text];
    const unexpected = [];
    let busy = 0;

    const client = async (_, connection) => {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      for (let n = 0; n < MOST_REQUESTS_EACH; n++) {
        const reply = await send(port, `/work/${connection}-${n}`, { agent }).reply;
        if (reply.status !== 200) {
          if (!reply.lost && reply.status !== 503) unexpected.push(reply);
          break;
        }
        answered.push(reply.text);
        if (n === 0) busy++;
      }
      return agent;
    };
    const clients = Array.from({ length: CONNECTIONS }, client);
    await until(() => busy === CONNECTIONS);
    await sleep(moment);

    const { requests, jobs, ...outcome } = await stop();
    for (const agent of [idle, ...(await Promise.all(clients))]) agent.destroy();
    expect(outcome).toEqual({ code: 0, stderr: '', faults: [], open: 0 });
    expect(unexpected).toEqual([]);
    expect(answered.sort()).toEqual(requests.map((id) => `done ${id}`).sort());
    expect(jobs.begun).toBeGreaterThan(0);
    expect(jobs.finished).toBe(jobs.begun);
    expect((await ended()).status).toBe(200);
  });
}

/** The same with `drainDelay`, connections that send nothing, and a third of the clients hanging up. */
export function expectDrainedStop(framework, layout) {
  const load = async (port, stop) => {
    const silent = () =>
      connect(port, '127.0.0.1')
        .on('error', () => {})
        .resume();
    const sockets = [silent(), silent()];
    const idle = new Agent({ keepAlive: true });
    expect((await send(port, '/ready', { agent: idle }).reply).text).toBe('ready');
    const [answered, unexpected] = [[], []];

    const client = async (_, connection) => {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      for (let n = 0; n < MOST_REQUESTS_EACH; n++) {
        const { reply, hangUp } = send(port, `/order/${connection}-${n}`, { agent });
        const leaves = (connection + n) % 3 === 0;
        if (leaves) await sleep(2 + (n % 12)).then(hangUp);
        const { status, text, lost } = await reply;
        if (status === 200) answered.push(text);
        else if (!lost && status !== 503) unexpected.push(text);
        else if (!leaves) break;
      }
      return agent;
    };
    const clients = Array.from({ length: 20 }, client);
    await until(() => answered.length >= 40);

    const stopping = stop();
    let readiness;
    do readiness = (await send(port, '/ready').reply).text;
    while (readiness === 'ready');
    expect(readiness).toBe('stopping');
    sockets.push(silent());
    expect((await send(port, '/order/late').reply).text).toBe('done late');

    const { requests, jobs, ...outcome } = await stopping;
    for (const each of [idle, ...sockets, ...(await Promise.all(clients))]) each.destroy();
    expect(outcome).toEqual({ code: 0, stderr: '', faults: [], open: 0 });
    expect(unexpected).toEqual([]);
    expect(jobs.finished).toBe(jobs.begun);
    // The rest, and the late one, are those whose clients left while they ran.
    expect(requests.length).toBeGreaterThan(answered.length + 1);
  };
  return withService(framework, layout, 10_000, load, 1500);
}

export function expectStopAtLimit(framework, layout) {
  return withService(framework, layout, 300, async (port, stop) => {
    const ended = await openEndless(framework, port);
    const { code, stderr, faults, open } = await stop();
    expect({ code, faults, open }).toEqual({ code: 1, faults: [], open: 0 });
    expect(stderr).toMatch(/took more than 300 ms[^]*unfinished request[^]*STOPPING/);
    expect(await ended()).toEqual({ lost: true });
  });
}
