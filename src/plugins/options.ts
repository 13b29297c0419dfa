// The options of discoverModules(), and their checks.
import { UnthreadError } from 'unthread/core';
import { didYouMean } from '../shared/did-you-mean.js';
import { warn } from '../shared/warn.js';
import type { PluginError } from './plugin-error.js';

/** Options of {@link discoverModules}. */
export interface DiscoverOptions {
  /** Receives the error of each file that fails, and the others still load. Throw to stop. */
  readonly onError?: (error: PluginError) => unknown;
  /** Loads a file from its URL in place of Node. Under Vitest, pass `(url) => import(url)`. */
  readonly importer?: (url: string) => unknown;
  /** Also loads subfolders, in the order of their paths, but not `node_modules` or dot folders. */
  readonly recursive?: boolean;
}

const TYPES = { onError: 'function', importer: 'function', recursive: 'boolean' };

export function checkOptions(options: DiscoverOptions): void {
  const names = Object.keys(TYPES) as (keyof typeof TYPES)[];
  // A number is the index that `folders.map(discoverModules)` passes.
  if (!['object', 'number'].includes(typeof options) || options === null) {
    throw invalid(
      'The options of discoverModules() must be an object, such as { recursive: true }.',
    );
  }
  for (const name of names) {
    if (options[name] === undefined || typeof options[name] === TYPES[name]) continue;
    throw invalid(`The ${name} of discoverModules() must be a ${TYPES[name]}.`);
  }
  for (const key of Object.keys(options).filter((key) => !Object.hasOwn(TYPES, key))) {
    const message = `discoverModules() has no option ${key}.${didYouMean(key, names)}`;
    // Plugins would be missing. Any other key is harmless, as in an object that serves several calls.
    if (didYouMean(key, ['recursive'])) throw invalid(message);
    warn({ message });
  }
}

function invalid(summary: string): UnthreadError {
  return new UnthreadError('INVALID_INPUT', summary);
}
