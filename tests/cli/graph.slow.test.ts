import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { app, bin, example, fixture, output, project, refusal, unthread } from './command.js';

const names = require('./fixtures/hostile-names.json');
const read = (name) => readFileSync(join(project, name), 'utf8');
const small = () =>
  app(
    'small.cjs',
    `exports.m = defineModule({
      name: 'mail',
      inputs: { host: 'host' },
      providers: [make('Mailer', ['host', lazy(() => 'gone')])],
    });`,
  );

test('Mermaid is the default: modules are groups, and root values and faults are marked', async () => {
  expect(await unthread('graph', small())).toEqual({
    code: 0,
    stderr: 'unthread: The wiring has 1 fault. See unthread check.\n',
    stdout: `flowchart LR
  subgraph m0["mail"]
    n0["Mailer<br>transient, factory"]
  end
  n1(["host<br>root value"])
  n2["gone<br>unresolved<br>MISSING"]
  n0 --> n1
  n0 -.->|lazy| n2
  classDef c0 fill:#f1f5f9,stroke:#64748b,color:#0f172a
  class n0 c0
  classDef c1 fill:#fef3c7,stroke:#d97706,color:#0f172a
  class n1 c1
  classDef c2 fill:#fee2e2,stroke:#dc2626,color:#0f172a,stroke-width:3px
  class n2 c2
`,
  });
});

test('DOT shows the same', async () => {
  const dot = await output('graph', small(), '--format', 'dot');
  expect(dot).toMatch(/subgraph cluster_0 \{\s+label="mail";\s+n0 \[label="Mailer\\n.*\s+\}/);
  expect(dot).toMatch(/n1 \[label="host\\nroot value".*shape=ellipse/);
  expect(dot).toMatch(/n2 \[label="gone\\nunresolved\\nMISSING".*penwidth=3/);
  expect(dot).toContain('n0 -> n1;\n  n0 -> n2 [style=dashed, label=lazy];');
});

test('JSON is what describe() returns', async () => {
  const printed = JSON.parse(await output('graph', fixture('kinds.cjs'), '--format', 'json'));
  expect(printed).toEqual(require('./fixtures/kinds.cjs').app.describe());
});

test.each(['mermaid', 'dot', 'json', 'html'])('no bound value appears in %s', async (format) => {
  const text = await output('graph', fixture('kinds.cjs'), '--format', format);
  expect(text).toContain('password');
  expect(text).not.toContain('SECRET');
});

describe('names that look like syntax', () => {
  const render = (format) => output('graph', fixture('hostile.cjs'), '--format', format);

  test('come back from JSON as they were', async () => {
    expect(JSON.parse(await render('json')).modules.map(({ name }) => name)).toEqual(names);
  });

  test("cannot end or begin a tag in the page's data", async () => {
    const [, data] = /id="data">([^<]*)<\/script>\n<script>/.exec(await render('html'));
    expect(JSON.parse(data).graph.modules.map(({ name }) => name)).toEqual(names);
  });

  test('are only words and character codes in Mermaid', async () => {
    const labels = (await render('mermaid'))
      .replaceAll('<wbr>', '')
      .matchAll(/^ {2}subgraph m\d+\["((?:[\p{L}\d ,]|#\d+;)+)"\]$/gmu);
    const decode = (label) => label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code));
    expect(Array.from(labels, ([, label]) => decode(label))).toEqual(names);
  });

  test('stay inside one string in DOT', async () => {
    const labels = (await render('dot')).matchAll(/^ {4}label=("(?:[^"\\]|\\["\\])*");$/gm);
    expect(Array.from(labels, ([, label]) => JSON.parse(label).replaceAll('&amp;', '&'))).toEqual(
      names,
    );
  });
});

describe('--out', () => {
  test.each([
    ['new/folder/graph.html', [], '<!doctype html>'],
    ['graph.DOT', [], 'digraph'],
    ['graph.json', [], '{'],
    ['graph.mmd', [], 'flowchart'],
    ['forced.html', ['--format', 'dot'], 'digraph'],
  ])('writes %s', async (name, args, start) => {
    expect(await output('graph', example, '--out', name, ...args)).toBe('');
    expect(read(name).slice(0, start.length)).toBe(start);
  });

  test('never overwrites the file that was read, under any name', async () => {
    const file = small();
    const before = read(file);
    symlinkSync(join(project, file), join(project, 'link.html'));
    expect(await refusal('graph', file, '-o', 'link.html')).toContain(
      'it is the file that was read',
    );
    expect(read(file)).toBe(before);
  });

  test('keeps the old output if the file cannot be loaded', async () => {
    await output('graph', example, '-o', 'kept.mmd');
    await refusal('graph', app('broken.cjs', 'throw 1'), '-o', 'kept.mmd');
    expect(read('kept.mmd')).toContain('Planner');
  });

  test('names a place that it cannot write to', async () => {
    const message = await refusal('graph', example, '--format=dot', '-o', 'node_modules');
    expect(message).toContain('Cannot write node_modules: EISDIR');
  });
});

test('a reader that stops early is no failure', async () => {
  const command = spawn(process.execPath, [bin, 'graph', fixture('large.cjs'), '--format=html']);
  command.stdout.destroy();
  expect(await once(command, 'close')).toEqual([0, null]);
});
