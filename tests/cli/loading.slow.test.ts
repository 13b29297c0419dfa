import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import {
  app,
  bin,
  fixture,
  output,
  project,
  refusal,
  root,
  run,
  unthread,
  write,
} from './command.js';

const namesIn = async (file, ...args) =>
  JSON.parse(await output('graph', file, '--format=json', ...args)).nodes.map(({ name }) => name);
const A = `moduleOf('a', make('A'))`;
const B = `moduleOf('b', make('B'))`;
const C = `createContainer({ providers: [make('C')] })`;

describe('what is read from a file', () => {
  test.each([
    ['all its modules together', `exports.a = ${A}; exports.b = [${B}]; exports.n = null;`, 'A,B'],
    ['its container rather than its modules', `exports.a = ${A}; exports.c = ${C};`, 'C'],
    ['one container under two names', `exports.c = exports.d = ${C};`, 'C'],
    ['its default export before any other', `exports.default = ${A}; exports.c = ${C};`, 'A'],
    ['a container as module.exports', `module.exports = ${C};`, 'C'],
    ['an array as module.exports', `module.exports = [${A}, ${B}];`, 'A,B'],
    ['a promise as module.exports', `module.exports = Promise.resolve(${C});`, 'C'],
    ['names that Node cannot guess', `Object.assign(exports, { ['a' + 1]: ${A} });`, 'A'],
  ])('%s', async (title, text, names) => {
    expect((await namesIn(app(`${title}.cjs`, text))).join()).toBe(names);
  });

  test('the export that --export names, awaited', async () => {
    const file = app('named.cjs', `exports.c = ${C}; exports.b = Promise.resolve(${B});`);
    expect(await namesIn(file, '--export', 'b')).toEqual(['B']);
  });

  test('an ES module with top-level await, whatever is in its path', async () => {
    const file = write(
      'a #1 ?%20/é.mjs',
      `import { createContainer } from 'unthread';
      export const app = createContainer().bind('late', await Promise.resolve(1));`,
    );
    expect(await namesIn(file)).toEqual(['late']);
  });

  test('an undefined entry among modules is a fault, not skipped', async () => {
    const { code, stdout } = await unthread(
      'check',
      app('hole.cjs', `exports.all = [${A}, undefined];`),
    );
    expect([code, stdout]).toEqual([1, expect.stringContaining('circular import')]);
  });

  test.each([['check'], ['why', 'Pool'], ['graph']])('%s constructs nothing', async (...args) => {
    expect(await unthread(...args, fixture('kinds.cjs'))).toMatchObject({ code: 0, stderr: '' });
  });
});

describe("TypeScript, through the user's loader", () => {
  const source = `import { defineModule, injectable, token } from 'unthread';
    enum Mode { Fast }
    const MODE = token<Mode>('mode');
    @injectable({ deps: [MODE] })
    class Engine { constructor(readonly mode: Mode) {} }
    export default defineModule({ name: 'm', inputs: { mode: MODE }, providers: [Engine] });`;
  const passed = { code: 0, stdout: 'No faults in 2 bindings and 1 module.\n' };

  beforeAll(() => {
    const compilerOptions = {
      target: 'es2022',
      module: 'node16',
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    };
    write('tsconfig.json', JSON.stringify({ compilerOptions, 'ts-node': { transpileOnly: true } }));
    write('esm/package.json', '{ "type": "module" }');
    write('esm/app.ts', `await 0;\n${source}`);
    for (const name of ['app.ts', 'app.mts', 'app.cts']) write(name, source);
  });

  test.each(['app.ts', 'app.mts', 'app.cts', 'esm/app.ts'])(
    '--import tsx reads %s',
    async (file) => {
      expect(await unthread('check', file, '--import', 'tsx')).toMatchObject(passed);
    },
  );

  test('NODE_OPTIONS is honoured', async () => {
    const env = { NODE_OPTIONS: '--import tsx' };
    expect(await run(process.execPath, [bin, 'check', 'app.ts'], env)).toMatchObject(passed);
  });

  test('so is a runner that starts the command', async () => {
    const tsx = join(root, 'node_modules', 'tsx', 'dist', 'cli.mjs');
    expect(await run(process.execPath, [tsx, bin, 'check', 'app.ts'])).toMatchObject(passed);
  });

  test('emitted metadata is there under ts-node, and is missed under tsx', async () => {
    const file = write(
      'metadata.ts',
      `import { defineModule, injectable } from 'unthread';
      @injectable() class Wheel {}
      @injectable() class Car { constructor(readonly wheel: Wheel) {} }
      export const cars = defineModule({ name: 'cars', providers: [Car, Wheel] });`,
    );
    expect(await output('why', 'Wheel', file, '--require', 'ts-node/register')).toContain(
      'Car -> Wheel',
    );
    expect((await unthread('check', file, '--import', 'tsx')).stdout).toContain(
      '[UNKNOWN_PARAMETER]',
    );
  });

  test('with no loader, the error says how to give one', async () => {
    expect(await refusal('check', 'app.ts')).toContain(
      'TypeScript needs a loader, such as --import tsx',
    );
  });

  test('a loader that is not installed is named', async () => {
    expect(await refusal('check', 'app.ts', '--import', 'absent-loader')).toContain(
      "'absent-loader'",
    );
  });
});

