// Each library runs in a process of its own. The processes take turns of about 10 ms, so that each
// round meets the machine in one state, and a ratio is the median of the rounds' ratios.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { writeClasses } from './classes.mjs';
import { duration, median, verdict } from './report.mjs';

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
    faster: 1.3,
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

async function answerOf(child) {
  const ended = new AbortController();
  const onExit = (code) =>
    ended.abort(new Error(`${child.spawnargs.join(' ')} exited with ${code}.`));
  child.once('exit', onExit);
  const [answer] = await once(child, 'message', { signal: ended.signal });
  child.off('exit', onExit);
  return answer;
}

async function compare(name) {
  const {
    title,
    work = name,
    variant = '',
    flags = [],
    peers = PEERS,
    byHand = true,
  } = comparisons[name];
  const { faster, overHand } = comparisons[name];
  const libraries = ['unthread', ...peers, ...(byHand ? ['by-hand'] : [])];
  const samples = Object.fromEntries(libraries.map((library) => [library, []]));
  writeClasses();
  for (let launch = 0; launch < LAUNCHES; launch++) {
    const children = [];
    try {
      for (const library of libraries) {
        children.push(
          fork(new URL('measure.mjs', import.meta.url), [library, work, variant], {
            execArgv: flags,
          }),
        );
        await answerOf(children.at(-1));
      }
      for (let turn = 0; turn < ROUNDS * libraries.length; turn++) {
        const index = (turn + launch) % libraries.length;
        children[index].send('measure');
        samples[libraries[index]].push(await answerOf(children[index]));
      }
    } finally {
      for (const child of children) child.kill();
    }
  }

  console.log(`\n${title}`);
  for (const library of libraries) {
    console.log(`  ${library.padEnd(15)}${duration(median(samples[library])).padStart(10)}`);
  }
  const ratio = (slow, fast) =>
    median(samples[slow].map((time, round) => time / samples[fast][round]));
  const [best] = peers.toSorted((a, b) => ratio(a, 'unthread') - ratio(b, 'unthread'));
  if (faster) verdict(`speed over ${best}`, ratio(best, 'unthread'), { atLeast: faster });
  if (overHand) {
    verdict('time over hand-written', ratio('unthread', 'by-hand'), { atMost: overHand });
  }
}

export const sections = Object.fromEntries(
  Object.keys(comparisons).map((name) => [name, () => compare(name)]),
);
