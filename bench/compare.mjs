// Each library runs in a process of its own, and they take turns, so that drift hits all alike.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { writeClasses } from './classes.mjs';
import { duration, median, verdict } from './report.mjs';

const PEERS = ['tsyringe', 'inversify', 'inversify-jit', 'awilix', 'typed-inject'];

const comparisons = {
  singleton: { title: 'Resolve one built singleton, again and again', faster: 1 },
  singletons: {
    title: 'Resolve 64 built singletons in turn, out of 200',
    work: 'inTurn',
    byHand: false,
    faster: 1,
  },
  tree: { title: 'Transient tree of 31 objects', faster: 5, overHand: 2 },
  'tree-no-codegen': {
    title: 'The same under --disallow-code-generation-from-strings',
    work: 'tree',
    flags: ['--disallow-code-generation-from-strings'],
    peers: PEERS.filter((peer) => peer !== 'inversify-jit'),
    faster: 2,
  },
  request: { title: 'A request: new scope, one value, 4 scoped objects', faster: 3 },
  cold: {
    title: 'Cold: register, check and build 1,000 singletons',
    faster: 1.5,
    flags: ['--expose-gc'],
    rounds: 31,
  },
  disposal: {
    title: 'A request with disposal',
    peers: ['tsyringe', 'awilix'],
    byHand: false,
    faster: 10,
  },
  'disposal-async': {
    title: 'The same with an async disposer',
    work: 'disposal',
    variant: 'async',
    peers: ['tsyringe', 'awilix'],
    byHand: false,
    faster: 10,
  },
  ambient: { title: 'use() of a bound value, beside a bare getStore()', peers: [], overHand: 3 },
};

const measure = fileURLToPath(new URL('measure.mjs', import.meta.url));

function compare(name) {
  const {
    title,
    work = name,
    variant = '',
    flags = [],
    peers = PEERS,
    byHand = true,
    rounds = 11,
    faster,
    overHand,
  } = comparisons[name];
  const libraries = ['unthread', ...peers, ...(byHand ? ['by-hand'] : [])];
  const samples = libraries.map(() => []);
  writeClasses();
  for (let round = 0; round < rounds; round++) {
    libraries.forEach((library, i) => {
      samples[i].push(
        Number(execFileSync(process.execPath, [...flags, measure, library, work, variant])),
      );
    });
  }
  const times = Object.fromEntries(libraries.map((library, i) => [library, median(samples[i])]));
  console.log(`\n${title}`);
  libraries.forEach((library, i) => {
    const range = `${duration(Math.min(...samples[i]))} to ${duration(Math.max(...samples[i]))}`;
    console.log(`  ${library.padEnd(15)}${duration(times[library]).padStart(10)}   (${range})`);
  });
  const [best] = peers.toSorted((a, b) => times[a] - times[b]);
  if (faster) verdict(`speed over ${best}`, times[best] / times.unthread, { atLeast: faster });
  if (overHand) {
    verdict('time over hand-written', times.unthread / times['by-hand'], { atMost: overHand });
  }
}

export const sections = Object.fromEntries(
  Object.keys(comparisons).map((name) => [name, () => compare(name)]),
);
