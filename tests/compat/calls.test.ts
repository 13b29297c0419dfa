// `check --calls` finds the same faults, at the same places, however the app is compiled and loaded.
import { bin, run, write } from '../cli/command.js';
import { esbuild, nodes, tsc } from './toolchain.js';

const SOURCES = {
  tokens: `import { token } from 'unthread';
export const NODES = token<string[]>('nodes');
export const MAIL_QUEUE: unknown = token<string>('mail queue');
export const USER = token<string>('user', { perScope: true });
`,
  barrel: `export * from './tokens.js';
`,
  place: `import { use as ask } from 'unthread';
import * as di from 'unthread';
import * as tokens from './barrel.js';
const LOCAL = di.token<number>('local');
const pick = (key: string) => {
  return [key, ask(tokens.NODES), di.use(LOCAL)];
};
export function place(key: string) {
  return pick(key);
}
export const who = () => ask(tokens.USER);
export const byName = (name: string) => ask(\`the \${name}\`);
`,
  app: `import { CONTAINER, defineModule, provide, singleton } from 'unthread';
import { MAIL_QUEUE } from './tokens.js';
import { byName, place, who } from './place.js';

@singleton({ deps: [CONTAINER, MAIL_QUEUE] })
class Planner {
  user = who();
  constructor(container: any, queue: unknown) {
    container.resolve('clock');
  }
  async plan(key: string) {
    await byName(key);
    return place(key);
  }
}

const mailer = provide<string>('mailer', { deps: ['host'], useFactory: String });
export const planning = defineModule({ name: 'planning', providers: [Planner, mailer] });
`,
};

/** Each finding, the text that it must point at, and the chain of calls to it. */
const EXPECTED = [
  ['MISSING', 'app', 'Planner {'],
  ['MISSING', 'app', 'provide<'],
  ['MISSING', 'app', 'resolve(', 'new Planner'],
  ['MISSING', 'place', 'ask(tokens.NODES', 'Planner.plan -> place -> pick'],
  ['MISSING', 'place', 'use(LOCAL', 'Planner.plan -> place -> pick'],
  ['CAPTIVE', 'place', 'ask(tokens.USER', 'new Planner -> who'],
  ['NEVER_BOUND', 'place', 'ask(tokens.USER', 'new Planner -> who'],
];

function placeOf(name, text, extension) {
  const before = SOURCES[name].slice(0, SOURCES[name].indexOf(text)).split('\n');
  return { file: `${name}.${extension}`, line: before.length, column: before.at(-1).length + 1 };
}

// These rewrite the sources without moving a line, or a column that matters.
const blank = (text) => ' '.repeat(text.length);
const undecorated = (text) =>
  text.replace(
    /@(singleton.*)(\nclass (\w+)[^]*?\n\})/,
    (_, call, type, name) => `${type} ${call}(${name});`,
  );
const untyped = (text) =>
  undecorated(text).replace(/<(string|number)(\[\])?>|: (string|any|unknown)/g, blank);
const commonJs = (text) =>
  untyped(text)
    .replace(/export \* from (.*);/, 'Object.assign(exports, require($1));')
    .replace(
      /import (?:\* as )?(.*) from (.*);/g,
      (_, names, from) => `const ${names.replace(' as ', ': ')} = require(${from});`,
    )
    .replace(/export (const|function) (\w+)/g, `${blank('export')} $1 $2`) +
  [...text.matchAll(/export \w+ (\w+)/g)].map(([, name]) => `exports.${name} = ${name};`).join('');

interface Way {
  type: 'module' | 'commonjs';
  extension?: string;
  rewrite?: (text: string) => string;
  options?: object;
  /** A command that compiles the folder's src/ into its out/. */
  compile?: (folder: string) => string[];
  flags?: string[];
  env?: object;
  since?: number;
}

