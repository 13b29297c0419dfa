// Every TypeScript or JavaScript block in the README and docs is checked against the built package.
//
//   ```ts                  a whole program: compiled strictly as an ES module, then run
//   ```ts file=<path>      the very text of that file, which is run if an output block follows
//   ```ts from=<path>      an excerpt of that file, at any indentation; a line `// ...` skips lines
//   ```text output         what the block before it prints
//   ```ts serves           a program that runs until it gets SIGTERM, which is sent once it has printed
//
// A block whose first line is `// <name>.mts` is that file, which the page's other blocks may import.
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { brokenAmong, linksOf } from './support/markdown-links.js';

const root = join(__dirname, '..');
const out = join(root, 'build', 'docs');
// The tutorial's server takes any free port.
const env = { ...process.env, NOTES_PORT: '0' };
const node = (cwd, ...args) => promisify(execFile)(process.execPath, args, { cwd, env });
const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'));

const snippets = pages.flatMap((page) => {
  const blocks = [...read(page).matchAll(/^```(\w*) ?(.*)\n([^]*?)^```$/gm)];
  return blocks.flatMap(([, language, note, code], index) => {
    if (!/^(tsx?|js|typescript|javascript)$/.test(language)) return [];
    const own = /^\/\/ ([\w./-]+)\.mts\n/.exec(code)?.[1];
    const name = `${page.replace(/\W/g, '-')}/${own ?? index + 1}`;
    const output = blocks[index + 1]?.[2] === 'output' ? blocks[index + 1][3] : undefined;
    const [, kind, file] = /^(file|from)=(.+)/.exec(note) ?? [];
    return [{ name, code, output, file, isExcerpt: kind === 'from', serves: note === 'serves' }];
  });
});

beforeAll(async () => {
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  for (const { name, code, file } of snippets) {
    if (file) continue;
    mkdirSync(dirname(join(out, name)), { recursive: true });
    writeFileSync(join(out, `${name}.mts`), `${code}export {};\n`);
  }
  const config = {
    extends: '../../examples/tsconfig.json',
    compilerOptions: { rootDir: '.', outDir: 'js' },
    include: ['**/*.mts'],
  };
  writeFileSync(join(out, 'tsconfig.json'), JSON.stringify(config));
  await node(root, require.resolve('typescript/bin/tsc'), '-p', out).catch((error) => {
    throw new Error(error.stdout);
  });
}, 180_000);

/** The lines of a text, without the indentation that they share. */
function dedented(lines) {
  const indents = lines.filter((line) => line.trim()).map((line) => line.search(/\S/));
  return lines.map((line) => line.slice(Math.min(...indents))).join('\n');
}

/** The first part of an excerpt that does not stand in the source, after the parts before it. */
function missingPart(excerpt, source) {
  const lines = source.split('\n');
  let next = 0;
  return excerpt.split(/^ *\/\/ \.\.\.\n/m).find((text) => {
    if (!text.trim()) return false;
    const part = text.replace(/^\n+|\n+$/g, '').split('\n');
    const standsAt = (at) => dedented(lines.slice(at, at + part.length)) === dedented(part);
    const start = lines.findIndex((_, at) => at >= next && standsAt(at));
    next = start + part.length;
    return start < 0;
  });
}

test.each([
  ['b();\n  c();\n', undefined],
  ['a {\n  // ...\n}\n', undefined],
  ['b();\nc();\n', 'b();\nc();\n'],
  ['c();\n// ...\nb();\n', 'b();\n'],
  ['a {\n}\n', 'a {\n}\n'],
])('the excerpt %j lacks %j', (excerpt, missing) => {
  expect(missingPart(excerpt, 'a {\n  b();\n    c();\n}\n')).toBe(missing);
});

test.concurrent.each(snippets)('$name is true', async (snippet) => {
  const { name, code, output, file, isExcerpt, serves } = snippet;
  if (isExcerpt) expect(missingPart(code, read(file))).toBeUndefined();
  else if (file) expect(code).toBe(read(file));
  if (file && output === undefined) return;
  const program = file ? join('build', file.replace(/ts$/, 'js')) : join(out, 'js', `${name}.mjs`);
  const running = node(file ? root : out, program);
  if (serves) running.child.stdout.once('data', () => running.child.kill('SIGTERM'));
  const { stdout, stderr } = await running;
  expect(stderr).toBe('');
  if (output !== undefined) expect(stdout).toBe(output);
});

test('every relative link leads to a file, and every anchor to a heading', () => {
  const links = linksOf(root, pages);
  expect(links.filter(({ anchor }) => anchor)).not.toEqual([]);
  expect(brokenAmong(root, links)).toEqual([]);
});
