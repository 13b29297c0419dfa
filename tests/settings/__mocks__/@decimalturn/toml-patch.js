// Not a mock, but the real library. It is an ES module, which Jest cannot require, so it is turned
// into CommonJS here just as the build does. Jest uses this file for the package by itself.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { transformSync } = require('esbuild');

const path = join(__dirname, '../../../../node_modules/@decimalturn/toml-patch/dist/toml-patch.js');
const { code } = transformSync(readFileSync(path, 'utf8'), { format: 'cjs' });
new Function('module', 'exports', code)(module, exports);
