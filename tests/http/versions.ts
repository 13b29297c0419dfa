// tests/compat/frameworks.test.ts runs these tests on older frameworks, which lack a few features.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Whether the installed package is this version or a later one. */
export function has(name: string, version: string): boolean {
  // Not every package exports its manifest.
  const manifests = module.paths.map((folder) => join(folder, name, 'package.json'));
  const installed = JSON.parse(readFileSync(manifests.find(existsSync), 'utf8')).version;
  return installed.localeCompare(version, 'en', { numeric: true }) >= 0;
}

export const testIf = (isPossible: boolean) => (isPossible ? test : test.skip);
