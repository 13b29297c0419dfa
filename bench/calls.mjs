// What `unthread check --calls` costs beside the plain check, and how that grows with the app.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { duration, median, ratio, verdict } from './report.mjs';

const ROUNDS = 5;
const LINES_PER_FILE = 100;
const root = fileURLToPath(new URL('..', import.meta.url));

/** A module of 100 lines. Its code calls that of an earlier file, and helpers that all files share. */
function fileOf(index) {
  const before = index >> 1;
  const step = (at) => `function step${at}(key, options) {
  const parts = key.split('/').filter((part) => part.length > ${at});
  if (!parts.length) return { key, file: ${index} };
  log('step ${at} of file ${index}', { parts });
  const next = ${at < 4 ? `step${at + 1}` : index ? `entry${before}` : 'String'}(parts.join('/'), { ...options, at: ${at} });
  return [next, ${['use(LIMIT)', 'get(NODES)', 'use(optional(USER))', 'use(all(NODES))', 'use(Store)'][at]}];
}`;
  const method = (at) => `  async method${at}(key) {
    const found = await retry(() => this.store.find(key));
    for (const item of found ?? []) {
      if (item.size > use(LIMIT)) throw new Error(\`Item \${item.id} of file ${index} is too large\`);
    }
    return step${at}(key, { found });
  }`;
  const text = `import { all, defineModule, injectable, optional, provide, singleton, token, use } from 'unthread/core';
import { get, log, NODES, retry, USER } from './shared.mjs';
${index ? `import { entry${before} } from './file${before}.mjs';` : ''}
const LIMIT = token('limit ${index}');
${[0, 1, 2, 3, 4].map(step).join('\n')}
export function entry${index}(key) {
  return step0(key, {});
}
class Store {
  items = new Map();
  limit = use(LIMIT);
  find(key) {
    return this.items.get(key);
  }
}
class Service {
  constructor(store) {
    this.store = store;
  }
${[0, 1, 2, 3, 4].map(method).join('\n')}
}
singleton({ deps: [] })(Store);
injectable({ deps: [Store] })(Service);
export default defineModule({
  name: 'module ${index}',
  providers: [Store, Service, provide(LIMIT, { useValue: ${index} })],
});`;
  return text + '\n'.repeat(LINES_PER_FILE - text.split('\n').length + 1);
}

function writeApp(folder, lines) {
  const indices = Array.from({ length: lines / LINES_PER_FILE }, (_, index) => index);
  mkdirSync(folder);
  for (const index of indices) writeFileSync(join(folder, `file${index}.mjs`), fileOf(index));
  writeFileSync(
    join(folder, 'shared.mjs'),
    `import { defineModule, token, use } from 'unthread/core';
    export const NODES = token('nodes'), USER = token('user', { perScope: true });
    export const get = (it) => use(it);
    export const log = (text, data) => console.log(text, data, use(NODES));
    export const retry = async (work) => (await work()) ?? work();
    export default defineModule({ name: 'shared', inputs: { nodes: NODES } });`,
  );
  const names = ['shared', ...indices.map((index) => `file${index}`)];
  const imports = names.map((name) => `import ${name} from './${name}.mjs';`);
  writeFileSync(join(folder, 'app.mjs'), `${imports.join('\n')}\nexport default [${names}];`);
  return join(folder, 'app.mjs');
}

/** The time of the whole command in nanoseconds, and its last line. */
function check(...args) {
  const began = process.hrtime.bigint();
  const command = [
    join(root, 'dist', 'cli.js'),
    'check',
    '--timeout=300',
    '--max-warnings=0',
    ...args,
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stdout + stderr);
  return { time: Number(process.hrtime.bigint() - began), summary: stdout.trim() };
}

const project = mkdtempSync(join(tmpdir(), 'unthread-bench-'));
try {
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(root, join(project, 'node_modules', 'unthread'), 'junction');
  const [small, large] = [10_000, 100_000].map((lines) =>
    writeApp(join(project, `${lines}`), lines),
  );
  const contenders = {
    '10,000 lines, plain': [small],
    '10,000 lines, --calls': [small, '--calls'],
    '100,000 lines, --calls': [large, '--calls'],
  };
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.values(contenders).map((args) => check(...args)),
  );
  const timesOf = (index) => rounds.map((round) => round[index].time);
  console.log('The whole of unthread check');
  for (const [index, name] of Object.keys(contenders).entries()) {
    const time = duration(median(timesOf(index))).padStart(10);
    console.log(`  ${name.padEnd(24)}${time}  ${rounds[0][index].summary}`);
  }
  verdict('--calls over the plain check', ratio(timesOf(1), timesOf(0)), { atMost: 6 });
  verdict('ten times the lines', ratio(timesOf(2), timesOf(1)), { atMost: 12 });
} finally {
  rmSync(project, { recursive: true, force: true });
}
