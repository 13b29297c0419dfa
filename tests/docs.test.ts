// Every TypeScript or JavaScript block in the README and docs is checked against the built package.
//
//   ```ts                  a whole program: compiled strictly as an ES module, then run
//   ```ts file=<path>      the very text of that file, which is run if an output block follows
//   ```text output         what the block before it prints
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const root = join(__dirname, '..');
const out = join(root, 'build', 'docs');
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: root });
const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'));

const snippets = pages.flatMap((page) => {
  const blocks = [...read(page).matchAll(/^```(\w*) ?(.*)\n([^]*?)^```$/gm)];
  return blocks.flatMap(([, language, note, code], index) => {
    if (!/^(tsx?|js|typescript|javascript)$/.test(language)) return [];
    const name = `${page.replace(/\W/g, '-')}-${index + 1}`;
    const output = blocks[index + 1]?.[2] === 'output' ? blocks[index + 1][3] : undefined;
    return [{ name, code, output, file: /^file=(.+)/.exec(note)?.[1] }];
  });
});

beforeAll(async () => {
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  for (const { name, code, file } of snippets) {
    if (!file) writeFileSync(join(out, `${name}.mts`), `${code}export {};\n`);
  }
  const config = {
    extends: '../../examples/tsconfig.json',
    compilerOptions: { rootDir: '.', outDir: 'js' },
    include: ['*.mts'],
  };
  writeFileSync(join(out, 'tsconfig.json'), JSON.stringify(config));
  await node(require.resolve('typescript/bin/tsc'), '-p', out).catch((error) => {
    throw new Error(error.stdout);
  });
}, 180_000);

test.each(snippets)('$name is true', async ({ name, code, output, file }) => {
  if (file) expect(code).toBe(read(file));
  if (file && output === undefined) return;
  const program = file ? join('build', file.replace(/ts$/, 'js')) : join(out, 'js', `${name}.mjs`);
  const { stdout, stderr } = await node(program);
  expect(stderr).toBe('');
  if (output !== undefined) expect(stdout).toBe(output);
});

test('every relative link leads to a file', () => {
  const links = pages.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)/g), ([, to]) =>
      join(dirname(page), to),
    ),
  );
  expect(links.filter((link) => !existsSync(join(root, link)))).toEqual([]);
});
