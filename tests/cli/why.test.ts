import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describeModules, defineModule, lazy, provide } from 'unthread';
import { GraphIndex } from '../../src/cli/graph-index.js';
import { countPathsTo, pathsTo } from '../../src/cli/paths.js';
import { app, example, fixture, output, refusal, root, unthread } from './command.js';

const pathsIn = (text) => text.split('\n').filter((line) => line.startsWith('    '));

test('it prints the provider and every path', async () => {
  expect(await output('why', 'Log', example)).toBe(`Log (transient)
  Provided by module logging.
  Needed through 2 paths:
    Report -> Planner -> Log
    Report -> Planner -> Walker -> Log
`);
});

test("the manual's example is what it prints", async () => {
  const manual = readFileSync(join(root, 'docs', 'cli.md'), 'utf8');
  expect(manual).toContain(await output('why', 'verbose', example));
});

test.each([
  ['password', 'Provided by the root, in values.'],
  ['retries', "Provided by the token's default."],
  ['user', 'Provided by each scope, through bind.'],
  ['page', 'Router -> (factory) Export -> page'],
  ['apiKey', 'Provided by the container, outside any module.'],
  ['Pool', 'Pool (singleton, factory, async, private)'],
  ['Directory', 'Router -> Session -> (lazy) Directory'],
  ['Router', 'Nothing in the graph needs it.'],
])('of %s it says "%s"', async (name, text) => {
  const printed = await output('why', name, fixture('kinds.cjs'));
  expect(printed).toContain(text);
  expect(printed).not.toContain('SECRET');
});

test('each provider of a token is shown', async () => {
  const text = await output('why', 'Store', fixture('kinds.cjs'));
  expect(text.match(/module .*/g)).toEqual(['module uploads.', 'module uploads#2.']);
});

test('a class is found by its own name as well as by its token', async () => {
  expect(await output('why', 'Disk', example)).toContain(
    'FileSystem (transient, class Disk, private)',
  );
});

test('a missing token is shown with its fault and with what needs it', async () => {
  const { code, stdout, stderr } = await unthread('why', 'smtpHost', fixture('faulty.cjs'));
  expect([code, stderr]).toEqual([0, 'unthread: The wiring has 4 faults. See unthread check.\n']);
  expect(stdout).toContain('[MISSING] Nothing provides smtpHost.');
  expect(stdout).toContain('Needed through 1 path:\n    Checkout -> Mailer -> smtpHost');
});

test('an unknown name is an error that offers a near one', async () => {
  expect(await refusal('why', 'planer', example)).toBe(
    'unthread: Nothing in the graph is named planer. Did you mean Planner?\n',
  );
});

describe('on a dense graph', () => {
  const diamonds = `const providers = [make('base'), make('Lone', ['base'])];
    for (let layer = 0; layer < 100; layer++) {
      const below = layer ? ['a' + (layer - 1), 'b' + (layer - 1)] : ['base'];
      providers.unshift(make('a' + layer, below), make('b' + layer, below));
    }
    exports.m = moduleOf('m', ...providers);`;

  test('it counts the paths exactly, prints 20, and leaves out no direct consumer', async () => {
    const text = await output('why', 'base', app('diamonds.cjs', diamonds));
    expect(text).toContain(`${(2n ** 100n + 1n).toLocaleString('en')} paths. Showing 20;`);
    expect(new Set(pathsIn(text)).size).toBe(20);
    expect(pathsIn(text)).toContain('    Lone -> base');
  });

  test('--limit sets how many', async () => {
    const text = await output('why', 'base', app('diamonds.cjs', diamonds), '--limit', '3');
    expect(pathsIn(text)).toHaveLength(3);
  });

  test('it ends where everything needs everything', async () => {
    const file = app(
      'knot.cjs',
      `const names = Array.from({ length: 40 }, (_, i) => 'n' + i);
      exports.m = moduleOf('m', ...names.map((name) => make(name, names.map((other) => lazy(() => other)))));`,
    );
    const text = await output('why', 'n0', file);
    expect(text).toContain('more than 20 paths');
    expect(pathsIn(text)).toHaveLength(20);
  });
});

test('the paths and their count are those of an exhaustive search', () => {
  const graphs = fc.array(fc.uniqueArray(fc.nat(5), { maxLength: 3 }), {
    minLength: 6,
    maxLength: 6,
  });
  const property = fc.property(graphs, fc.boolean(), (drawn, acyclic) => {
    const needs = drawn.map((ids, id) =>
      ids.filter((other) => (acyclic ? other < id : other !== id)),
    );
    const providers = needs.map((ids, id) =>
      provide(`${id}`, { useFactory: () => 0, deps: ids.map((other) => lazy(() => `${other}`)) }),
    );
    const index = new GraphIndex(describeModules([defineModule({ name: 'm', providers })]));
    const climb = (path) => {
      const next = [...needs.keys()].filter(
        (id) => needs[id].includes(path[0]) && !path.includes(id),
      );
      return next.length ? next.flatMap((id) => climb([id, ...path])) : [path.join('')];
    };
    const expected = climb([0]).filter((path) => path !== '0');
    const found = pathsTo(index, 0, Infinity).map(
      (path) => `${path.map(({ from }) => from).join('')}0`,
    );
    expect(found.sort()).toEqual(expected.sort());
    const total = countPathsTo(index, 0);
    if (found.length && (acyclic || total !== undefined)) expect(total).toBe(BigInt(found.length));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
