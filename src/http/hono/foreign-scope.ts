// Where Hono does not let the adapter bring `next` back to its own scope, this tells when it went
// to another.
import type { Context } from 'hono';
import { use } from 'unthread/core';
import { REQUEST } from './exchange.js';
import { beforeEachHandler } from './internals.js';

let hasWarned = false;

export function warnOfForeignScope(context: Context): void {
  if (hasWarned) return;
  beforeEachHandler(context, () => {
    if (hasWarned || !isForeign(context)) return;
    hasWarned = true;
    console.warn(
      "unthread: a middleware called next() from a callback that another request set off, so use() in the later handlers sees that request's scope. Upgrade to Hono 4.8 or later, or await the callback before you call next().",
    );
  });
}

function isForeign({ req }: Context): boolean {
  try {
    return use(REQUEST) !== req;
  } catch {
    // The handler's own use() then fails too, and says why.
    return false;
  }
}