describe('a file that cannot be used', () => {
  test('is missing', async () => {
    expect(await refusal('check', 'absent.js')).toMatch(
      /^unthread: There is no file absent\.js .*\n$/,
    );
  });

  test('is a folder', async () => {
    expect(await refusal('check', 'node_modules')).toContain('node_modules is a folder');
  });

  test('throws: the error and its line are shown, without our own frames', async () => {
    const message = await refusal(
      'check',
      write('throws.mjs', `\nthrow new RangeError('no port');`),
    );
    expect(message).toContain('throws.mjs threw while it was loaded:\nRangeError: no port');
    expect(message).toContain('throws.mjs:2:');
    expect(message).not.toMatch(/node:internal|inspect\.js/);
  });

  test.each(['cjs', 'mjs'])('has a syntax error: its line is shown (%s)', async (extension) => {
    const message = await refusal('check', write(`syntax.${extension}`, '\n\nconst = 1;'));
    expect(message).toContain('SyntaxError');
    expect(message).toContain(`syntax.${extension}:3`);
  });

  test.each([
    ['throws null', 'throw null;', 'threw while it was loaded:\nnull'],
    ['imports what is missing', `import './gone.mjs';`, 'gone.mjs'],
    [
      'throws from a timer',
      `setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});`,
      'Error: late',
    ],
    ['exits with 0', 'process.exit(0);', 'The process ended (exit code 0) before'],
    ['never settles', 'await new Promise(() => {});', 'awaits something that never settles'],
    ['exports nothing', '', 'exports no container and no module. It exports nothing.'],
    ['exports a function', 'export function build() { process.exit(7); }', 'It exports: build.'],
  ])('%s', async (title, text, reason) => {
    expect(await refusal('check', write(`${title}.mjs`, text))).toContain(reason);
  });

  test("exports tsyringe's container", async () => {
    const file = app('old.cjs', `exports.container = require('tsyringe').container;`);
    expect(await refusal('check', file)).toContain('exports no container and no module');
  });

  test('exports two containers', async () => {
    const file = app('two.cjs', `exports.web = ${C}; exports.jobs = ${C};`);
    expect(await refusal('check', file)).toContain(
      'several containers: web, jobs. Choose one with --export.',
    );
  });

  test('has no such export, or one of the wrong kind', async () => {
    const file = app('kinds.cjs', `exports.storage = ${A}; exports.key = 'SECRET';`);
    expect(await refusal('check', file, '--export', 'storge')).toBe(
      'unthread: kinds.cjs has no export storge. Did you mean storage?\nIt exports: storage, key.\n',
    );
    expect(await refusal('check', file, '--export', 'key')).toBe(
      'unthread: The export key of kinds.cjs is of type string, but must be a container, a module or an array of modules.\n',
    );
  });
});

describe('a file with effects of its own', () => {
  test('prints to stderr, and leaves the output clean', async () => {
    const file = app(
      'noisy.cjs',
      `console.log('one'); require('fs').writeSync(1, 'two\\n'); process.send('ready'); exports.a = ${A};`,
    );
    const { stdout, stderr } = await unthread('check', file, '--json');
    expect([JSON.parse(stdout).ok, stderr]).toEqual([true, 'one\ntwo\n']);
  });

  test("does not see the command's arguments, and is not the main module", async () => {
    const file = app(
      'guarded.cjs',
      `require('util').parseArgs(); if (require.main === module) process.exit(9); exports.a = ${A};`,
    );
    expect(await unthread('check', file, '--json', '--export=a')).toMatchObject({ code: 0 });
  });

  test('cannot keep the command alive with a timer', async () => {
    const file = app('timer.cjs', `setInterval(() => {}, 1000); exports.a = ${A};`);
    expect(await unthread('check', file)).toMatchObject({ code: 0 });
  });

  test('does not outlive a command that is killed', async () => {
    const file = write(
      'stuck.mjs',
      `console.log('up'); await new Promise(() => setInterval(() => {}, 1000));`,
    );
    const command = spawn(process.execPath, [bin, 'check', file], { cwd: project });
    await once(command.stderr, 'data');
    command.kill('SIGKILL');
    // The pipe closes only once the file's process, which shares it, has ended too.
    expect(await once(command, 'close')).toEqual([null, 'SIGKILL']);
  });
});
