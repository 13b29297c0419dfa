// Builds the CommonJS files of the two main entry points, which every app loads at its start.
// By itself, esbuild would make a getter of each export and repeat a `require` for each source file
// that imports from it. Doing without those, and minifying, saves a fifth of a small app's start-up.
import 'reflect-metadata';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import remapping from '@jridgewell/remapping';
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { build, transform } from 'esbuild';
import MagicString from 'magic-string';
import { bundled, common, exportsOf } from './bundling.mjs';

const SEAMS = "Symbol.for('unthread.seams')";

/** The core's file is the engine of both entry points. It hides the seams under a symbol. */
export async function buildCore(file) {
  const seams = await exportsOf('src/core/seams.ts');
  const more = `
    import { ${seams} } from './src/core/seams.ts';
    Object.defineProperty(exports, ${SEAMS}, { value: { ${seams} } });`;
  await buildPlain('src/core/index.ts', file, { more });
}

export async function buildDefault(file) {
  const tsyringe = createRequire(import.meta.url)('tsyringe');
  const plugin = requireOnce({
    'core/index.js': ["require('./core.js')", await exportsOf('src/core/index.ts')],
    'core/seams.js': [`require('./core.js')[${SEAMS}]`, await exportsOf('src/core/seams.ts')],
    tsyringe: ["require('tsyringe')", Object.keys(tsyringe)],
  });
  await buildPlain('src/index.ts', file, { plugins: [plugin] });
}

/** Bundles `source`, with each of its exports as a plain member. */
async function buildPlain(source, file, { more = '', plugins }) {
  const names = await exportsOf(source);
  const contents = [
    `import { ${names} } from './${source}';`,
    "Object.defineProperty(exports, '__esModule', { value: true });",
    ...names.map((name) => `exports.${name} = ${name};`),
    more,
  ].join('\n');
  const banner = { js: "'use strict';" };
  const stdin = { contents, resolveDir: '.' };
  const options = { plugins, stdin, banner, outfile: file, sourcemap: 'external', write: false };
  const [map, bundle] = (await build({ ...bundled, ...options })).outputFiles;
  const named = withoutInnerNames(bundle.text);
  // As a step of its own, minifying keeps the names of functions and classes, for stack traces.
  const small = await transform(named, { ...common, minify: true, sourcemap: true });
  const final = withLineBreaks(small.code);
  const maps = [final.generateDecodedMap({ hires: true }), small.map, map.text];
  writeFileSync(file, `${final}//# sourceMappingURL=${basename(file)}.map\n`);
  writeFileSync(`${file}.map`, String(remapping(maps, () => null)));
}

/**
 * esbuild gives a class that refers to itself a second name, which would be minified and shown.
 * Spaces take its place, so that the source map still holds.
 */
function withoutInnerNames(code) {
  for (const [, name] of code.matchAll(/^var (\w+) = class _\1\b/gm)) {
    code = code
      .replace(`class _${name} `, 'class'.padEnd(name.length + 8))
      .replace(new RegExp(`\\b_${name}\\b`, 'g'), `${name} `);
  }
  return code;
}

/** Node prints the line that threw above an uncaught error, so a line holds only one statement. */
function withLineBreaks(code) {
  const text = new MagicString(code);
  const breaks = new Set();
  full(parse(code, { ecmaVersion: 'latest', preserveParens: true }), (node) => {
    const { type, start, end } = node;
    if (/(?<!Block)Statement|Declaration/.test(type)) breaks.add(start);
    if (type === 'ThrowStatement' || type === 'ReturnStatement') breaks.add(end);
    if (type === 'ThrowStatement' && node.argument.type === 'SequenceExpression') {
      partThrow(text, node);
    }
  });
  for (const position of breaks) if (position) text.appendLeft(position, '\n');
  return text;
}

/** esbuild makes `throw a, b` of `a; throw b`, and maps that to the line of `a`. This undoes it. */
function partThrow(text, { start, end, argument }) {
  const comma = argument.expressions.at(-2).end;
  text.update(start, argument.start, '{');
  text.update(comma, comma + 1, ';\n');
  text.update(comma + 1, comma + 2, `throw ${text.original[comma + 1]}`);
  text.appendLeft(end, '}');
}

/** For each import in `sources`: the expression that loads it, and the names of its members. */
function requireOnce(sources) {
  const namespace = 'required';
  const setup = ({ onResolve, onLoad }) => {
    onResolve({ filter: /./ }, (found) => {
      if (found.namespace === namespace) return { path: found.path, external: true };
      const path = found.path.replace(/^[./]+/, '');
      return Object.hasOwn(sources, path) ? { path, namespace } : undefined;
    });
    onLoad({ filter: /./, namespace }, ({ path }) => {
      const [expression, names] = sources[path];
      return { contents: `export const { ${names} } = ${expression};` };
    });
  };
  return { name: namespace, setup };
}
