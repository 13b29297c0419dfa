// npm run bench [-- section ...]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { sections as comparisons } from './compare.mjs';

const script = (name) => () => {
  const file = fileURLToPath(new URL(`${name}.mjs`, import.meta.url));
  console.log();
  execFileSync(process.execPath, ['--expose-gc', file], { stdio: 'inherit' });
};
const sections = {
  ...comparisons,
  ...Object.fromEntries(
    [
      'start-up',
      'heap',
      'scale',
      'shutdown',
      'calls',
      'size',
      'settings',
      'http',
      'http-release',
    ].map((name) => [name, script(name)]),
  ),
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
const unknown = wanted.find((name) => !Object.hasOwn(sections, name));
if (unknown) {
  console.error(
    `There is no section ${unknown}. The sections are: ${Object.keys(sections).join(', ')}.`,
  );
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of wanted) await sections[name]();
