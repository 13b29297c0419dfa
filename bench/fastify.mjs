// Requests a second through Fastify: wired by hand, with @fastify/awilix, and with unthread.
//
//   node bench/fastify.mjs [--rounds 7] [--seconds 1]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import autocannon from 'autocannon';

const CONNECTIONS = 50;
const VARIANTS = {
  bare: 'bare',
  storage: 'bare + AsyncLocalStorage',
  awilix: '@fastify/awilix',
  unthread: 'unthread',
  explicit: 'unthread, ambient: false',
};

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '7' }, seconds: { type: 'string', default: '1' } },
});
const [rounds, seconds] = [Number(values.rounds), Number(values.seconds)];
if (![rounds, seconds].every((value) => Number.isInteger(value) && value > 0)) {
  throw new Error('--rounds and --seconds take whole numbers above 0.');
}

const answerOf = async (child) =>
  (await once(child, 'message', { signal: AbortSignal.timeout(30_000) }))[0];

/** The server's counts, once it has finished the requests that were under way. */
async function settled({ child, label }) {
  for (let tries = 0; tries < 100; tries++) {
    await sleep(20);
    child.send('counts');
    const counts = await answerOf(child);
    if (counts.opened === counts.closed) return counts;
  }
  throw new Error(`${label} did not close every session that it opened.`);
}

async function measure(server) {
  const before = await settled(server);
  const result = await autocannon({
    url: `http://127.0.0.1:${server.port}/greet/7`,
    connections: CONNECTIONS,
    duration: seconds,
    sampleInt: 100,
    expectBody: '{"id":"7","message":"Hello, user-7"}',
  });
  const after = await settled(server);
  const served = after.opened - before.opened;
  const wrong = result.errors + result.non2xx + result.mismatches;
  if (wrong || !result['2xx'] || served < result['2xx']) {
    throw new Error(
      `${server.label}: ${wrong} bad replies, ${served} sessions, ${result['2xx']} 2xx.`,
    );
  }
  return { rate: result['2xx'] / result.duration, cpu: (after.cpu - before.cpu) / served };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const percent = (ratio) => `${Math.round(ratio * 100)}%`;

const servers = [];
try {
  for (const [variant, label] of Object.entries(VARIANTS)) {
    const child = fork(new URL('./fastify/server.mjs', import.meta.url), [variant]);
    const server = { variant, label, child, samples: [] };
    servers.push(server);
    server.port = (await answerOf(child)).port;
  }
  // Two rounds warm up. The order rotates, so that drift in the machine falls on all alike.
  for (let round = 0; round < rounds + 2; round++) {
    for (let turn = 0; turn < servers.length; turn++) {
      const server = servers[(round + turn) % servers.length];
      const sample = await measure(server);
      if (round >= 2) server.samples.push(sample);
    }
  }
} finally {
  for (const { child } of servers) child.kill();
}

/** Each round is compared with the same round of the other server. */
function ratios({ samples }, variant) {
  const other = servers.find((server) => server.variant === variant).samples;
  return samples.map(({ rate }, round) => rate / other[round].rate);
}

console.log(
  `Fastify, ${CONNECTIONS} connections, median of ${rounds} rounds of ${seconds} s.`,
  `Node ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}\n`,
);
console.log('| Server | Requests/s | Of bare (range) | Of awilix | Server CPU a request |');
console.log('| --- | --: | --: | --: | --: |');
for (const server of servers) {
  const ofBare = ratios(server, 'bare');
  const cells = [
    server.label,
    Math.round(median(server.samples.map(({ rate }) => rate))).toLocaleString('en'),
    `${percent(median(ofBare))} (${percent(Math.min(...ofBare))} to ${percent(Math.max(...ofBare))})`,
    `${median(ratios(server, 'awilix')).toFixed(2)}x`,
    `${median(server.samples.map(({ cpu }) => cpu)).toFixed(1)} µs`,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