const withTsc = (version) => (folder) => [...tsc[version], '-p', folder, '--noCheck'];
const legacy = { experimentalDecorators: true };
const WAYS: Record<string, Way> = {
  'tsx, ES modules': { type: 'module', flags: ['--import', 'tsx'] },
  'tsx, CommonJS': { type: 'commonjs', options: legacy, flags: ['--import', 'tsx'] },
  'ts-node, ES modules': {
    type: 'module',
    options: legacy,
    env: { NODE_OPTIONS: '--loader ts-node/esm --no-warnings' },
  },
  'ts-node, CommonJS': {
    type: 'commonjs',
    options: legacy,
    flags: ['--require', 'ts-node/register'],
    env: { NODE_NO_WARNINGS: '1' },
  },
  'TypeScript 7, ES modules': { type: 'module', compile: withTsc(7) },
  'TypeScript 6, CommonJS for ES2015': {
    type: 'commonjs',
    options: { ...legacy, target: 'es2015' },
    compile: withTsc(6),
  },
  'an esbuild bundle': {
    type: 'commonjs',
    compile: (folder) => [
      ...esbuild,
      `${folder}/src/app.ts`,
      `--outdir=${folder}/out`,
      '--platform=node',
      '--packages=external',
      '--target=es2022',
      '--sourcemap',
    ],
  },
  'JavaScript, ES modules': { type: 'module', extension: 'js', rewrite: untyped },
  'JavaScript, CommonJS': { type: 'commonjs', extension: 'js', rewrite: commonJs },
  "Node's own TypeScript": {
    type: 'module',
    rewrite: (text) => undecorated(text).replaceAll(".js'", ".ts'"),
    env: { NODE_NO_WARNINGS: '1' },
    since: 22,
  },
};

describe.each(Object.entries(WAYS))('%s', (title, way) => {
  const { type, extension = 'ts', rewrite = String, compile, flags = [], since = 20 } = way;
  const folder = title.replace(/\W+/g, '-');
  const entry = compile ? `${folder}/out/app.js` : `${folder}/src/app.${extension}`;
  const tsconfig = `${folder}/tsconfig.json`;
  const env = { TSX_TSCONFIG_PATH: tsconfig, TS_NODE_PROJECT: tsconfig, ...way.env };
  const at = (name, text) => {
    const place = placeOf(name, text, extension);
    return { ...place, file: `${folder}/src/${place.file}` };
  };

  beforeAll(async () => {
    const output = { rootDir: 'src', outDir: 'out', sourceMap: true };
    const compilerOptions = {
      target: 'es2022',
      module: 'nodenext',
      types: [],
      ...output,
      ...way.options,
    };
    write(`${folder}/package.json`, JSON.stringify({ type }));
    write(
      tsconfig,
      JSON.stringify({
        compilerOptions,
        include: ['src'],
        'ts-node': { transpileOnly: true, experimentalResolver: true },
      }),
    );
    for (const [name, text] of Object.entries(SOURCES)) {
      write(`${folder}/src/${name}.${extension}`, rewrite(text));
    }
    const [program, ...args] = compile?.(folder) ?? [];
    if (program) expect(await run(program, args)).toMatchObject({ code: 0 });
  });

  test.each(nodes.filter(({ major }) => Number(major) >= since))(
    'on $name',
    async ({ command }) => {
      const { code, stdout, stderr } = await run(
        command,
        [bin, 'check', entry, '--calls', '--json', ...flags],
        env,
      );
      expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
      const { problems, warnings, calls, unread } = JSON.parse(stdout);
      const found = [...problems, ...warnings].map(({ code, location, message }) => [
        code,
        location,
        /Called through: (.*)/.exec(message)?.[1],
      ]);
      expect(found).toEqual(
        EXPECTED.map(([code, name, text, chain]) => [code, at(name, text), chain]),
      );
      expect({ calls, unread }).toEqual({
        calls: { checked: 4, unchecked: [at('place', 'ask(`')] },
        unread: [],
      });
    },
  );

  test('without --calls, why finds a variable and gives the place of its fault', async () => {
    const { stdout } = await run(
      nodes[2].command,
      [bin, 'why', 'MAIL_QUEUE', entry, ...flags],
      env,
    );
    const { file, line, column } = at('app', 'Planner {');
    expect(stdout).toContain(`${file}:${line}:${column} [MISSING] Nothing provides mail queue.`);
  });
});

test('ts-node, when it checks types, is not shown the statement that --calls adds', async () => {
  const compilerOptions = { module: 'nodenext', lib: ['es5'], types: [], skipLibCheck: true };
  const env = {
    TS_NODE_PROJECT: write('typed/tsconfig.json', JSON.stringify({ compilerOptions })),
  };
  const file = write(
    'typed/app.ts',
    `declare const require: any;
    const { defineModule, use } = require('unthread');
    class A { go(): void { use('gone'); } }
    export default defineModule({ name: 'm', providers: [A] });`,
  );
  const args = [bin, 'check', file, '--calls', '--require', 'ts-node/register'];
  expect((await run(nodes[2].command, args, env)).stdout).toMatch(
    /^typed\/app.ts:3:28 \[MISSING\]/,
  );
});
