// One app, installed from the tarball, prints fixtures/app/output.txt under every toolchain.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import express from 'express';
import { chromium } from 'playwright-core';
import { fixture, Folder, install, pack, SLOW } from './consumer.js';
import {
  bun,
  configure,
  decorators,
  esbuild,
  node,
  nodes,
  own,
  runtimes,
  swc,
  tool,
  tsc,
  tsx,
} from './toolchain.js';

jest.setTimeout(SLOW);

const output = readFileSync(fixture('app/output.txt'), 'utf8');
const types = ['module', 'commonjs'];
const each = (styles) => styles.flatMap((style) => types.map((type) => [style, type]));

let consumer: Folder;
beforeAll(async () => {
  consumer = await install(await pack());
});

function app(style: string, type: string, options = {}) {
  const classes = fixture(`app/classes/${style === 'metadata' ? 'metadata' : 'deps'}.ts`);
  const project = consumer.inner().copy(fixture('app/src'), 'src').copy(classes, 'src/classes.ts');
  if (style === 'core') {
    for (const file of readdirSync(join(project.path, 'src')).map((name) => `src/${name}`)) {
      project.write({ [file]: project.read(file).replace("'unthread'", "'unthread/core'") });
    }
  }
  return configure(project, type, { ...decorators[style], ...options });
}

describe.each(Object.keys(tsc))('tsc %s', (major) => {
  test('is that version', async () => {
    expect(await consumer.run(...tsc[major], '--version')).toMatch(`Version ${major}.`);
  });

  test.each(each(['metadata', 'standard', 'core']))('%s decorators, as %s', async (style, type) => {
    const project = app(style, type);
    await project.run(...tsc[major]);
    expect(project.read('out/classes.js')).toMatch(
      { metadata: 'design:paramtypes', standard: '__esDecorate', core: 'unthread/core' }[style],
    );
    expect(await project.run(node, 'out/main.js')).toBe(output);
  });
});

test.each(each(['legacy', 'standard', 'core']))(
  'esbuild, minified: %s decorators, as %s',
  async (style, type) => {
    const project = app(style, type);
    const format = `--format=${type === 'module' ? 'esm' : 'cjs'}`;
    const flags = ['--minify', '--platform=node', '--target=node20', format];
    const bundle = await project.run(...esbuild, 'src/main.ts', ...flags);
    // Run where nothing is installed, so the bundle has to be whole.
    const alone = new Folder().write({ 'package.json': { type }, 'bundle.js': bundle });
    expect(await alone.run(node, 'bundle.js')).toBe(output);
  },
);

test.each(each(['legacy', 'standard', 'core']))(
  'tsx: %s decorators, as %s',
  async (style, type) => {
    expect(await app(style, type).run(...tsx, 'src/main.ts')).toBe(output);
  },
);

test.each(each(['metadata', 'standard', 'core']))(
  'SWC: %s decorators, as %s',
  async (style, type) => {
    const project = app(style, type);
    swc(project);
    expect(await project.run(node, 'out/main.js')).toBe(output);
  },
);

test.each(['metadata', 'standard', 'core'])('ts-jest: %s decorators', async (style) => {
  const options = { isolatedModules: true };
  const project = app(style, 'commonjs', options).copy(
    fixture('app/app.test.ts'),
    'src/app.test.ts',
  );
  const config = {
    transform: { '\\.ts$': require.resolve('ts-jest') },
    moduleNameMapper: { '^(\\./.*)\\.js$': ['$1.js', '$1'] },
    cacheDirectory: '<rootDir>/cache',
  };
  await project.write({ 'jest.config.json': config }).run(node, own('jest/bin/jest.js'));
  expect(project.read('printed.txt')).toBe(output);
});

test.each(['metadata', 'legacy', 'standard', 'core'])(
  'Bun, from source: %s decorators',
  async (style) => {
    expect(await app(style, 'module').run(bun, '--no-install', 'src/main.ts')).toBe(output);
  },
);

test('plain JavaScript, with no decorators', async () => {
  const project = consumer.inner().write({ 'package.json': { type: 'module' } });
  for (const name of readdirSync(fixture('app/src'))) {
    const { code } = transformSync(readFileSync(fixture(`app/src/${name}`)), { loader: 'ts' });
    project.write({ [name.replace(/ts$/, 'js')]: code });
  }
  project.copy(fixture('app/classes/plain.js'), 'classes.js');
  expect(await project.run(node, 'main.js')).toBe(output);
});

