// Refuses the broken TOML that the library lets through: it would read `"a"b` as `a"`, and `1` with
// `.5` on the next line as 1.5.
import type { Span } from '../edit/text.js';
import { Refusal } from '../settings-error.js';

const NAME = /[\w-]+|'[^']*'|"[^"]*"/g;

/** Checks a key, or a header with its brackets. */
export function requireKey(text: string, { start, end }: Span): void {
  const outline = withoutEscapes(text.slice(start, end)).replace(NAME, 'k');
  if (/^(k(\.k)*|\[k(\.k)*\]|\[\[k(\.k)*\]\])$/.test(outline.replace(/[ \t]+/g, ''))) return;
  const reason = 'is not valid TOML: a key has a stray quote, or runs on into the next line.';
  throw new Refusal('INVALID_FILE', reason, start);
}

export function requireScalar(text: string, { start, end }: Span): void {
  const written = text.slice(start, end);
  if (/^("""|''')/.test(written)) return;
  const isWhole = /^["']/.test(written)
    ? /^('[^']*'|"[^"]*")$/.test(withoutEscapes(written))
    : /^\S+$|^[\d-]+ \d\S+$/.test(written);
  if (isWhole) return;
  const reason =
    'is not valid TOML: there is more text after a value. Put quotes around all of it.';
  throw new Refusal('INVALID_FILE', reason, start);
}

/** Leaves only the double quotes that open and close a string. */
function withoutEscapes(written: string): string {
  return written.replace(/\\[\\"]/g, '');
}
