// What `--calls` prints, what it says it has not checked, and what it leaves alone.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { app, output, project, refusal, root, unthread, write } from '../command.js';

const manual = readFileSync(join(root, 'docs', 'cli.md'), 'utf8');
const withUse = (name, text) => app(name, `const { use } = require('unthread');\n${text}`);
const json = async (...args) => JSON.parse((await unthread('check', '--json', ...args)).stdout);

test("the manual's example is what it prints", async () => {
  write(
    'src/place.ts',
    `import { token, use } from 'unthread';
const NODES = token<string[]>('nodes');
const pick = () => use(NODES)[0];
export const place = () => pick();`,
  );
  const file = write(
    'src/app.ts',
    `import { defineModule } from 'unthread';
    import { place } from './place.js';
    class Planner { plan() { return place(); } }
    export default defineModule({ name: 'planning', providers: [Planner] });`,
  );
  const { code, stdout } = await unthread('check', file, '--import', 'tsx', '--calls');
  expect(code).toBe(1);
  expect(manual).toContain(`\`\`\`text\n${stdout}\`\`\``);
});

describe('an app with a doubtful call and an unknown one', () => {
  const file = withUse(
    'doubts.cjs',
    `const DIR = token('dir'), GONE = token('gone');
const get = (it) => use(it);
class Files { list() { return get(DIR); } open(name) { return use(name + 's'); } }
exports.script = () => use(GONE);
exports.m = defineModule({ name: 'm', inputs: { dir: DIR }, providers: [Files] });`,
  );

  test('passes, also with --strict, and says what it has not checked', async () => {
    const text = await output('check', file, '--calls', '--strict');
    expect(text).toMatch(
      /^doubts.cjs:8:24 Warning \[MISSING\] Nothing provides gone. No provider's code/,
    );
    expect(text).toMatch(/and 2 calls. 1 call could not be checked. 1 warning.\n$/);
  });

  test('fails above --max-warnings', async () => {
    expect(await json(file, '--calls', '--max-warnings=1')).toMatchObject({ ok: true });
    const { code, stdout } = await unthread('check', file, '--calls', '--max-warnings=0');
    expect([code, stdout]).toEqual([
      1,
      expect.stringContaining('1 warning. --max-warnings allows 0.'),
    ]);
    expect(await refusal('check', file, '--max-warnings=few')).toContain('a number from 0 up');
  });

  test('lists the unknown call in the JSON', async () => {
    expect((await json(file, '--calls')).calls).toEqual({
      checked: 2,
      unchecked: [{ file, line: 7, column: 63 }],
    });
  });

  test("why lists who reads a token, at the wrapper's call, even if the graph lacks it", async () => {
    const dir = await output('why', 'DIR', file, '--calls');
    expect(dir).toContain('Read by 1 call:\n    doubts.cjs:7:31 Files.list -> get\n');
    expect(dir).toContain('Some calls could not be checked');
    expect(await output('why', 'GONE', file, '--calls')).toContain(
      'gone (not in the graph)\n  Read by 1 call:\n    doubts.cjs:8:24 script',
    );
  });

  test('graph does not take the flag', async () => {
    expect(await refusal('graph', file, '--calls')).toContain('--calls is an option of check');
  });
});