describe('runtimes', () => {
  let compiled: Folder[];
  beforeAll(async () => {
    compiled = [app('metadata', 'commonjs'), app('standard', 'module'), app('core', 'module')];
    for (const project of compiled) await project.run(...tsc[7]);
  });

  test.each(nodes)('$name is that version', async ({ command, major }) => {
    expect(await consumer.run(command, '--version')).toMatch(`v${major}.`);
  });

  test.each(runtimes)('$name runs the compiled app', async ({ command }) => {
    for (const project of compiled) expect(await project.run(command, 'out/main.js')).toBe(output);
  });

  test.each(nodes)('$name generates code only where it may', async ({ command }) => {
    const counts = async (...flags) => {
      const preload = ['--require', fixture('app/count-generated.cjs')];
      const printed = await compiled[0].run(command, ...flags, ...preload, 'out/main.js');
      expect(printed.slice(0, output.length)).toBe(output);
      return JSON.parse(printed.slice(output.length));
    };
    const allowed = await counts();
    expect(allowed.generated).toBeGreaterThan(0);
    expect(allowed.refused).toBe(0);
    expect(await counts('--disallow-code-generation-from-strings')).toEqual({
      generated: 0,
      refused: 1,
    });
  });

  test.each(runtimes)('$name keeps concurrent runs apart across await', async ({ command }) => {
    const project = consumer.inner().copy(fixture('load'));
    expect(await project.run(command, 'concurrent.mjs')).toBe('slow,quick\n');
  });

  test.each(['esm', 'cjs'])('so does a bundle in the format %s', async (format) => {
    const project = consumer.inner().copy(fixture('load'));
    const file = format === 'esm' ? 'bundle.mjs' : 'bundle.cjs';
    const flags = ['--platform=node', `--format=${format}`, `--outfile=${file}`];
    await project.run(...esbuild, 'concurrent.mjs', ...flags);
    expect(await project.run(node, file)).toBe('slow,quick\n');
  });

  test.each(nodes)('on $name, load reaches a file and its static imports', async ({ command }) => {
    expect(
      JSON.parse(await consumer.inner().copy(fixture('load')).run(command, 'main.mjs')),
    ).toEqual({
      atTopLevel: 'test',
      inStaticImport: 'test',
      afterAwait: 'test',
      inCommonJs: 'shop',
      again: 'ALREADY_LOADED',
    });
  });

  test('on Bun, whose import() drops the context, require and a default container work', async () => {
    const project = consumer.inner().copy(fixture('load'));
    await expect(project.run(bun, 'main.mjs')).rejects.toThrow('NO_CONTEXT');
    expect(await project.run(bun, 'on-bun.mjs')).toBe('shop test\n');
  });
});

describe('browsers', () => {
  let browser;
  beforeAll(async () => {
    const executablePath = process.env.CHROMIUM ?? (await consumer.run('which', 'chromium')).trim();
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());

  test.each([
    ['legacy', ['reflect-metadata', 'tslib', 'tsyringe', 'unthread']],
    ['core', ['unthread']],
  ])('a bundle of the %s app holds %p, and no module of Node', async (style, expected) => {
    const project = app(style, 'module');
    const flags = ['--platform=browser', '--outfile=bundle.js', '--metafile=meta.json'];
    await project.run(...esbuild, 'src/main.ts', ...flags);
    const { inputs, outputs } = JSON.parse(project.read('meta.json'));
    const packages = Object.keys(inputs).flatMap(
      (file) => /.*node_modules\/([^/]+)/.exec(file)?.[1] ?? [],
    );
    expect([...new Set(packages)].sort()).toEqual(expected);
    expect(outputs['bundle.js'].imports).toEqual([]);
  });

  test.each(['metadata', 'legacy', 'core'])(
    'Vite, %s decorators, in Chromium without eval',
    async (style) => {
      const project = app(style, 'module').copy(fixture('browser'));
      await project.run(node, tool('vite/bin/vite.js'), 'build');
      const policy = "default-src 'none'; script-src 'self'; img-src data:";
      const setHeaders = (response) => response.set('Content-Security-Policy', policy);
      const server = express()
        .use(express.static(join(project.path, 'dist'), { setHeaders }))
        .listen(0, '127.0.0.1');
      await once(server, 'listening');
      try {
        const page = await browser.newPage();
        await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
        expect(await page.locator('#output').textContent()).toBe(output);
        expect(await page.locator('#after-await').textContent()).toBe('NO_CONTEXT');
        // The policy was in force, and the hot loop ran into it once.
        await page.locator('#blocked').waitFor();
        expect(await page.locator('#blocked').allTextContents()).toEqual(['eval']);
      } finally {
        server.close();
        server.closeAllConnections();
      }
    },
  );
});
