// How linking and child containers grow with the graph. Needs --expose-gc.
import assert from 'node:assert/strict';
import { createContainer, defineModule, keyed, Lifecycle, provide, token } from 'unthread';
import { duration, median, verdict } from './report.mjs';

const SIZES = [1000, 10_000, 100_000];
const once = (key, deps) =>
  provide(key, { deps, useFactory: (...args) => args, lifecycle: Lifecycle.Singleton });
const range = (length, each) => Array.from({ length }, (_, i) => each(i));

/** The indexes that provider `i` depends on. */
const shapes = {
  tree: (i) => (i ? [(i - 1) >> 1] : []),
  // 100 layers. Each provider needs 8 of the layer below, so there are 8^99 paths from the top.
  'dense diamonds': (i, size) => {
    const width = size / 100;
    const below = (Math.floor(i / width) - 1) * width;
    return below < 0 ? [] : range(8, (n) => below + ((i + n) % width));
  },
};

/** Modules of 100 providers each. */
function modulesOf(shape, size) {
  const tokens = range(size, (i) => token(`t${i}`));
  const providers = tokens.map((key, i) =>
    once(
      key,
      shape(i, size).map((n) => tokens[n]),
    ),
  );
  return range(size / 100, (m) =>
    defineModule({ name: `m${m}`, providers: providers.slice(m * 100, m * 100 + 100) }),
  );
}

function timed(fn) {
  const start = performance.now();
  fn();
  return (performance.now() - start) * 1e6;
}

const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);

/** Several containers are linked for a small size, so that each reading covers 100,000 providers. */
function linking(shape, size) {
  const modules = modulesOf(shape, size);
  const samples = range(7, () => {
    const before = heap();
    let apps;
    const time = timed(() => (apps = range(100_000 / size, () => createContainer({ modules }))));
    const bytes = heap() - before;
    assert.ok(apps.length);
    return { time: time / 100_000, bytes: bytes / 100_000 };
  });
  return {
    time: median(samples.map(({ time }) => time)),
    bytes: median(samples.map(({ bytes }) => bytes)),
  };
}

/** Makes a child with one override, and resolves the chain of singletons that this rebuilds. */
function child(size, rebuilt) {
  const chain = range(rebuilt + 1, (i) => token(`c${i}`));
  const providers = chain.map((key, i) => once(key, i ? [chain[i - 1]] : []));
  const app = createContainer({ modules: modulesOf(shapes.tree, size), providers });
  const real = app.resolve(chain.at(-1));
  const overrides = [provide(chain[0], { useValue: 'fake' })];
  const work = () =>
    assert.notEqual(app.createChildContainer({ providers: overrides }).resolve(chain.at(-1)), real);
  const first = timed(work);
  const count = 10_000 / rebuilt;
  return { first, time: median(range(9, () => timed(() => range(count, work)) / count)) };
}

/** The time for each of `size` modules, which add one key to a token and ask for an earlier one. */
function keyedModules(size) {
  const HANDLER = token('handler');
  const modules = range(size, (i) => {
    const deps = i ? [keyed(HANDLER, `k${i >> 1}`)] : [];
    const providers = [provide(HANDLER, { key: `k${i}`, deps, useFactory: () => i })];
    return defineModule({ name: `m${i}`, providers });
  });
  const samples = range(7, () => {
    let apps;
    const link = timed(() => (apps = range(20_000 / size, () => createContainer({ modules }))));
    const describe = timed(() =>
      apps.forEach((app) => assert.equal(app.describe().nodes.length, size)),
    );
    return [link / 20_000, describe / 20_000];
  });
  return [0, 1].map((column) => median(samples.map((sample) => sample[column])));
}

const count = (n) => n.toLocaleString('en').padStart(9);
for (const [name, shape] of Object.entries(shapes)) {
  console.log(`Linking, for each provider: ${name}`);
  const results = SIZES.map((size) => linking(shape, size));
  results.forEach(({ time, bytes }, i) =>
    console.log(`${count(SIZES[i])}  ${duration(time).padStart(9)}  ${Math.round(bytes)} bytes`),
  );
  // Linear growth is 1x and quadratic growth 100x. The margin is for the processor's caches.
  verdict('time for each, 100,000 over 1,000', results[2].time / results[0].time, { atMost: 3 });
  verdict('memory for each, 100,000 over 1,000', results[2].bytes / results[0].bytes, {
    atMost: 1.5,
  });
}

console.log('Modules that each add a key to one token: linking and describe(), for each module');
const [few, many] = [400, 4000].map((size) => {
  const times = keyedModules(size);
  console.log(count(size) + times.map((time) => duration(time).padStart(11)).join(''));
  return times;
});
// Linear growth is 1x and quadratic growth 10x.
verdict('linking for each, 4,000 over 400', many[0] / few[0], { atMost: 2 });
verdict('describe() for each, 4,000 over 400', many[1] / few[1], { atMost: 2 });

console.log(
  'A child with one override: providers, singletons rebuilt, time, time of the first child',
);
for (const [size, rebuilt] of [
  ...SIZES.map((size) => [size, 10]),
  [100_000, 100],
  [100_000, 1000],
]) {
  const { first, time } = child(size, rebuilt);
  console.log(
    `${count(size)}${count(rebuilt)}  ${duration(time).padStart(9)}  ${duration(first).padStart(9)}`,
  );
}