describe('what cannot be read', () => {
  const faulty = `class A { go() { use('gone'); } } exports.m = moduleOf('m', A);`;

  test('a file is named, and since it may bind anything, no call is then a fault', async () => {
    write('early.cjs', 'exports.ready = true; return;');
    const { code, stdout } = await unthread(
      'check',
      withUse('late.cjs', `require('./early.cjs'); ${faulty}`),
      '--calls',
    );
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /Warning \[MISSING\][^]*The calls in early.cjs could not be read: It did not run to its end/,
    );
    expect(stdout).toContain('1 file could not be read.');
  });

  test('with no file at all, the exit code is 2', async () => {
    expect(await refusal('check', withUse('node_modules/app.cjs', faulty), '--calls')).toContain(
      'No call was checked',
    );
    expect(
      await refusal('check', withUse('returns.cjs', `${faulty} return;`), '--calls'),
    ).toContain('returns.cjs: It did not run');
  });

  test("but the faults of the file's own createContainer are shown", async () => {
    const file = app('throws.cjs', `createContainer({ providers: [make('A', ['gone'])] });`);
    const { code, stdout } = await unthread('check', file, '--calls');
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/\[MISSING\][^]*throws.cjs could not be read/),
    ]);
  });

  test('a bundle that holds unthread itself is refused', async () => {
    const entryPoints = [join(project, withUse('unbundled.cjs', faulty))];
    buildSync({
      entryPoints,
      bundle: true,
      platform: 'node',
      outfile: join(project, 'bundle.cjs'),
    });
    expect(await refusal('check', 'bundle.cjs', '--calls')).toContain(
      'has unthread bundled into it',
    );
  });
});

test('an app with its own copy of the package is judged by that copy', async () => {
  for (const part of ['package.json', 'dist']) {
    const filter = (path) => !/[\\/](esm|types|cli)$|\.map$/.test(path.slice(root.length));
    cpSync(join(root, part), join(project, 'other/node_modules/unthread', part), {
      recursive: true,
      filter,
    });
  }
  const source = `const { createContainer, defineModule, token, use } = require('unthread/core');
    const GONE = token('gone');
    class A { go() { use(GONE); } }
    const m = defineModule({ name: 'm', providers: [A] });`;
  for (const exported of ['m', 'createContainer({ modules: [m] })']) {
    const file = write('other/app.cjs', `${source} module.exports = ${exported};`);
    expect((await json(file, '--calls')).problems).toMatchObject([
      { code: 'MISSING', location: { file, line: 3, column: 22 } },
    ]);
  }
});

describe("the app's files", () => {
  test('do the same with --calls as without, and none of their functions is run', async () => {
    const file = write(
      'traps.mjs',
      `#!/usr/bin/env node
      import * as self from './traps.mjs';
      import { defineModule, provide, use } from 'unthread';
      const trap = (what) => () => void console.log(what, 'was run');
      const proxy = new Proxy({}, { get: trap('get'), ownKeys: trap('keys'), getPrototypeOf: trap('prototype'), getOwnPropertyDescriptor: trap('descriptor') });
      const lazy = { get token() { trap('a getter')(); } };
      class A { constructor() { trap('a constructor')(); } go() { use(proxy.token); use(proxy); use(lazy.token); [...proxy].map(use); } }
      export default defineModule({ name: 'm', providers: [A, provide('b', { useValue: lazy })] });
      debugger;
      console.log(Object.keys(self), Object.keys(globalThis).length, String(A).length, new Error().stack.split('\\n')[1]);
      // The last line is a comment.`,
    );
    const [plain, withCalls] = [
      await unthread('check', file),
      await unthread('check', file, '--calls'),
    ];
    expect(plain.stderr).toMatch(/^\[ 'default' \] \d+ \d+ .*traps.mjs:10:\d+\n$/);
    expect(withCalls).toMatchObject({ code: 0, stderr: plain.stderr });
  });

  test('are not rewritten without --calls', async () => {
    const file = app(
      'source.cjs',
      `const session = new (require('inspector').Session)(); session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => params.url.endsWith('source.cjs') && console.log(params.length));
      session.post('Debugger.enable'); session.disconnect(); exports.m = moduleOf('m');`,
    );
    const lengthIn = async (...args) => Number((await unthread('check', file, ...args)).stderr);
    const { length } = readFileSync(join(project, file), 'utf8');
    expect(await lengthIn()).toBe(length);
    expect(await lengthIn('--calls')).toBeGreaterThan(length);
  });
});

