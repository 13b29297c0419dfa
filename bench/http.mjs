// A server's CPU time for a request, beside the same app wired by hand on AsyncLocalStorage.
//
//   node bench/http.mjs [--node 20] [--framework hono] [--wiring unthread] [--rounds 10] [--launches 3]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { openClient } from './http/client.mjs';
import { buildRelease, RELEASE, releaseFolder, whyNoRelease } from './release.mjs';
import { median, ratio, verdict } from './report.mjs';

const CONNECTIONS = 50;
const WARM_UP_ROUNDS = 30;
const LABELS = {
  hand: 'By hand, on AsyncLocalStorage',
  unthread: 'unthread',
  release: `The release, commit ${RELEASE}`,
  bare: 'A bare scope, with no adapter',
  explicit: 'unthread with ambient: false',
  awilix: '@fastify/awilix',
  nest: "NestJS's request scope",
};
/** `turn` is how many requests a server gets at a time. Short turns even out the machine's drift. */
const FRAMEWORKS = {
  fastify: {
    turn: 1000,
    wirings: ['hand', 'unthread', 'release', 'bare', 'explicit', 'awilix', 'nest'],
  },
  express: { turn: 400, wirings: ['hand', 'unthread', 'release', 'bare', 'nest'] },
  hono: { turn: 1000, wirings: ['hand', 'unthread', 'release', 'bare'] },
};

const list = (defaults) => ({ type: 'string', multiple: true, default: defaults });
const { values: options } = parseArgs({
  options: {
    node: list(['20', '24']),
    framework: list(Object.keys(FRAMEWORKS)),
    wiring: list(Object.keys(LABELS).filter((wiring) => wiring !== 'release')),
    rounds: { type: 'string', default: '10' },
    // A process may be lucky with its compiler or its heap, so each server is started several times.
    launches: { type: 'string', default: '3' },
  },
});
const [rounds, launches] = ['rounds', 'launches'].map((name) => {
  const count = Number(options[name]);
  if (!Number.isInteger(count) || count < 1) throw new Error(`--${name} takes a number above 0.`);
  return count;
});

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const answerOf = async (child) =>
  (await once(child, 'message', { signal: AbortSignal.timeout(60_000) }))[0];

/** Both run the same files. The copies get the release when they import `unthread`. */
const releasedServer = fileURLToPath(new URL('http/server.mjs', releaseFolder));
if (options.wiring.includes('release')) {
  const obstacle = whyNoRelease();
  if (obstacle) throw new Error(`NOT MEASURED. ${obstacle}`);
  buildRelease();
  cpSync(pathOf('http'), new URL('http', releaseFolder), { recursive: true });
}

function nodeOf(major) {
  const path = pathOf(`../build/node/${major}/bin/node`);
  if (existsSync(path)) return path;
  throw new Error(`Node ${major} is not installed. Run: npm run tools`);
}

/** The server's CPU time so far, once it has done all that the requests so far call for. */
async function cpuTime({ child, wiring, sent }) {
  for (let tries = 0; tries < 100; tries++) {
    child.send('counts');
    const { cpu, ...counts } = await answerOf(child);
    if (Object.values(counts).every((count) => count === sent)) return cpu;
  }
  throw new Error(`${wiring} did not check, open and close once for each request.`);
}

/** Starts a server for each wiring, and gives each one's microseconds a request in every round. */
async function launch(execPath, framework, wirings) {
  const { turn } = FRAMEWORKS[framework];
  const servers = wirings.map((wiring) => {
    const [file, name] =
      wiring === 'release' ? [releasedServer, 'unthread'] : [pathOf('http/server.mjs'), wiring];
    const child = fork(file, [framework, name], { execPath, execArgv: [] });
    return { wiring, child, listening: answerOf(child), sent: 0, times: [] };
  });
  try {
    for (const server of servers) {
      server.client = await openClient((await server.listening).port, CONNECTIONS);
    }
    // The order rotates, so that drift in the machine falls on all alike.
    for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
      for (const index of servers.keys()) {
        const server = servers[(round + index) % servers.length];
        const before = await cpuTime(server);
        await server.client.send(turn);
        server.sent += turn;
        const time = ((await cpuTime(server)) - before) / turn;
        if (round >= WARM_UP_ROUNDS) server.times.push(time);
      }
    }
    return servers.map(({ times }) => times);
  } finally {
    for (const { child, client } of servers) {
      client?.close();
      child.kill();
    }
  }
}

console.log(
  `Server CPU time for a request, with ${CONNECTIONS} connections kept alive.`,
  `The median of ${launches * rounds} turns over ${launches} launches.`,
);
for (const major of options.node) {
  for (const framework of options.framework) {
    const wirings = FRAMEWORKS[framework].wirings.filter(
      (wiring) => ['hand', 'unthread'].includes(wiring) || options.wiring.includes(wiring),
    );
    const times = wirings.map(() => []);
    for (let count = 0; count < launches; count++) {
      const more = await launch(nodeOf(major), framework, wirings);
      times.forEach((each, index) => each.push(...more[index]));
    }

    console.log(`\n${framework} on Node ${major}`);
    // Each turn is compared with that of the hand-wired server in the same round.
    const speeds = times.map((each) => ratio(times[0], each));
    wirings.forEach((wiring, index) => {
      const time = `${median(times[index]).toFixed(1)} µs`.padStart(9);
      console.log(`  ${LABELS[wiring].padEnd(30)} ${time}  ${speeds[index].toFixed(2)}x`);
    });
    verdict('unthread over hand-wired', speeds[1], { atLeast: 0.85 });
    const released = times[wirings.indexOf('release')];
    if (released) verdict('Its time over the release', ratio(times[1], released), { atMost: 1.05 });
  }
}
