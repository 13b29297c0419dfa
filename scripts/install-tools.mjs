// Installs the packages of the compatibility tests: one set for each folder of tests/compat that has
// a lock file. They are kept apart from the project's own, so that `npm ci` stays light.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const compat = fileURLToPath(new URL('../tests/compat', import.meta.url));

for (const name of readdirSync(compat)) {
  const folder = join(compat, name);
  // The test of Next.js installs that itself, in a project of its own.
  if (name === 'next' || !existsSync(join(folder, 'package-lock.json'))) continue;
  const args = ['ci', '--prefix', folder, '--prefer-offline', '--no-audit', '--no-fund'];
  execFileSync('npm', args, { stdio: 'inherit' });
}
