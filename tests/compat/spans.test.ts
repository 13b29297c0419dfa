// The tracing recipe on the real OpenTelemetry SDK, whose spans stay in memory.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fixture, Folder, root, SLOW } from './consumer.js';
import { configure, node, own, tool, tsc } from './toolchain.js';

jest.setTimeout(SLOW);

const project = new Folder();

async function spansOf(...args: string[]) {
  const spans = JSON.parse(await project.run(node, 'app.mjs', ...args));
  return { spans, tree: spans.map(({ parent, name }) => (parent ? `${parent} > ${name}` : name)) };
}

beforeAll(async () => {
  const modules = join(project.path, 'node_modules');
  mkdirSync(modules);
  symlinkSync(root, join(modules, 'unthread'));
  symlinkSync(own('@types'), join(modules, '@types'));
  symlinkSync(tool('@opentelemetry'), join(modules, '@opentelemetry'));
  project.copy(join(root, 'examples/recipes/tracing'), 'src').copy(fixture('spans'));
  await configure(project, 'module', { types: ['node'], skipLibCheck: true }).run(...tsc[7]);
});

test('each step is a span beneath the start or the stop, as long as the step took', async () => {
  const { spans, tree } = await spansOf();
  expect(tree).toEqual([
    'start > start database',
    'start > ready server',
    'start',
    'stop > stop server',
    'stop > dispose database',
    'stop',
  ]);
  expect(spans[0].attributes).toEqual({ 'unthread.module': 'shop' });
  expect(spans[0].ms).toBeGreaterThan(45);
  expect(spans.filter(({ error }) => error)).toEqual([]);
});

test('a step that fails says why, without the secret, and the rollback is traced', async () => {
  const { spans, tree } = await spansOf('--fail');
  expect(spans.find(({ name }) => name === 'ready server').error).toBe('Error: ******** is wrong');
  expect(tree).toContain('start > dispose database');
});
