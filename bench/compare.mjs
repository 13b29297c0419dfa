// Compares unthread's speed at resolving with that of other containers, and of hand-written code.
import { floors } from './floors.mjs';
import { duration, median, ratio, verdict } from './report.mjs';
import { takeTurns } from './turns.mjs';

const LAUNCHES = 5;
const ROUNDS = 21;
const PEERS = ['tsyringe', 'inversify', 'inversify-jit', 'awilix', 'typed-inject'];
const disposal = { work: 'disposal', peers: ['tsyringe', 'awilix'], byHand: false, faster: 10 };

const comparisons = {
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
  },
  fields: {
    title: 'Transient tree of 31 objects with injected fields',
    peers: ['inversify', 'inversify-jit'],
    faster: 3,
  },
  'fields-no-codegen': {
    title: 'The same under --disallow-code-generation-from-strings',
    work: 'fields',
    flags: ['--disallow-code-generation-from-strings'],
    peers: ['inversify'],
  },
  request: { title: 'A request: new scope, one value, 4 scoped objects', faster: 3 },
  disposal: { ...disposal, title: 'A request with disposal' },
  'disposal-async': {
    ...disposal,
    title: 'The same with an async disposer',
    variant: 'async',
    faster: 3,
  },
  'run-in-scope': {
    ...disposal,
    title: 'runInScope, beside a request with disposal inside AsyncLocalStorage.run',
    work: 'inScope',
    faster: 1,
  },
  ambient: { title: 'use() of a bound value, beside a bare getStore()', peers: [], overHand: 3 },
};

const fileOf = (library) => new URL(`libraries/${library}.mjs`, import.meta.url);

async function compare(name) {
  const { title, work = name, variant, flags, peers = PEERS, byHand = true } = comparisons[name];
  const { faster, overHand } = comparisons[name];
  const libraries = ['unthread', ...peers, ...(byHand ? ['by-hand'] : [])];
  const files = libraries.map(fileOf);
  const options = { work, variant, flags, launches: LAUNCHES, rounds: ROUNDS };
  const samples = await takeTurns(files, options);
  const timesOf = (library) => samples[libraries.indexOf(library)];

  console.log(`\n${title}`);
  for (const library of libraries) {
    console.log(`  ${library.padEnd(15)}${duration(median(timesOf(library))).padStart(10)}`);
  }
  const speedOver = (peer) => ratio(timesOf(peer), timesOf('unthread'));
  const [best] = peers.toSorted((a, b) => speedOver(a) - speedOver(b));
  if (best) verdict(`speed over ${best}`, speedOver(best), { atLeast: faster });
  if (overHand) {
    const overhead = ratio(timesOf('unthread'), timesOf('by-hand'));
    verdict('time over hand-written', overhead, { atMost: overHand });
  }
}

/** The same tree twice in unthread, with and without code generation. */
async function namedDeps() {
  const files = ['unthread-named', 'unthread'].map(fileOf);
  console.log('\nTransient tree of 31 objects: named deps beside positional ones');
  for (const [title, flags] of [
    ['generated code', []],
    ['no code generation', ['--disallow-code-generation-from-strings']],
  ]) {
    const options = { work: 'tree', flags, launches: LAUNCHES, rounds: ROUNDS };
    const samples = await takeTurns(files, options);
    const times = samples.map((each) => duration(median(each))).join(' against ');
    verdict(`${title}, ${times}`, ratio(...samples), { atMost: 2 });
  }
}

export const sections = {
  ...Object.fromEntries(Object.keys(comparisons).map((name) => [name, () => compare(name)])),
  'named-deps': namedDeps,
  floors,
};
