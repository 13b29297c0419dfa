import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const root = join(__dirname, '..');
const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const entries = readdirSync(join(root, 'docs/api-report')).map((file) => file.split('.')[0]);

test('the built types are those in the checked-in report', () => {
  const { status, stderr } = spawnSync(process.execPath, ['scripts/api-report.mjs', '--check'], {
    cwd: root,
    encoding: 'utf8',
  });
  expect(status === 0 ? '' : stderr || 'failed').toBe('');
}, 180_000);

test.each(entries)('the API reference names every export of %s', (entry) => {
  const report = read('docs/api-report', `${entry}.api.md`);
  const names = Array.from(report.matchAll(/^export (?:\w+|\{) (\w+)/gm), ([, name]) => name);
  const title = entry === 'index' ? '`unthread`' : `\`unthread/${entry}\``;
  const section = read('docs/api.md')
    .split(/^## /m)
    .find((text) => text.startsWith(title));
  expect(names.length).toBeGreaterThan(1);
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(section))).toEqual([]);
});

test('the API reference names every method of a container', () => {
  const methods = Array.from(
    (read('src/core/declare/container.ts') + read('src/tsyringe/container-type.ts')).matchAll(
      /^ {2}(\w+)[<(]/gm,
    ),
    ([, name]) => name,
  );
  expect(methods).toContain('createScope');
  expect(methods.filter((name) => !new RegExp(`\`${name}\\b`).test(read('docs/api.md')))).toEqual(
    [],
  );
});

test("the errors page names every one of the core's codes", () => {
  const codes = read('src/core/errors/unthread-error.ts').match(/(?<=\| ')[A-Z_]+/g);
  expect(codes.filter((code) => !read('docs/errors.md').includes(`\`${code}\``))).toEqual([]);
});

// The ceilings are against drift. docs/performance.md has the sizes.
test.each([
  ['unthread', '*', ['reflect-metadata', 'tslib', 'tsyringe'], 69_700],
  [
    'unthread/core',
    '{ createContainer, defineModule, token, provide, singleton, use }',
    [],
    54_600,
  ],
])(
  '%s with the imports %s bundles for a browser from the packages %j alone, and does not grow',
  (entry, names, own, limit) => {
    const { metafile, outputFiles } = buildSync({
      stdin: { contents: `export ${names} from '${entry}'`, resolveDir: root },
      absWorkingDir: root,
      tsconfigRaw: {},
      bundle: true,
      minify: true,
      format: 'esm',
      metafile: true,
      write: false,
    });
    const packages = Object.keys(metafile.inputs).flatMap(
      (path) => /node_modules\/([^/]+)\/(?!.*node_modules)/.exec(path)?.[1] ?? [],
    );
    expect([...new Set(packages)].sort()).toEqual(own);
    expect(gzipSync(outputFiles[0].contents, { level: 9 }).length).toBeLessThan(limit);
  },
);
