// The cost of type-checking is measured in the compiler's own counts, which do not vary with load.
import { install, pack, SLOW, type Folder } from './consumer.js';
import { configure, tsc } from './toolchain.js';

jest.setTimeout(SLOW);

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

/** For each shape of app: the modules that module `i` imports, and those that the root lists. */
const shapes = {
  chained: { imports: (i) => upTo(i).slice(-1), listed: (size) => [size - 1] },
  wide: { imports: (i, size) => (i === size - 1 ? upTo(i) : []), listed: (size) => [size - 1] },
  flat: { imports: () => [], listed: upTo },
  layered: { imports: (i) => upTo(i).slice(-3), listed: upTo },
};

const importsOf = (indexes) => indexes.map((i) => `import { m${i} } from './m${i}.js';`).join('\n');
const listOf = (indexes) => indexes.map((i) => `m${i}`).join();

/** A module with one input of a type of its own, five decorated classes and five factories. */
function moduleSource(i: number, imports: number[]) {
  const pairs = upTo(5).map(
    (n) => `
      @singleton({ deps: [INPUT] })
      class C${n} { readonly id = '${i}.${n}'; constructor(readonly input: { size${i}: number }) {} }
      const p${n} = provide(token<{ made${n}: C${n} }>('t${n}'), {
        deps: [C${n}],
        useFactory: (made${n}) => ({ made${n} }),
      });`,
  );
  return `import { defineModule, provide, singleton, token } from 'unthread';
    ${importsOf(imports)}
    const INPUT = token<{ size${i}: number }>('input');
    ${pairs.join('')}
    export const m${i} = defineModule({
      name: 'm${i}',
      inputs: { key${i}: INPUT },
      imports: [${listOf(imports)}],
      providers: [${upTo(5).map((n) => `C${n}, p${n}`)}],
    });`;
}

let consumer: Folder;
beforeAll(async () => {
  consumer = await install(await pack());
});

function app(shape: string, size: number, bound = upTo(size)) {
  const { imports, listed } = shapes[shape];
  const project = configure(consumer.inner(), 'module', { noEmit: true, skipLibCheck: true });
  for (const i of upTo(size)) {
    project.write({ [`src/m${i}.ts`]: moduleSource(i, imports(i, size)) });
  }
  return project.write({
    'src/main.ts': `import { createContainer } from 'unthread';
      ${importsOf(listed(size))}
      createContainer({
        modules: [${listOf(listed(size))}],
        values: { ${bound.map((i) => `key${i}: { size${i}: 1 }`)} },
      });`,
  });
}

/** Checks that from each of three sizes to the next, the compiler's counts rise at the same rate. */
async function expectLinear(
  major: string,
  label: string,
  sizes: number[],
  make: (size: number) => Folder,
) {
  const runs = [];
  for (const size of sizes) {
    const threads = major === '7' ? ['--singleThreaded'] : [];
    const printed = await make(size).run(...tsc[major], '--extendedDiagnostics', ...threads);
    const read = (name) => Number(new RegExp(`^${name}: +([\\d.]+)`, 'm').exec(printed)[1]);
    runs.push({
      size,
      types: read('Types'),
      instantiations: read('Instantiations'),
      seconds: read('Check time'),
    });
  }
  process.stdout.write(
    runs.map((run) => `tsc ${major} ${label} ${JSON.stringify(run)}\n`).join(''),
  );
  for (const count of ['types', 'instantiations']) {
    const [early, late] = [1, 2].map(
      (i) => (runs[i][count] - runs[i - 1][count]) / (sizes[i] - sizes[i - 1]),
    );
    // Quadratic growth would make this 2 or more.
    expect(late / early).toBeCloseTo(1, 1);
  }
}

test.each([...Object.keys(shapes).map((shape) => ['7', shape]), ['6', 'layered']])(
  'under tsc %s, each module of a %s app adds the same work, up to 2,000 providers',
  (major, shape) => expectLinear(major, shape, [50, 100, 200], (size) => app(shape, size)),
);

/** Groups of four providers with named deps, in which each key has a type of its own. */
function namedApp(groups: number, keys: number) {
  const source = (i: number) => `
    const needs${i} = { ${upTo(keys).map((k) => `key${k}: token<{ of${i}: ${k} }>('t')`)} };
    @singleton({ deps: needs${i} })
    class Decorated${i} { constructor(readonly deps: Resolved<typeof needs${i}>) {} }
    class Plain${i} { constructor(readonly deps: { ${upTo(keys).map((k) => `key${k}: { of${i}: number }`)} }) {} }
    provide(Plain${i}, { deps: needs${i} });
    provide(Plain${i}, { deps: needs${i}, useFactory: (deps) => new Plain${i}(deps) });
    wrap(Decorated${i}, needs${i}, (inner, { key0 }) => inner);`;
  return configure(consumer.inner(), 'module', { noEmit: true, skipLibCheck: true }).write({
    'src/main.ts': `import { provide, singleton, token, wrap, type Resolved } from 'unthread';
      ${upTo(groups).map(source).join('')}`,
  });
}

test('each provider with named deps adds the same work', () =>
  expectLinear('7', 'named groups', [25, 100, 250], (groups) => namedApp(groups, 5)));

test('each key of named deps adds the same work', () =>
  expectLinear('7', 'named keys', [50, 200, 500], (keys) => namedApp(1, keys)));

test.each(Object.keys(tsc))('tsc %s names the one missing value among 200', async (major) => {
  const project = app(
    'chained',
    200,
    upTo(200).filter((i) => i !== 17),
  );
  await expect(project.run(...tsc[major])).rejects.toThrow("Property 'key17' is missing");
});

test.each(Object.keys(tsc))('tsc %s names the key when values is left out', async (major) => {
  const project = app('chained', 1);
  project.write({ 'src/main.ts': project.read('src/main.ts').replace(/values:.*/, '') });
  await expect(project.run(...tsc[major])).rejects.toThrow(/'values' is missing.*key0/);
});
