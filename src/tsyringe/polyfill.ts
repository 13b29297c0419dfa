// Loads the Reflect metadata functions, without which tsyringe refuses to load.
import { partialPolyfill } from './earlier-polyfill.js';
import 'reflect-metadata/lite';

// reflect-metadata takes over from an earlier polyfill, but fails on one that is partial. That one
// has all that tsyringe needs, and holds what was recorded so far, so it gets its place back.
if (partialPolyfill) {
  for (const key of Object.getOwnPropertyNames(Reflect)) {
    if (!(key in partialPolyfill)) Reflect.deleteProperty(Reflect, key);
  }
  Object.defineProperties(Reflect, partialPolyfill);
}

// With an export, a bundler takes this file for an ES module and needs no wrapper for it.
export {};
