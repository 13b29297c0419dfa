// Puts the numbers of the core's enums in the place of their uses, in the ES modules for bundlers.
// esbuild does so only within one bundle, and an app's bundler no longer sees them as enums.
import { readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'acorn';
import { simple } from 'acorn-walk';

/** `enums` has each enum under the name by which `files` know it. */
export function inlineEnums(files, enums) {
  for (const file of files) {
    let code = readFileSync(file, 'utf8');
    simple(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }), {
      MemberExpression({ object, property, computed, start, end }) {
        if (computed || !Object.hasOwn(enums, object.name)) return;
        // The text keeps its length, so that the source map still holds.
        const text = `${enums[object.name][property.name]}/*${property.name}*/`.padEnd(end - start);
        if (!/^\d/.test(text) || text.length > end - start) {
          throw new Error(`${code.slice(start, end)} cannot be inlined in ${file}.`);
        }
        code = code.slice(0, start) + text + code.slice(end);
      },
    });
    writeFileSync(file, code);
  }
}