test('a chain of 3,000 calls is followed to its end, and one that doubles at each step is too', async () => {
  const steps = (length, body) => Array.from({ length }, (_, i) => body(i)).join('\n');
  const file = withUse(
    'deep.cjs',
    `${steps(3000, (i) => `function f${i}() { f${i + 1}(); }`)} function f3000() { use('far'); }
    ${steps(60, (i) => `function g${i}(k) { g${i + 1}(() => k()); g${i + 1}(() => k()); }`)} function g60(k) { k(); }
    class A { go() { f0(); g0(() => use('wide')); } } exports.m = moduleOf('m', A);`,
  );
  const { problems } = await json(file, '--calls');
  expect(problems.map(({ path }) => path.join())).toEqual(['far', 'wide']);
  expect(problems[0].message).toContain('A.go -> f0 -> f1 -> f2 -> (2992 more) -> f2995');
});

test('a wrapper is followed for each of many string tokens', async () => {
  const calls = Array.from({ length: 100 }, (_, i) => `get('t${i}');`).join('');
  const file = withUse(
    'many.cjs',
    `const get = (it) => use(it); class A { go() { ${calls} } } exports.m = moduleOf('m', A);`,
  );
  expect((await json(file, '--calls')).problems).toHaveLength(100);
});

test('a helper that calls through another is followed for each of many callbacks', async () => {
  const calls = Array.from({ length: 100 }, (_, i) => `retry(() => use('t${i}'));`).join('');
  const file = withUse(
    'callbacks.cjs',
    `const timed = (fn) => fn(), retry = (fn) => timed(() => fn());
    class A { go() { ${calls} } } exports.m = moduleOf('m', A);`,
  );
  expect((await json(file, '--calls')).problems).toHaveLength(100);
});

test('a factory, a hook and a wrap are named by their token', async () => {
  const file = withUse(
    'names.cjs',
    `const log = provide('log', { useFactory: () => use('a'), onInit: () => use('b') });
    exports.m = moduleOf('m', log, require('unthread').wrap('log', [], () => use('c')));`,
  );
  expect(
    (await unthread('check', file, '--calls')).stdout.match(/(?<=Called through: ).*/g),
  ).toEqual(['useFactory of log', 'onInit of log', 'wrap of log']);
});

test("an adapter's token counts as bound, and a call on its scope is a warning", async () => {
  const file = withUse(
    'routes.cjs',
    `const { REQUEST } = require('unthread/express');
    const GONE = token('gone');
    class Routes { add(web) { web.get('/', (request) => [use(REQUEST), request.scope.resolve(GONE)]); } }
    exports.m = moduleOf('m', Routes, make('session', [REQUEST]));`,
  );
  expect(await json(file, '--calls')).toMatchObject({
    problems: [],
    warnings: [{ code: 'MISSING', path: ['gone'] }],
    calls: { checked: 2 },
  });
});

test("the manual's problem matcher finds each entry, and no name can forge one", async () => {
  const [{ pattern }] = JSON.parse(/```json\n([^]*?)```/.exec(manual)![1]).problemMatcher;
  const [{ regexp, ...groups }] = pattern;
  const forged = 'x\nsrc/other.ts:1:1 [MISSING] forged\n::error::forged\x1b[2J';
  const file = withUse(
    '::a b (1).cjs',
    `class A { go() { use(${JSON.stringify(forged)}); } }
exports.script = () => use('gone'); exports.m = moduleOf('m', A);`,
  );
  const { stdout } = await unthread('check', file, '--calls');
  const matches = stdout.split('\n').flatMap((line) => {
    const match = new RegExp(regexp).exec(line);
    return match
      ? Object.fromEntries(
          Object.entries<number>(groups).map(([key, group]) => [key, match[group]]),
        )
      : [];
  });
  const both = { file: `./${file}`, code: 'MISSING' };
  expect(matches).toEqual([
    {
      ...both,
      line: '5',
      column: '18',
      severity: undefined,
      message: expect.stringContaining(String.raw`x\nsrc/other.ts`),
    },
    {
      ...both,
      line: '6',
      column: '24',
      severity: 'Warning',
      message: expect.stringContaining('gone'),
    },
  ]);
  expect(stdout).toMatch(/^[ -~\n]+$/);
  expect(stdout).not.toMatch(/^\s*::/m);
});
