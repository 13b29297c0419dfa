// What importing unthread/settings adds to the core, and how reading and saving grow with a file.
// Every figure is a median over new processes.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const core = 'unthread/core';
const IMPORT_TARGET_MS = 15;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a program that prints a list of numbers, and gives the median of each. */
function measure(rounds, type, code, flags = []) {
  const args = [...flags, `--input-type=${type}`, '-e', code];
  const results = Array.from({ length: rounds }, () =>
    JSON.parse(execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' })),
  );
  return results[0].map((_, column) => median(results.map((row) => row[column])));
}

function printTable(rows) {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => String(row[i]).length)));
  for (const row of rows) {
    const cells = row.map((cell, i) => String(cell)[i ? 'padStart' : 'padEnd'](widths[i]));
    console.log(`  ${cells.join('  ')}`);
  }
}

function importCost() {
  console.log(`Import, in ms (target: settings add at most ${IMPORT_TARGET_MS})`);
  const ways = [
    ['require', 'commonjs', 'require'],
    ['import', 'module', 'await import'],
  ];
  const rows = ways.map(([name, type, load]) => {
    const [alone, added] = measure(
      21,
      type,
      `const start = performance.now();
       ${load}('${core}');
       const middle = performance.now();
       ${load}('unthread/settings');
       const end = performance.now();
       console.log(JSON.stringify([middle - start, end - middle]));`,
    );
    return [name, alone.toFixed(1), added.toFixed(1), added <= IMPORT_TARGET_MS ? 'met' : 'MISSED'];
  });
  printTable([['', core, 'settings add', 'target'], ...rows]);
}

const times = (count, part) => Array.from({ length: count }, (_, i) => part(i)).join('');
const FILES = {
  'app.yaml': (count) =>
    `db:\n  port: 1\nroutes:\n${times(count, (i) => `  - path: /r${i} # route\n    host: \${HOST}\n`)}`,
  'app.json': (count) =>
    `{"db": {"port": 1}, "routes": [\n${times(count, (i) => `  {"path": "/r${i}", "host": "\${HOST}"}, // route\n`)}]}`,
  'app.toml': (count) =>
    `[db]\nport = 1\n${times(count, (i) => `\n[[routes]]\npath = "/r${i}" # route\nhost = "\${HOST}"\n`)}`,
  'app.env': (count) =>
    `DB_PORT=1\nROUTES='[${times(count, (i) => `{"path":"/r${i}"},`)}]'\n${times(count, (i) => `HOST_${i}=\${HOST} # route\n`)}`,
};

/** Prints the time to open, the time to change and save, and the heap that the open store holds. */
const workOn = (file) => `
  import { readFileSync, writeFileSync } from 'node:fs';
  import { openSettings, setting } from 'unthread/settings';
  const file = ${JSON.stringify(file)};
  const text = readFileSync(file);
  const settings = { 'db.port': setting.number('port'), routes: setting.json('routes') };
  const heap = () => (gc(), process.memoryUsage().heapUsed);
  async function round() {
    const before = heap();
    let start = performance.now();
    const store = await openSettings(file, settings, { expand: true, env: { HOST: 'db' } });
    const open = performance.now() - start;
    const held = heap() - before;
    start = performance.now();
    store.live['db.port'].set(2);
    store.live.routes.set(store.live.routes.get().slice(1));
    await store.save();
    const save = performance.now() - start;
    writeFileSync(file, text);
    return [open, save, held / 2 ** 20];
  }
  // The first round loads and compiles the parser.
  await round();
  console.log(JSON.stringify(await round()));`;

function growth() {
  const sizes = [500, 5000];
  console.log(`\nA file with ${sizes.join(' and with ')} routes (linear growth is x10)`);
  const folder = mkdtempSync(join(tmpdir(), 'bench-settings-'));
  try {
    const rows = Object.entries(FILES).map(([name, textOf]) => {
      const [usual, large] = sizes.map((count) => {
        writeFileSync(join(folder, name), textOf(count));
        return [
          textOf(count).length / 1024,
          ...measure(3, 'module', workOn(join(folder, name)), ['--expose-gc']),
        ];
      });
      const cell = (a, b) => `${a.toFixed(1)} / ${b.toFixed(1)} x${(b / a).toFixed(1)}`;
      return [name, ...usual.map((value, i) => cell(value, large[i]))];
    });
    printTable([['', 'kB', 'open, ms', 'two changes and a save, ms', 'heap held, MB'], ...rows]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

importCost();
growth();
