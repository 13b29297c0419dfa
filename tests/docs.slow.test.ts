// Every TypeScript or JavaScript block in the README and docs is checked against the built package.
//
//   ```ts                  a whole program: compiled strictly as an ES module, then run
//   ```ts file=<path>      the very text of that file, which is run if an output block follows
//   ```text output         what the block before it prints
//   ```ts serves        a program that runs until it gets SIGTERM, which is sent once it has printed
//
// A block whose first line is `// <name>.mts` is that file, which the page's other blocks may import.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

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
    return [{ name, code, output, file: /^file=(.+)/.exec(note)?.[1], serves: note === 'serves' }];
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

test.concurrent.each(snippets)('$name is true', async ({ name, code, output, file, serves }) => {
  if (file) expect(code).toBe(read(file));
  if (file && output === undefined) return;
  const program = file ? join('build', file.replace(/ts$/, 'js')) : join(out, 'js', `${name}.mjs`);
  const running = node(file ? root : out, program);
  if (serves) running.child.stdout.once('data', () => running.child.kill('SIGTERM'));
  const { stdout, stderr } = await running;
  expect(stderr).toBe('');
  if (output !== undefined) expect(stdout).toBe(output);
});

const proseOf = (page) => read(page).replace(/^```[^]*?^```$/gm, '');

const links = pages.flatMap((page) =>
  Array.from(
    proseOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g),
    ([, to, anchor]) => ({
      page,
      target: to ? join(dirname(page), to) : page,
      anchor,
    }),
  ),
);

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.+)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every relative link leads to a file', () => {
  expect(links.filter(({ target }) => !existsSync(join(root, target)))).toEqual([]);
});

test('every anchor leads to a heading', () => {
  const toHeadings = links.filter(({ target, anchor }) => anchor && pages.includes(target));
  expect(toHeadings).not.toEqual([]);
  expect(toHeadings.filter(({ target, anchor }) => !anchorsOf(target).includes(anchor))).toEqual(
    [],
  );
});
